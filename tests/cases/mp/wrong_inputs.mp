; An input that is no value of MP is refused with its reason, before the program runs.
(program (pars x) (vars)
  ((:= x x)))

;; $ '(NIL #f . Nil)'
;; > x = (() ())
;; $ --show=x -- -x
;; > x = -x
;; $ -x
;; ! 2 -x
;; $ x=1 x=2
;; ! 2 twice
;; $ x=
;; ! 2 'no datum'
;; $ 'a b'
;; ! 2 'more than one'
;; $ '(a #(1))'
;; ! 2 vector
;; $ '(a 1.5)'
;; ! 2 1:4 1.5
;; $ @-
;; < (a
;; <  (b . ))
;; ! 2 2:7
;; $ @.
;; ! 2 directory
;; $ a --show
;; ! 2 --show
