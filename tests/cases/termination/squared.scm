; A number that is squared is caught by its size, long before there are many variants.
(define (main s d) (loop s d))
(define (loop x d) (if (= d 0) x (loop (* x x) (- d 1))))

;; specialize: 2 _
;; tokens: 30
;; $ 6
;; > 18446744073709551616
