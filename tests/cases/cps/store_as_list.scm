; A store that is returned from conditionals and loops ends up in parameters.
(define (main program a b)
  (let ((store (block program (list (cons 'a a) (cons 'b b) (cons 'r 0)))))
    (cdr (assq 'r store))))
(define (block cs store) (if (null? cs) store (block (cdr cs) (exec (car cs) store))))
(define (update x v store)
  (if (eq? x (caar store))
      (cons (cons x v) (cdr store))
      (cons (car store) (update x v (cdr store)))))
(define (exec c store)
  (case (car c)
    ((set) (update (cadr c) (ev (caddr c) store) store))
    ((if) (if (true? (ev (cadr c) store)) (block (caddr c) store) (block (cadddr c) store)))
    ((while) (if (true? (ev (cadr c) store)) (exec c (block (cddr c) store)) store))))
(define (true? v) (not (= v 0)))
(define (ev e store)
  (cond
    ((number? e) e)
    ((symbol? e) (cdr (assq e store)))
    (else
     (let ((l (ev (cadr e) store)) (r (ev (caddr e) store)))
       (case (car e) ((+) (+ l r)) ((-) (- l r)) ((%) (remainder l r)))))))

;; specialize: --cps '((while a (if (% a 2) ((set r (+ r b))) ((set r (+ r 1)))) (set a (- a 1))) (set r (+ r r)))' _ _
;; absent: cons car cdr list assq lambda
;; at most: 2 =
;; $ 5 10
;; > 64
