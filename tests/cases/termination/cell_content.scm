; The content of a cell grows. The cell stays static, so its content is a parameter.
(define (main s d)
  (let ((c (make-cell s)))
    (let loop ((d d))
      (if (null? d) (cell-ref c) (begin (cell-set! c (+ (cell-ref c) 1)) (loop (cdr d)))))))

;; specialize: 0 _
;; absent: make-cell cell-ref cell-set!
;; $ '(a b c)'
;; > 3
