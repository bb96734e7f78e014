;;; Matches one datum against a pattern, again and again.

(load "../../samples/papers/matcher.scm")

(define (repeat pattern datum rounds)
  (do ((round 0 (+ round 1))
       (result #f (main pattern datum)))
      ((= round rounds) result)))

;; specialize: --cps '(define ((? name) (? x)) (if (? test) (? then) #f))' _ _
;; $ '(define (f x) (if (p x) (g x) #f))' 2000000
