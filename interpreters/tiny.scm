;;; The meaning of Tiny, a while language over unbounded integers.
;;;
;;;   program    ::= (program (variables name ...) block)
;;;   block      ::= (command ...)
;;;   command    ::= (:= name expression) | (skip) | (print expression)
;;;                | (if expression block block) | (while expression block)
;;;   expression ::= name | integer | operation | (at "FILE:LINE:COLUMN" operation)
;;;   operation  ::= (operator expression ...)
;;;
;;; The program and the environment, a function from names to locations, are known to the
;;; specializer, so everything done with them is compiled away. The store is not: calls of its
;;; operators are what remains.

;; Takes the initial value of every variable and returns the final ones.
(define (run program args)
  (let ((variables (cdadr program)))
    (make-store! (length variables))
    (store-inputs! variables 0 args)
    (execute-block (caddr program) (declare variables))
    (final-values variables 0)))

(define (declare variables)
  (lambda (name) (locate name variables)))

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
  (case (car command)
    ((:=) (store! (environment (cadr command)) (evaluate (caddr command) environment)))
    ((if) (execute-if (cadr command) (caddr command) (cadddr command) environment))
    ((while) (execute-while (cadr command) (caddr command) environment))
    ((print) (print! (evaluate (cadr command) environment)))
    ((skip) 'done)
    (else (error "unknown command:" command))))

(define (execute-if test consequent alternative environment)
  (if (holds? test environment)
      (execute-block consequent environment)
      (execute-block alternative environment)))

(define (execute-while test body environment)
  (if (holds? test environment)
      (begin (execute-block body environment)
             (execute-while test body environment))
      'done))

;;; Expressions

(define (evaluate expression environment)
  (cond ((symbol? expression) (fetch (environment expression)))
        ((integer? expression) expression)
        ((eq? (car expression) 'at) (operate (caddr expression) (cadr expression) environment))
        (else (operate expression #f environment))))

(define (operate operation position environment)
  (case (car operation)
    ((+) (+ (left operation environment) (right operation environment)))
    ((-) (- (left operation environment) (right operation environment)))
    ((*) (* (left operation environment) (right operation environment)))
    ((/) (divide (left operation environment) (right operation environment) position))
    ((%) (leftover (left operation environment) (right operation environment) position))
    ((negate) (- (left operation environment)))
    ((= != < <= > >= not and or) (truth-value (holds? operation environment)))
    (else (error "unknown operator:" (car operation)))))

;; An expression in the role of a condition.
(define (holds? expression environment)
  (case (and (pair? expression) (car expression))
    ((=) (= (left expression environment) (right expression environment)))
    ((!=) (not (= (left expression environment) (right expression environment))))
    ((<) (< (left expression environment) (right expression environment)))
    ((<=) (<= (left expression environment) (right expression environment)))
    ((>) (> (left expression environment) (right expression environment)))
    ((>=) (>= (left expression environment) (right expression environment)))
    ((not) (not (holds? (cadr expression) environment)))
    ((and) (if (holds? (cadr expression) environment) (holds? (caddr expression) environment) #f))
    ((or) (if (holds? (cadr expression) environment) #t (holds? (caddr expression) environment)))
    (else (true? (evaluate expression environment)))))

(define (left operation environment) (evaluate (cadr operation) environment))
(define (right operation environment) (evaluate (caddr operation) environment))

;;; Operators: the specializer calls one or leaves the call in place, but never looks inside.

(defprim (locate name variables)
  (let search ((names variables) (location 0))
    (cond ((null? names) (error "undeclared variable:" name))
          ((eq? (car names) name) location)
          (else (search (cdr names) (+ location 1))))))

(defprim (true? value) (not (= value 0)))
(defprim (truth-value holds) (if holds 1 0))

(defprim (divide dividend divisor position)
  (if (= divisor 0) (error-at position "division by zero") (quotient dividend divisor)))

(defprim (leftover dividend divisor position)
  (if (= divisor 0) (error-at position "division by zero") (remainder dividend divisor)))

(defprim-opaque (make-store! size) (set! store (make-vector size 0)))
(defprim-opaque (fetch location) (vector-ref store location))
(defprim-opaque (store! location value) (vector-set! store location value))
(defprim-opaque (print! value) (display value) (newline))
