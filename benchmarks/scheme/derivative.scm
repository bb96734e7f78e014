;;; Differentiates a formula again and again: symbols, `case`, `map`, `assq` and `equal?`.

(define (main rounds)
  (do ((round 0 (+ round 1))
       (total 0 (+ total (evaluate (derive (derive formula)) `((a . 2) (x . ,round))))))
      ((= round rounds) total)))

(define formula '(+ (* 3 (* x (* x x))) (* a (* x x)) (* (+ x 1) (+ x a)) 5))

(define (derive term)
  (if (pair? term)
      (case (car term)
        ((+) (cons '+ (map derive (cdr term))))
        ((*) (list '+
                   (product (derive (cadr term)) (caddr term))
                   (product (cadr term) (derive (caddr term)))))
        (else (error "unknown operator:" (car term))))
      (if (eq? term 'x) 1 0)))

(define (product left right)
  (cond ((member 0 (list left right)) 0)
        ((equal? left 1) right)
        (else (list '* left right))))

(define (evaluate term bindings)
  (cond ((symbol? term) (cdr (assq term bindings)))
        ((pair? term)
         (apply (if (eq? (car term) '+) + *)
                (map (lambda (operand) (evaluate operand bindings)) (cdr term))))
        (else term)))

;; $ 100000
;; > 89999700000
