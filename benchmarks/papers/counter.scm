;;; Makes and uses a counter object in each round.

(load "../../samples/papers/counter.scm")

(define (repeat rounds)
  (do ((round 0 (+ round 1))
       (sum 0 (+ sum (main round))))
      ((= round rounds) sum)))

;; specialize: _
;; $ 20000000
