; Vectors may hold closures and dynamic values.
(define ops (vector (lambda (a) (+ a 1)) (lambda (a) (* a 2))))
(define (main code d)
  (let loop ((s (vector d 0)) (c code))
    (cond
      ((null? c) (vector-ref s 0))
      ((> (vector-ref s 0) 100) s)
      (else (loop (vector ((vector-ref ops (car c)) (vector-ref s 0)) 1) (cdr c))))))

;; specialize: '(0 1 1)' _
;; absent: lambda vector-ref
;; $ 3
;; > 16
;; $ 60
;; > #(122 1)
