; A value and a store, returned together in a pair.
(define (main e x) (car (ev e (list (cons 'x x)))))
(define (ev e st)
  (cond
    ((number? e) (cons e st))
    ((symbol? e) (cons (cdr (assq e st)) st))
    ((eq? (car e) 'set)
     (let ((r (ev (caddr e) st))) (cons (car r) (cons (cons (cadr e) (car r)) (cdr r)))))
    (else
     (let* ((a (ev (cadr e) st)) (b (ev (caddr e) (cdr a))))
       (cons (+ (car a) (car b)) (cdr b))))))

;; specialize: '(+ (set y (+ x 1)) (+ y y))' _
;; absent: cons car cdr assq
;; $ 4
;; > 15
