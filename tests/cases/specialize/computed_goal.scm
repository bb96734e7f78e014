; The goal may be any expression whose value is a procedure.
(define main (let ((offset 10)) (lambda (s d) (+ (* s d) offset))))

;; specialize: 2 _
;; $ 3
;; > 16
