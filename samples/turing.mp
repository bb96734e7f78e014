; A Turing machine. A rule is ((STATE . READ) WRITE MOVE NEXT), and the machine halts when none
; applies. `left` is the tape before the head, nearest cell first; `right` starts under the head.
; The blank is `_`. This one adds 1 to a binary number that has its lowest digit first:
;
;   mpc --run samples/turing.mp '(((carry . 1) 0 right carry) ((carry . 0) 1 right done))' \
;     carry '(1 1 0 1)' --show right
(program (pars rules state right) (vars left untried action)
  ((:= untried rules)
   (while untried
     ((if right () ((:= right '(_))))
      (if (equal (car (car untried)) (cons state (car right)))
          ((:= action (cdr (car untried)))
           (:= state (car (cdr (cdr action))))
           (if (equal (car (cdr action)) 'right)
               ((:= left (cons (car action) left))
                (:= right (cdr right)))
               ((if left () ((:= left '(_))))
                (:= right (cons (car left) (cons (car action) (cdr right))))
                (:= left (cdr left))))
           (:= untried rules))
          ((:= untried (cdr untried))))))
   ; Rewind, so that `right` is the whole tape.
   (while left
     ((:= right (cons (car left) right))
      (:= left (cdr left))))))

;; $ '(((carry . 1) 0 right carry) ((carry . 0) 1 right done))' carry '(1 1 0 1)' --show right
;; > right = (0 0 1 1)
;; $ rules=@- A nil --show state,right
;; < (((A . _) 1 right B) ((A . 1) 1 left B) ((B . _) 1 left A) ((B . 1) 1 right halt))
;; > state = halt
;; > right = (1 1 1 1)
