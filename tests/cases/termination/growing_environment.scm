; Dynamic scope makes the environment grow. The expression stays static.
(define (main p n) (ev (caddr p) (list (cons (cadr p) n)) p))
(define (ev e env p)
  (cond
    ((number? e) e)
    ((symbol? e) (cdr (assq e env)))
    ((eq? (car e) 'if0) (if (= 0 (ev (cadr e) env p)) (ev (caddr e) env p) (ev (cadddr e) env p)))
    ((eq? (car e) 'call) (ev (caddr p) (cons (cons (cadr p) (ev (cadr e) env p)) env) p))
    ((eq? (car e) '*) (* (ev (cadr e) env p) (ev (caddr e) env p)))
    (else (- (ev (cadr e) env p) (ev (caddr e) env p)))))

;; specialize: '(f n (if0 n 1 (* n (call (- n 1)))))' _
;; absent: if0 call
;; procedures: 2
;; $ 10
;; > 3628800
