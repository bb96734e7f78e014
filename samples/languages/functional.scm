;;; A small functional language, with closures, recursion and lists.
;;;
;;;   futamura compiler functional.scm -o func && ./func programs/queens.fun && ./queens 8
;;;
;;;   expression ::= let [rec] name name ... = expression in expression
;;;                | fun name name ... -> expression
;;;                | if expression then expression else expression
;;;                | expression operator expression      loosest first: = <, ::, + -, * / %
;;;                | expression expression | (expression) | name | integer
;;;
;;; Functions are curried. The value of the program is applied to each argument in turn.

(load "scanner.scm")

(define (run program args)
  (fold-left (lambda (function argument) (function argument))
             (evaluate program '())
             args))

;; The environment is an association list, and a function is a Scheme procedure.
(define (evaluate expression environment)
  (define (part index) (evaluate (list-ref expression index) environment))
  (case (car expression)
    ((constant) (cadr expression))
    ((variable) (cdr (assq (cadr expression) environment)))
    ((if) (if (part 1) (part 2) (part 3)))
    ((apply) ((part 1) (part 2)))
    ((fun) (lambda (argument) (enter expression argument environment)))
    ((let) (evaluate (cadddr expression) (bind (cadr expression) (part 2) environment)))
    ((rec) (evaluate (cadddr expression) (bind-recursively expression environment)))
    ((+) (+ (part 1) (part 2)))
    ((-) (- (part 1) (part 2)))
    ((*) (* (part 1) (part 2)))
    ((/) (quotient (part 1) (part 2)))
    ((%) (remainder (part 1) (part 2)))
    ((=) (= (part 1) (part 2)))
    ((<) (< (part 1) (part 2)))
    ((::) (cons (part 1) (part 2)))
    ((null) (null? (part 1)))
    ((head) (car (part 1)))
    ((tail) (cdr (part 1)))))

(define (enter function argument environment)
  (evaluate (caddr function) (bind (cadr function) argument environment)))

(define (bind-recursively definition environment)
  (define (function argument)
    (enter (caddr definition) argument (bind (cadr definition) function environment)))
  (bind (cadr definition) function environment))

(define (bind name value environment)
  (cons (cons name value) environment))

;;; Parsing

(define (parse text)
  (define tokens (scan text))
  (define (peek) (token-value (car tokens)))
  (define (advance!) (let ((value (peek))) (set! tokens (cdr tokens)) value))
  (define (accept! word) (and (eq? (peek) word) (advance!)))
  (define (expected what) (reject (car tokens) (string-append "expected " what)))
  (define (expect! word)
    (or (accept! word) (expected (string-append "`" (symbol->string word) "`"))))
  (define (name!) (if (variable? (peek)) (advance!) (expected "a name")))

  ;; `scope` lists the variables that may be used.
  (define (expression scope)
    (cond ((accept! 'let) (definition (accept! 'rec) (name!) scope))
          ((accept! 'fun) (function '-> scope))
          ((accept! 'if) (list 'if (before 'then scope) (before 'else scope) (expression scope)))
          (else (operation '((= <) (::) (+ -) (* / %)) scope))))

  (define (before word scope)
    (let ((tree (expression scope))) (expect! word) tree))

  (define (definition recursive? name scope)
    (let ((value (if recursive? (function '= (cons name scope)) (body '= scope))))
      (expect! 'in)
      (list (if recursive? 'rec 'let) name value (expression (cons name scope)))))

  (define (function separator scope)
    (let ((parameter (name!)))
      (list 'fun parameter (body separator (cons parameter scope)))))

  (define (body separator scope)
    (cond ((variable? (peek)) (function separator scope))
          (else (expect! separator) (expression scope))))

  (define (operation levels scope)
    (if (null? levels)
        (application (atom scope) scope)
        (let more ((left (operation (cdr levels) scope)))
          (cond ((not (memq (peek) (car levels))) left)
                ((accept! '::) (list ':: left (operation levels scope)))
                (else (more (list (advance!) left (operation (cdr levels) scope))))))))

  (define (application operator scope)
    (if (or (integer? (peek)) (variable? (peek)) (eq? (peek) '|(|))
        (application (list 'apply operator (atom scope)) scope)
        operator))

  (define (atom scope)
    (cond ((integer? (peek)) (list 'constant (advance!)))
          ((accept! '|(|) (before '|)| scope))
          ((memq (peek) scope) (list 'variable (advance!)))
          ((predefined (peek)) => (lambda (tree) (advance!) tree))
          ((variable? (peek)) (reject (car tokens) "this variable is not defined"))
          (else (expected "an expression"))))

  (let ((program (expression '())))
    (if (peek) (expected "the end of the program") program)))

(define (variable? word)
  (and (name? word) (not (memq word '(let rec in fun if then else)))))

(define (predefined name)
  (case name
    ((true) '(constant #t))
    ((false) '(constant #f))
    ((nil) '(constant ()))
    ((null head tail) `(fun items (,name (variable items))))
    (else #f)))

;; compile: programs/queens.fun
;; absent: assq list-ref variable constant placed make-cell
;; $ 6
;; > 4

;; compile: programs/closures.fun
;; absent: assq list-ref
;; $ 10 '(1 2 3)'
;; > (41 42 43)
;; $ 10 '(a)'
;; ! 1 closures.fun integer
