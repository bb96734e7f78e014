; Global variables are static state too.
(define counter 0)
(define table (list (cons 'add (lambda (a b) (+ a b))) (cons 'mul *)))
(define tape (make-vector 10 0))
(define (next!) (set! counter (+ counter 1)) counter)
(define (main s d)
  (vector-set! tape (next!) d)
  ((cdr (assq s table)) (next!) ((cdr (assq 'mul table)) d (vector-ref tape 1))))

;; specialize: add _
;; absent: set! lambda assq vector-set!
;; $ 5
;; > 27
