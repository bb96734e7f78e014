;;; The meaning of MP, a while language over Lisp data.
;;;
;;;   program    ::= (program (pars name ...) (vars name ...) command ...)
;;;   command    ::= (:= name expression) | (if expression command command ...)
;;;                | (while expression command ...) | (command ...)
;;;   expression ::= name | constant | 'datum | operation | (at "FILE:LINE:COLUMN" operation)
;;;   operation  ::= (operator expression ...)
;;;
;;; The program and the environment, a list of names, are known to the specializer, so everything
;;; done with them is compiled away. The store is not: calls of its operators are what remains.

;; Returns the final value of every variable. `args` begins with the values of the `pars`.
(define (run program args)
  (let* ((parameters (cdadr program))
         (environment (append parameters (cdaddr program))))
    (make-store! (length environment))
    (store-inputs! parameters 0 args)
    (execute-block (cdddr program) environment)
    (final-values environment 0)))

(define (store-inputs! names location inputs)
  (unless (null? names)
    (store! location (car inputs))
    (unless (null? (cdr names))
      (store-inputs! (cdr names) (+ location 1) (cdr inputs)))))

(define (final-values names location)
  (if (null? names)
      '()
      (cons (fetch location) (final-values (cdr names) (+ location 1)))))

;;; Commands

(define (execute-block commands environment)
  (cond ((null? commands) 'done)
        ((null? (cdr commands)) (execute (car commands) environment))
        (else (execute (car commands) environment)
              (execute-block (cdr commands) environment))))

(define (execute command environment)
  (case (keyword command)
    ((:=) (store! (locate (cadr command) environment) (evaluate (caddr command) environment)))
    ((if) (execute-if (cadr command) (caddr command) (cdddr command) environment))
    ((while) (execute-while (cadr command) (cddr command) environment))
    ((#f) (execute-block command environment))
    (else (error "unknown command:" command))))

(define (execute-if test consequent alternative environment)
  (if (holds? test environment)
      (execute consequent environment)
      (execute-block alternative environment)))

(define (execute-while test body environment)
  (if (holds? test environment)
      (begin (execute-block body environment)
             (execute-while test body environment))
      'done))

;;; Expressions

(define (evaluate expression environment)
  (cond ((eq? expression 'nil) '())
        ((symbol? expression) (fetch (locate expression environment)))
        ((not (pair? expression)) expression)
        ((eq? (car expression) 'quote) (cadr expression))
        ((eq? (car expression) 'at) (operate (caddr expression) (cadr expression) environment))
        (else (operate expression #f environment))))

(define (operate operation position environment)
  (case (car operation)
    ((car) (head (left operation environment) position))
    ((cdr) (tail (left operation environment) position))
    ((cons) (cons (left operation environment) (right operation environment)))
    ((atom equal) (truth-value (holds? operation environment)))
    (else (error "unknown operator:" (car operation)))))

;; An expression in the role of a condition.
(define (holds? expression environment)
  (case (keyword expression)
    ((atom) (not (pair? (left expression environment))))
    ((equal) (equal? (left expression environment) (right expression environment)))
    (else (true? (evaluate expression environment)))))

(define (left operation environment) (evaluate (cadr operation) environment))
(define (right operation environment) (evaluate (caddr operation) environment))

;;; Operators: the specializer calls one or leaves the call in place, but never looks inside.

(defprim (keyword form) (and (pair? form) (symbol? (car form)) (car form)))

(defprim (locate name environment)
  (let search ((names environment) (location 0))
    (cond ((null? names) (error "undeclared variable:" name))
          ((eq? (car names) name) location)
          (else (search (cdr names) (+ location 1))))))

(defprim (true? value) (not (null? value)))
(defprim (truth-value holds) (if holds #t '()))

(defprim (head value position)
  (if (pair? value) (car value) (error-at position "car of an atom:" value)))

(defprim (tail value position)
  (if (pair? value) (cdr value) (error-at position "cdr of an atom:" value)))

(defprim-opaque (make-store! size) (set! store (make-vector size '())))
(defprim-opaque (fetch location) (vector-ref store location))
(defprim-opaque (store! location value) (vector-set! store location value))
