;;; An interpreter for first-order Scheme, the test of section 4.3 of Sestoft, "The Structure of a
;;; Self-Applicable Partial Evaluator".
;;;
;;;   program    ::= ((define (name parameter ...) expression) ...)       the first is the goal
;;;   expression ::= parameter | constant | 'datum | (if expression expression expression)
;;;                | (primitive expression ...) | (name expression ...)
;;;
;;; The environment is a list of names and a list of values. Only the values in it are unknown, so
;;; they become parameters again: specializing the interpreter to a program gives that program back,
;;; up to renaming. A specializer that removes a whole layer of interpretation is Jones-optimal.

(define (run program args)
  (call (car program) (spread (cdr (cadr (car program))) args) program))

(define (spread names args)
  (if (null? names) '() (cons (car args) (spread (cdr names) (cdr args)))))

(define (call definition values program)
  (evaluate (caddr definition) (cdr (cadr definition)) values program))

(define (evaluate form names values program)
  (cond ((symbol? form) (look-up form names values))
        ((not (pair? form)) form)
        ((eq? (car form) 'quote) (cadr form))
        ((eq? (car form) 'if)
         (if (evaluate (cadr form) names values program)
             (evaluate (caddr form) names values program)
             (evaluate (cadddr form) names values program)))
        (else (invoke (car form) (evaluate-all (cdr form) names values program) program program))))

(define (evaluate-all forms names values program)
  (if (null? forms)
      '()
      (cons (evaluate (car forms) names values program)
            (evaluate-all (cdr forms) names values program))))

(define (look-up name names values)
  (if (eq? name (car names)) (car values) (look-up name (cdr names) (cdr values))))

(define (invoke name values definitions program)
  (cond ((null? definitions) (primitive name values))
        ((eq? name (car (cadr (car definitions)))) (call (car definitions) values program))
        (else (invoke name values (cdr definitions) program))))

(define (primitive name values)
  (case name
    ((car) (car (car values)))
    ((cdr) (cdr (car values)))
    ((null?) (null? (car values)))
    ((pair?) (pair? (car values)))
    ((cons) (cons (car values) (cadr values)))
    ((eq?) (eq? (car values) (cadr values)))
    ((=) (= (car values) (cadr values)))
    ((<) (< (car values) (cadr values)))
    ((+) (+ (car values) (cadr values)))
    ((-) (- (car values) (cadr values)))
    ((*) (* (car values) (cadr values)))
    (else (error "unknown procedure:" name))))

;; specialize: '((define (power x n) (if (= n 0) 1 (* x (power x (- n 1))))))' _
;; absent: cons eq? null? symbol?
;; procedures: 2
;; $ '(2 10)'
;; > 1024
