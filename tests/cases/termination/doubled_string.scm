; A string that doubles.
(define (main s d) (loop s d))
(define (loop s d) (if (null? d) s (loop (string-append s s) (cdr d))))

;; specialize: '"ab"' _
;; tokens: 30
;; $ '(x x)'
;; > "abababab"
