;;; A self-interpreter for the untyped lambda-calculus, from section 4.1 of Gomard and Jones,
;;; "A partial evaluator for the untyped lambda-calculus".
;;;
;;;   expression ::= variable | 'constant | (lambda (variable) expression) | (expression expression)
;;;                | (if expression expression expression) | (fix expression)
;;;                | (primitive expression ...)
;;;
;;; A function of the program is a function of the interpreter, with no tag and no closure record.
;;; So specializing the interpreter to a program gives that program back, up to renaming.
;;;
;;; `evaluate` is itself in this language, once its `define` is spelt with `fix` and its `cond`
;;; with `if`. Specialized to its own text, it too comes back.

(define (main program)
  ((evaluate program) (lambda (name) (error "unbound variable:" name))))

(define (evaluate form)
  (lambda (environment)
    (cond ((symbol? form) (environment form))
          ((eq? (car form) 'quote) (cadr form))
          ((eq? (car form) 'lambda)
           (lambda (value)
             ((evaluate (caddr form))
              (lambda (name) (if (eq? name (car (cadr form))) value (environment name))))))
          ((eq? (car form) 'if)
           (if ((evaluate (cadr form)) environment)
               ((evaluate (caddr form)) environment)
               ((evaluate (cadddr form)) environment)))
          ((eq? (car form) 'fix) (fix ((evaluate (cadr form)) environment)))
          ((eq? (car form) 'symbol?) (symbol? ((evaluate (cadr form)) environment)))
          ((eq? (car form) 'car) (car ((evaluate (cadr form)) environment)))
          ((eq? (car form) 'cadr) (cadr ((evaluate (cadr form)) environment)))
          ((eq? (car form) 'caddr) (caddr ((evaluate (cadr form)) environment)))
          ((eq? (car form) 'cadddr) (cadddr ((evaluate (cadr form)) environment)))
          ((eq? (car form) 'eq?)
           (eq? ((evaluate (cadr form)) environment) ((evaluate (caddr form)) environment)))
          ((eq? (car form) '<)
           (< ((evaluate (cadr form)) environment) ((evaluate (caddr form)) environment)))
          ((eq? (car form) '+)
           (+ ((evaluate (cadr form)) environment) ((evaluate (caddr form)) environment)))
          ((eq? (car form) '*)
           (* ((evaluate (cadr form)) environment) ((evaluate (caddr form)) environment)))
          (else (((evaluate (car form)) environment) ((evaluate (cadr form)) environment))))))

(defprim-dynamic (fix functional)
  (lambda (argument) ((functional (fix functional)) argument)))

;; specialize: "((fix (lambda (f) (lambda (n) (if (< n '1) '1 (* n (f (+ n '-1))))))) '10)"
;; absent: evaluate environment eq? car
;; at most: 3 lambda
;; $
;; > 3628800
