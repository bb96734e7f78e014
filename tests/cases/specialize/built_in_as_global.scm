; A global that holds a built-in is a procedure, whichever definition mentions that built-in first.
(define (main s d) (list (negate s) (flip d)))
(define (negate n) (- (car (map - (list n n)))))
(define flip -)

;; specialize: 1 _
;; $ 2
;; > (1 -2)
