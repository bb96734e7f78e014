; Two names for one cell.
(define (main s d)
  (let* ((a (make-cell 1)) (b (if s a (make-cell 2))))
    (cell-set! b d)
    (cell-set! a (+ (cell-ref a) 1))
    (list (cell-ref b) (cell-eq? a b))))

;; specialize: '#t' _
;; absent: make-cell cell-eq?
;; $ 1
;; > (2 #t)
