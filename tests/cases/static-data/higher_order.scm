; Each use of `compose`, `map` and `apply` has binding times of its own.
(define (compose f g) (lambda (x) (f (g x))))
(define (inc x) (+ x 1))
(define (main s d)
  (list ((compose inc inc) s) ((compose (lambda (x) (+ x d)) inc) s) (map inc '(1 2 3))
    (map (lambda (x) (* x d)) '(1 2)) (map inc (list d s)) (apply + (list d s 4))
    (apply max '(1 7)) (fold-left + 0 (list 1 2 d))))

;; specialize: 3 _
;; absent: lambda map apply max fold-left
;; present: 7
;; $ 10
;; > (5 14 (2 3 4) (10 20) (11 4) 17 7 13)
