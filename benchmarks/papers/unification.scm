;;; Unifies a known term with an instance of it. As a Prolog interpreter does with a clause, each
;;; round makes the known term afresh, with unbound variables.

(load "../../samples/papers/unification.scm")

(define (repeat known datum rounds)
  (let ((term (datum->term datum)))
    (do ((round 0 (+ round 1))
         (result #f (unify-known (datum->term known) term)))
        ((= round rounds) result))))

;; specialize: --cps '((x 1 y) (y 2) x)' _ _
;; $ '(((3 4) 1 5) (5 2) (3 4))' 1000000
