; Only the field that grows is generalized: the program counter beside it stays static.
(define-record-type st (make-st pc acc n) st? (pc st-pc) (acc st-acc) (n st-n))
(define (main k d) (go (make-st 0 d 0) k))
(define (go s k)
  (if (> (st-acc s) 100)
      (st-n s)
      (go (make-st (modulo (+ (st-pc s) 1) k) (+ (st-acc s) (st-pc s)) (+ (st-n s) 1)) k)))

;; specialize: 3 _
;; absent: modulo make-st
;; $ 5
;; > 96
