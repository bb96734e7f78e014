; One list passed twice does not share a variant with two lists that are only equal.
(define (main s d) (same? s (list-copy s) d) (same? s s d))
(define (same? a b d) (if d (eq? a b) 'unknown))

;; specialize: '(1 2)' _
;; $ '#t'
;; > #t
