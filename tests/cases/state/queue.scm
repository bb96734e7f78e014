; A queue made with `set-cdr!`.
(define (main s d)
  (let* ((head (list 'q)) (tail head))
    (define (add! x) (set-cdr! tail (list x)) (set! tail (cdr tail)))
    (add! s)
    (add! d)
    (add! (* s s))
    (apply + (cdr head))))

;; specialize: 6 _
;; absent: set-cdr! cdr apply
;; $ 1
;; > 43
