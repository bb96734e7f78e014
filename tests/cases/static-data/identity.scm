; A pair that is compared is made once. A record that is only mutated is not made at all.
(define-record-type box (make-box v) box? (v box-v set-box-v!))
(define (main s d)
  (let* ((p (cons s d)) (q (if d p (cons s d))) (b (make-box s)))
    (set-box-v! b 9)
    (list (eq? p q) (box-v b))))

;; specialize: 1 _
;; absent: make-box set-box-v!
;; $ '#t'
;; > (#t 9)
;; $ '#f'
;; > (#f 9)
