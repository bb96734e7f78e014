; A static table of dynamic values.
(define (main n d)
  (let ((table '()))
    (define (fib n)
      (cond
        ((< n 2) d)
        ((assv n table) => cdr)
        (else
         (let ((v (+ (fib (- n 1)) (fib (- n 2))))) (set! table (cons (cons n v) table)) v))))
    (fib n)))

;; specialize: 6 _
;; absent: assv set! make-cell
;; at most: 5 +
;; $ 1
;; > 13
