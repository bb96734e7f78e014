;;; Bignums: sums the first digits of pi, by Machin's formula and by Gibbons's spigot.

(define (main count)
  (list (digit-sum (number->string (machin (* count 10)))) (spigot count)))

(define (digit-sum text)
  (apply + (map (lambda (digit) (- (char->integer digit) 48)) (string->list text))))

(define (machin count)
  (let ((one (expt 10 (+ count 9))))
    (quotient (- (* 16 (arc-cotangent 5 one)) (* 4 (arc-cotangent 239 one))) (expt 10 10))))

(define (arc-cotangent x one)
  (do ((power (quotient one x) (quotient power (- (* x x))))
       (divisor 1 (+ divisor 2))
       (sum 0 (+ sum (quotient power divisor))))
      ((= power 0) sum)))

(define (spigot count)
  (let loop ((q 1) (r 0) (t 1) (k 1) (count count) (sum 0))
    (let ((digit (quotient (+ (* 3 q) r) t)) (odd (+ k k 1)))
      (cond ((= count 0) sum)
            ((= digit (quotient (+ (* 4 q) r) t))
             (loop (* 10 q) (* 10 (- r (* digit t))) t k (- count 1) (+ sum digit)))
            (else (loop (* q k) (* (+ (* 2 q) r) odd) (* t odd) (+ k 1) count sum))))))

;; $ 2000
;; > (90153 9092)
