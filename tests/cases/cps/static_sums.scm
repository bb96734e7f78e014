; The static values in the continuation would double the variants at each conditional.
(define (main n d) (go n d))
(define (go n d) (if (= n 0) 0 (+ (if (memv n d) n 0) (go (- n 1) d))))

;; specialize: --cps 30 _
;; tokens: 400
;; $ '(30 2 7)'
;; > 39
