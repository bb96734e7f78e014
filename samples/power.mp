; |x| to the power |y|, where a number is the length of a list.
;
; `wheels` is an odometer of |y| wheels, each a tail of x, and `out` collects every reading.
; `spent` counts the wheels that have gone round and must be put back.
;
;   mpc samples/power.mp && ./power --unary 10 6 --show out
(program (pars x y) (vars out wheels spent)
  ((:= spent y)
   (while spent
     ((:= wheels (cons x wheels))
      (:= spent (cdr spent))))
   (if y
       ((if x ((:= out (cons wheels out))) ((:= wheels '()))))
       ((:= out (cons wheels out))))
   (while wheels
     ((if (cdr (car wheels))
          ((:= wheels (cons (cdr (car wheels)) (cdr wheels)))
           (while spent
             ((:= wheels (cons x wheels))
              (:= spent (cdr spent))))
           (:= out (cons wheels out)))
          ((:= wheels (cdr wheels))
           (:= spent (cons 1 spent))))))))

;; $ --unary 10 3 --show out
;; > out = 1000
;; $ '(a b)' '(1 1)' --show out
;; > out = (((b) (b)) ((a b) (b)) ((b) (a b)) ((a b) (a b)))
;; $ --unary 7 0 --show out
;; > out = 1
;; $ --unary 0 3 --show out
;; > out = 0
