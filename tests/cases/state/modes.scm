; State that changes in a dynamic loop, and is not read after it, selects a variant.
(define (main s d)
  (let ((mode 'idle))
    (let loop ((d d))
      (cond
        ((null? d) mode)
        ((car d) (set! mode (if (eq? mode 'idle) 'busy 'idle)) (loop (cdr d)))
        (else (loop (cdr d)))))))

;; specialize: 1 _
;; absent: set! make-cell eq?
;; $ '(#t #f #t #t)'
;; > busy
