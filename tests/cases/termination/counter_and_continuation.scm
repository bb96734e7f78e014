; With --cps the continuation grows along with the counter.
(define (main s d) (range s d))
(define (range i n) (if (>= i n) '() (cons i (range (+ i 1) n))))

;; specialize: --cps 0 _
;; absent: lambda
;; tokens: 30
;; $ 4
;; > (0 1 2 3)
