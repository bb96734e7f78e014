; Type tags are static on each path through the conditional.
(define-data value (num n) (bool b))
(define (main e x) (let ((v (ev e (num x)))) (if (num? v) (n v) (b v))))
(define (ev e x)
  (cond
    ((number? e) (num e))
    ((symbol? e) x)
    ((eq? (car e) 'if)
     (let ((t (ev (cadr e) x)))
       (if (bool? t) (if (b t) (ev (caddr e) x) (ev (cadddr e) x)) (error "type"))))
    (else
     (let ((l (ev (cadr e) x)) (r (ev (caddr e) x)))
       (if (and (num? l) (num? r))
           (if (eq? (car e) '<) (bool (< (n l) (n r))) (num (+ (n l) (n r))))
           (error "type"))))))

;; specialize: --cps '(+ 1 (if (< x 3) (+ x x) 7))' _
;; absent: num bool num? bool? error
;; present: 8
;; $ 1
;; > 3
;; $ 5
;; > 8
