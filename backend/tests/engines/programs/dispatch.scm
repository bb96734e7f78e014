;;; A large procedure that a constant symbol makes small, and a recursion that is unrolled.
(define (operate name a b)
  (case name
    ((add) (+ a b))
    ((subtract) (- a b))
    ((multiply) (* a b))
    ((divide) (if (= b 0) (error "division by zero") (quotient a b)))
    ((less) (if (< a b) 1 0))
    ((swap) (set! a b) (operate-again a))
    (else (error "unknown operator:" name))))

(define (operate-again a) (list a a))

(define (fibonacci n)
  (if (= 0 (operate 'less n 2)) (operate 'add (fibonacci (- n 1)) (fibonacci (- n 2))) n))

(define (main name n)
  (list (fibonacci 10) (operate 'swap 1 n) (operate 'divide 7 n) (operate name n n)))

;; $ multiply 3
;; $ divide 0
;; $ unknown 1
