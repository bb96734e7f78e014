; The MP interpreter on a power program without positions, as in figure 11 of Bondorf and Danvy:
; the environment and the syntax are gone, and the two loops that are alike share a procedure.
(load "../../../interpreters/mp.scm")

(define (main program x y) (length (caddr (run program (list x y)))))

;; specialize: @power.tree _ _
;; absent: locate keyword environment command expression while :=
;; procedures: 3
;; $ '(1 1 1)' '(1 1 1 1)'
;; > 81
