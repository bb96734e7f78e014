;;; Runs a lazy program whose recursion is known and whose input is not.

(load "../../samples/papers/lazy_interpreter.scm")

(define (repeat program call inputs rounds)
  (do ((round 0 (+ round 1))
       (result #f (main program call inputs)))
      ((= round rounds) result)))

;; specialize: --cps @@../../samples/papers/examples.lazy '(power (input 0) 5)' _ _
;; $ '(3)' 1000000
