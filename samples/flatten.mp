; The atoms of a tree, left to right. MP has no recursion, so `pending` is the stack of subtrees
; that are still to be visited. The right one comes off first, because `atoms` grows leftward.
;
;   mpc --run samples/flatten.mp '((a b) (c (d)) e)' --show atoms
(program (pars tree) (vars atoms pending)
  ((:= pending (cons tree nil))
   (while pending
     ((:= tree (car pending))
      (:= pending (cdr pending))
      (if (atom tree)
          ((if tree ((:= atoms (cons tree atoms)))))
          ((:= pending (cons (cdr tree) (cons (car tree) pending)))))))))

;; $ '((a b) (c (d)) () 12 . "end")' --show atoms
;; > atoms = (a b c d 12 "end")
;; $ nil --show atoms
;; > atoms = ()
