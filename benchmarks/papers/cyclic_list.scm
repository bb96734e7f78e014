;;; Labels a list of a hundred items, again and again.

(load "../../samples/papers/cyclic_list.scm")

(define (repeat labels rounds)
  (let ((items (make-list (generalize 100) 'item)))
    (do ((round 0 (+ round 1))
         (result #f (main labels items)))
        ((= round rounds) result))))

;; specialize: '(red green blue)' _
;; $ 300000
