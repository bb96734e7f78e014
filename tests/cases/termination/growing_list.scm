; A list with a static spine grows, and so does a counter: each is found in turn.
(define (main s items) (loop items '() 0))
(define (loop items acc n)
  (if (null? items) (list n (reverse acc)) (loop (cdr items) (cons (car items) acc) (+ n 1))))

;; specialize: 1 _
;; tokens: 40
;; $ '(a b c)'
;; > (3 (a b c))
