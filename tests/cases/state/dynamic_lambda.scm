; A cell that a dynamic lambda writes is residual. One written before it is made is not.
(define (main s d)
  (let ((c (make-cell s)) (k (make-cell s)))
    (cell-set! k 5)
    (let ((f (if d
                 (lambda () (cell-set! c (+ (cell-ref k) (cell-ref c))) (cell-ref c))
                 (lambda () 0))))
      (f)
      (f))))

;; specialize: 1 _
;; at most: 1 make-cell
;; $ '#t'
;; > 11
;; $ '#f'
;; > 0
