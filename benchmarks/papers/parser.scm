;;; Parses one arithmetic expression, again and again.

(load "../../samples/papers/parser.scm")

(define (repeat grammar text rounds)
  (do ((round 0 (+ round 1))
       (result #f (main grammar text)))
      ((= round rounds) result)))

;; specialize: @@../../samples/papers/arithmetic.grammar _ _
;; $ '"(12+345)*(6789-10/(2+3))-42*(7+(8*(9-1)))"' 200000
