; Closures of the interpreted program are called directly where they are known.
(define (main e x) ((ev e (lambda (n) (error "unbound" n))) x))
(define (ev e env)
  (cond
    ((number? e) e)
    ((symbol? e) (env e))
    ((eq? (car e) 'lambda)
     (lambda (v) (ev (caddr e) (lambda (n) (if (eq? n (cadr e)) v (env n))))))
    ((eq? (car e) 'if0) (if (= 0 (ev (cadr e) env)) (ev (caddr e) env) (ev (cadddr e) env)))
    ((eq? (car e) 'rec)
     (letrec ((f (lambda (v)
                   (ev (cadddr e)
                       (lambda (n)
                         (cond ((eq? n (caddr e)) v) ((eq? n (cadr e)) f) (else (env n))))))))
       f))
    ((eq? (car e) '*) (* (ev (cadr e) env) (ev (caddr e) env)))
    ((eq? (car e) '-) (- (ev (cadr e) env) (ev (caddr e) env)))
    (else ((ev (car e) env) (ev (cadr e) env)))))

;; specialize: '(rec f n (if0 n 1 (* n (f (- n 1)))))' _
;; absent: lambda
;; procedures: 1
;; $ 10
;; > 3628800
