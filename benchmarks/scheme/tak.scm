;;; Takeuchi's function: calls and little else.

(define (main x y z) (tak x y z))

(define (tak x y z)
  (if (< y x)
      (tak (tak (- x 1) y z) (tak (- y 1) z x) (tak (- z 1) x y))
      z))

;; $ 30 20 11
;; > 12
