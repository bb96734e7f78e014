; What grows is inside a pair and inside a closure. The stream itself stays static.
(define (from n) (cons n (lambda () (from (+ n 1)))))
(define (take s d) (if (= d 0) '() (cons (car s) (take ((cdr s)) (- d 1)))))
(define (main s d) (take (from s) d))

;; specialize: 3 _
;; absent: lambda car cdr
;; $ 4
;; > (3 4 5 6)
