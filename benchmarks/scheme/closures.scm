;;; Makes and calls closures: Church numerals, counters with state, and continuations.

(define (main size)
  (list (((church (* size 20)) (lambda (count) (+ count 1))) 0)
        (sum-of-counters (* size 100000))
        (fibonacci size (lambda (result) result))))

;; Applies a procedure (n / 2) cubed times.
(define (church n)
  (let ((numeral (let count ((n (quotient n 2)))
                   (if (= n 0)
                       (lambda (step) (lambda (value) value))
                       (successor (count (- n 1)))))))
    (compose numeral (compose numeral numeral))))

(define (successor numeral)
  (lambda (step) (compose step (numeral step))))

(define (compose outer inner)
  (lambda (value) (outer (inner value))))

(define (make-counter count)
  (lambda () (set! count (+ count 1)) count))

(define (sum-of-counters size)
  (do ((index 0 (+ index 1))
       (sum 0 (apply + sum (map (lambda (counter) (counter) (counter))
                                (list (make-counter index) (make-counter 0))))))
      ((= index size) sum)))

(define (fibonacci n return)
  (if (< n 2)
      (return n)
      (fibonacci (- n 1) (lambda (a) (fibonacci (- n 2) (lambda (b) (return (+ a b))))))))

;; $ 32
;; > (32768000 5120011200000 2178309)
