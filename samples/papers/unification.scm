;;; Unification with variables as cells, from section 6.2 of Thiemann and Dussart, "Partial
;;; Evaluation for Higher-Order Languages with State".
;;;
;;;   futamura specialize --cps unification.scm '(x 1 . x)' _
;;;
;;; Terms are written as data: a symbol is a variable, a pair a node, anything else a constant.
;;; The first term is known, so its structure and its variables' cells exist only while
;;; specializing. What remains is what a Prolog compiler makes of a clause's head: tests of the
;;; other term, and code that builds a part of the first where the other has an unbound variable.

(define-data term
  (variable binding)                    ; a cell, with #f or (bound-to term)
  (constant value)
  (node left right))

(define-data link (bound-to target))

;; The most general common instance, with `_` for each variable, or #f if there is none.
(define (main known datum)
  (let ((term (datum->term datum)))
    (and (unify-known (datum->term known) term) (term->datum term))))

;; A variable of the known term is only ever bound to a part of the other.
(define (unify-known known term)
  (cond ((variable? known)
         (if (bound? known) (unify (follow known) term) (bind! known term)))
        ((variable? term)
         (if (bound? term) (unify-known known (follow term)) (bind! term (copy known))))
        ((constant? known) (and (constant? term) (eqv? (value known) (value term))))
        (else (and (node? term)
                   (unify-known (left known) (left term))
                   (unify-known (right known) (right term))))))

;; The paper's `coerce`: the other term gets a copy, so that the known one never becomes part of it.
(define (copy known)
  (cond ((constant? known) (constant (value known)))
        ((node? known) (node (copy (left known)) (copy (right known))))
        (else (unless (bound? known) (bind! known (variable (make-cell #f))))
              (follow known))))

;; There is no occurs check, as in Prolog.
(define (unify one other)
  (cond ((eq? one other) #t)
        ((and (variable? one) (bound? one)) (unify (follow one) other))
        ((and (variable? other) (bound? other)) (unify one (follow other)))
        ((variable? one) (bind! one other))
        ((variable? other) (bind! other one))
        ((constant? one) (and (constant? other) (eqv? (value one) (value other))))
        (else (and (node? other)
                   (unify (left one) (left other))
                   (unify (right one) (right other))))))

(define (bound? variable) (bound-to? (cell-ref (binding variable))))
(define (follow variable) (target (cell-ref (binding variable))))
(define (bind! variable term) (cell-set! (binding variable) (bound-to term)) #t)

(define (datum->term datum)
  (define variables '())
  (let convert ((datum datum))
    (cond ((pair? datum) (node (convert (car datum)) (convert (cdr datum))))
          ((not (symbol? datum)) (constant datum))
          ((assq datum variables) => cdr)
          (else (set! variables (cons (cons datum (variable (make-cell #f))) variables))
                (cdar variables)))))

(define (term->datum term)
  (cond ((constant? term) (value term))
        ((node? term) (cons (term->datum (left term)) (term->datum (right term))))
        ((bound? term) (term->datum (follow term)))
        (else '_)))

;; specialize: --cps '(x 1 . x)' _
;; absent: known x lambda
;; at most: 3 make-cell
;; $ '((2 . y) z y . 3)'
;; > #f
;; $ '((2 . y) z w . 3)'
;; > ((2 . 3) 1 2 . 3)
;; $ '(7 . rest)'
;; > (7 1 . 7)
;; $ anything
;; > (_ 1 . _)
