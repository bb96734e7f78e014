; Two values grow, and the flag between them does not.
(define (main s d) (loop 0 s '() d))
(define (loop i j acc d)
  (cond
    ((null? d) (list i j acc))
    ((car d) (loop (+ i 1) j acc (cdr d)))
    (else (loop i (not j) (cons 'x acc) (cdr d)))))

;; specialize: '#t' _
;; absent: not
;; procedures: 3
;; $ '(#t #f #t #f #f)'
;; > (2 #f (x x x))
