;;; The denotational semantics of Tiny, from section 4.2 of Gomard and Jones, "A partial evaluator
;;; for the untyped lambda-calculus", here for its core of assignments and loops.
;;;
;;;   futamura specialize --cps tiny_semantics.scm '((n sum) (while n (:= n (- n 1))))' _
;;;
;;;   program    ::= ((name ...) command ...)
;;;   command    ::= (:= name expression) | (while expression command ...)
;;;   expression ::= name | integer | (operator expression expression)
;;;
;;; A command denotes a function from stores to stores, and an expression one from stores to
;;; integers. The paper's residual program still passes a store around. Here the store is a list
;;; whose length is known, so each location becomes a parameter of the residual loop. `--cps` keeps
;;; that knowledge for what follows a loop.

;; The first variable starts as the input, and the others as 0. The result is the final store.
(define (main program input)
  (let ((variables (car program)))
    ((commands (cdr program) (declarations variables 0))
     (cons input (map (lambda (variable) 0) (cdr variables))))))

(define (declarations variables location)
  (lambda (name)
    (cond ((null? variables) (error "undeclared variable:" name))
          ((eq? name (car variables)) location)
          (else ((declarations (cdr variables) (+ location 1)) name)))))

(define (commands phrases environment)
  (lambda (store)
    (if (null? phrases)
        store
        ((commands (cdr phrases) environment) ((command (car phrases) environment) store)))))

(define (command phrase environment)
  (case (car phrase)
    ((:=) (lambda (store)
            (update store
                    (environment (cadr phrase))
                    ((expression (caddr phrase) environment) store))))
    ((while) (fix (lambda (loop)
                    (lambda (store)
                      (if (= ((expression (cadr phrase) environment) store) 0)
                          store
                          (loop ((commands (cddr phrase) environment) store)))))))))

(define (expression phrase environment)
  (lambda (store)
    (cond ((integer? phrase) phrase)
          ((symbol? phrase) (list-ref store (environment phrase)))
          (else ((operator (car phrase))
                 ((expression (cadr phrase) environment) store)
                 ((expression (caddr phrase) environment) store))))))

(define (operator name)
  (case name ((+) +) ((-) -) ((*) *) ((%) remainder)))

(define (fix functional)
  (lambda (argument) ((functional (fix functional)) argument)))

(define (update store location value)
  (if (= location 0)
      (cons value (cdr store))
      (cons (car store) (update (cdr store) (- location 1) value))))

;; specialize: --cps '((x f) (:= f 1) (while x (:= f (* f x)) (:= x (- x 1))))' _
;; absent: lambda list-ref car cdr cons
;; at most: 1 list
;; procedures: 2
;; $ 6
;; > (0 720)
