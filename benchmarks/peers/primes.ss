(define (main limit)
  (do ((n 2 (+ n 1))
       (count 0 (if (prime? n) (+ count 1) count)))
      ((>= n limit) (printf "count = ~a\n" count))))

(define (prime? n)
  (let try ((divisor 2))
    (or (> (* divisor divisor) n)
        (and (not (= (remainder n divisor) 0)) (try (+ divisor 1))))))
