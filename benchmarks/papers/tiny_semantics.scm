;;; Sums squares in Tiny, by its denotational semantics.

(load "../../samples/papers/tiny_semantics.scm")

(define (repeat program rounds)
  (main program rounds))

;; specialize: --cps '((n sum) (while n (:= sum (% (+ sum (* n n)) 1000003)) (:= n (- n 1))))' _
;; $ 3000000
