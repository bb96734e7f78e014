;;; A two-level interpreter for a lazy first-order language, from section 6.3 of Thiemann and
;;; Dussart, "Partial Evaluation for Higher-Order Languages with State".
;;;
;;;   futamura specialize --cps lazy_interpreter.scm @@examples.lazy '(power (input 0) 5)' _
;;;
;;;   program    ::= ((name (parameter ...) expression) ...)
;;;   expression ::= parameter | constant | (if expression expression expression)
;;;                | (operator expression expression) | (name expression ...)
;;;
;;; The input comes in two parts. `call` names a function and its operands, each a constant or
;;; (input i), a pointer into the list `inputs`. The interpreter keeps apart the values that follow
;;; from the constants alone, so specializing it to a program and a call specializes that program:
;;; it has become an online specializer for the lazy language. The thunks are updated while
;;; specializing, so the residual program computes no operand twice, and none that is not needed.

(define-data value (known constant) (unknown computed))

(define (main program call inputs)
  (define (operand form)
    (delay-value (lambda ()
                   (if (pair? form) (unknown (list-ref inputs (cadr form))) (known form)))))
  (contents (invoke (car call) (map operand (cdr call)) program)))

(define (contents value)
  (if (known? value) (constant value) (computed value)))

(define (invoke name thunks program)
  (let ((definition (assq name program)))
    (evaluate (caddr definition) (map cons (cadr definition) thunks) program)))

(define (evaluate expression environment program)
  (define (value-of part) (evaluate part environment program))
  (define (suspend part) (delay-value (lambda () (value-of part))))
  (cond ((symbol? expression) (force-value (cdr (assq expression environment))))
        ((not (pair? expression)) (known expression))
        ((eq? (car expression) 'if)
         (let ((test (value-of (cadr expression))))
           (if (known? test)
               (value-of (if (constant test) (caddr expression) (cadddr expression)))
               (unknown (if (computed test)
                            (contents (value-of (caddr expression)))
                            (contents (value-of (cadddr expression))))))))
        ((assq (car expression) program)
         (invoke (car expression) (map suspend (cdr expression)) program))
        (else (combine (car expression)
                       (value-of (cadr expression))
                       (value-of (caddr expression))))))

(define (combine operator left right)
  (if (and (known? left) (known? right))
      (known (operate operator (constant left) (constant right)))
      (unknown (operate operator (contents left) (contents right)))))

(define (operate operator left right)
  (case operator
    ((+) (+ left right))
    ((-) (- left right))
    ((*) (* left right))
    ((/) (quotient left right))
    ((=) (= left right))
    ((<) (< left right))
    (else (error "unknown function:" operator))))

;; A thunk is a cell that holds a computation until it is forced, and then its value.
(define-data state (pending computation) (finished result))

(define (delay-value computation)
  (make-cell (pending computation)))

(define (force-value thunk)
  (when (pending? (cell-ref thunk))
    (cell-set! thunk (finished ((computation (cell-ref thunk))))))
  (result (cell-ref thunk)))

;; specialize: --cps @@examples.lazy '(choose (input 0) 12 (input 1))' _
;; absent: make-cell lambda known unknown assq
;; at most: 1 quotient
;; tokens: 35
;; $ '(#t 0)'
;; > 144
;; $ '(#f 4)'
;; > 6

;; specialize: --cps @@examples.lazy '(power (input 0) 5)' _
;; absent: make-cell lambda if = -
;; at most: 1 list-ref
;; $ '(3)'
;; > 243
