;;; Starts an MP or a Tiny program and prints its store. `run` takes a list of the inputs and gives
;;; a list of the final value of every variable.

(define (launch-mp run parameters others)
  (parse-command-line
   '("--quiet" "--unary") '("--show")
   (lambda () (mp-usage parameters))
   (lambda (options words)
     (let* ((variables (append parameters others))
            (unary? (assoc "--unary" options))
            (shown (shown-variables options variables))
            (given (fill-in-order parameters
                                  (named-words words parameters "parameter")
                                  (filter (lambda (word) (not (name-end word))) words)))
            (inputs (map (lambda (word) (mp-input word unary?)) given)))
       (print-store shown variables (run inputs) (if unary? count-pairs (lambda (value) value)))))))

(define (launch-tiny run variables)
  (parse-command-line
   '("--quiet") '("--show")
   (lambda () (tiny-usage variables))
   (lambda (options words)
     (for-each (lambda (word)
                 (unless (name-end word) (refuse "expected NAME=VALUE, found " (quoted word))))
               words)
     (let* ((shown (shown-variables options variables))
            (named (named-words words variables "variable"))
            (inputs (map (lambda (name) (tiny-input name (assq name named))) variables)))
       (print-store shown variables (run inputs) (lambda (value) value))))))

;;; Which word is for which variable

;; Where the name of a NAME=VALUE ends; #f for any other word.
(define (name-end word)
  (let ((end (position-of '(#\= #\( #\) #\" #\' #\| #\space #\tab #\newline) word)))
    (and end (> end 0) (char=? (string-ref word end) #\=) (not (starts-with? "@" word)) end)))

;; Pairs each name that the words give with the text of its value.
(define (named-words words names noun)
  (fold-left (lambda (named word)
               (let ((name (known-name (substring word 0 (name-end word)) names noun)))
                 (when (assq name named) (refuse "`" name "` is given twice"))
                 (cons (cons name (substring word (+ (name-end word) 1))) named)))
             '()
             (filter name-end words)))

(define (known-name text names noun)
  (let ((name (string->symbol text)))
    (unless (memq name names)
      (refuse "unknown " noun " " (quoted text) "; the program has " (listed names)))
    name))

;; The text of each parameter's value.
(define (fill-in-order parameters named words)
  (cond ((null? parameters)
         (if (null? words)
             '()
             (refuse "unexpected value " (quoted (car words)) ": no parameter is left for it")))
        ((assq (car parameters) named)
         (cons (cdr (assq (car parameters) named)) (fill-in-order (cdr parameters) named words)))
        ((null? words) (refuse "missing a value for the parameter `" (car parameters) "`"))
        (else (cons (car words) (fill-in-order (cdr parameters) named (cdr words))))))

;;; Values

(define (tiny-input name entry)
  (let ((value (if entry (word->datum (cdr entry)) 0)))
    (if (integer? value)
        value
        (refuse "expected an integer for `" name "`, found " (quoted (cdr entry))))))

(define (mp-input word unary?)
  (let ((datum (word->datum word)))
    (if (and unary? (integer? datum) (>= datum 0))
        (make-list datum 1)
        (let ((holder (list datum)))
          (respell! holder '() word)
          (car holder)))))

;; Turns the other spellings of () into it, in `pair` and in each of `pending`, at any depth.
(define (respell! pair pending word)
  (let ((first (mp-atom (car pair) word)) (rest (mp-atom (cdr pair) word)))
    (set-car! pair first)
    (set-cdr! pair rest)
    (cond ((pair? first) (respell! first (if (pair? rest) (cons rest pending) pending) word))
          ((pair? rest) (respell! rest pending word))
          ((pair? pending) (respell! (car pending) (cdr pending) word)))))

(define (mp-atom datum word)
  (case datum
    ((#f nil niL nIl nIL Nil NiL NIl NIL) '())
    (else (if (or (char? datum) (vector? datum))
              (refuse (quoted word) " holds a " (if (char? datum) "character" "vector")
                      ", which is not a value of MP")
              datum))))

;;; The store

(define (shown-variables options variables)
  (let* ((lists (filter (lambda (option) (equal? (car option) "--show")) options))
         (names (map (lambda (text) (known-name text variables "variable"))
                     (apply append (map (lambda (option) (split-names (cdr option))) lists)))))
    (cond ((assoc "--quiet" options) '())
          ((null? lists) variables)
          (else names))))

(define (split-names text)
  (let ((end (position-of '(#\, #\space) text)))
    (cond ((not end) (list text))
          ((= end 0) (split-names (substring text 1)))
          (else (cons (substring text 0 end) (split-names (substring text (+ end 1))))))))

(define (print-store shown variables final-values present)
  (define (print-variable name value)
    (display name)
    (display " = ")
    (write (present value))
    (newline))
  (if (eq? shown variables)
      (for-each print-variable variables final-values)
      (let ((store (map cons variables final-values)))
        (for-each (lambda (name) (print-variable name (cdr (assq name store)))) shown))))

(define (count-pairs value)
  (do ((rest value (cdr rest)) (count 0 (+ count 1))) ((not (pair? rest)) count)))

;;; Usage

(define (listed names)
  (let join ((names names) (room 20))
    (cond ((null? names) "none")
          ((= room 0) "...")
          ((null? (cdr names)) (symbol->string (car names)))
          (else (string-append (symbol->string (car names)) ", " (join (cdr names) (- room 1)))))))

(define (mp-usage parameters)
  (display (string-append "Usage: " (program-name) " [OPTIONS]"))
  (for-each (lambda (name) (display " [") (display name) (display "=]VALUE")) parameters)
  (say "\n\nRuns the program and prints its store. Its inputs: " (listed parameters))
  (say)
  (say "  VALUE         a datum, such as 7, name or '(a b)', for the next input not given by name")
  (say "  NAME=VALUE    the input of this name")
  (shared-usage)
  (say "  --unary       an input n stands for a list of n 1s; print the length of each variable"))

(define (tiny-usage variables)
  (say "Usage: " (program-name) " [OPTIONS] [NAME=VALUE]...")
  (say "\nRuns the program and prints its store. Its variables: " (listed variables))
  (say)
  (say "  NAME=VALUE    the integer that a variable starts with, in place of 0")
  (shared-usage))

(define (shared-usage)
  (say "  @FILE         as a value: read it from the file; @- reads standard input")
  (say "  --show a,b    print only these variables, in this order")
  (say "  --quiet       print no store"))
