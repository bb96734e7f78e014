;;; The command line of a compiled program: options, values and mistakes.

;; Without its folder, so that `--run` and the executable say the same.
(define (program-name)
  (let strip ((path (car (%command-line))))
    (let ((slash (position-of '(#\/) path)))
      (if slash (strip (substring path (+ slash 1))) path))))

(define (say . pieces) (for-each display pieces) (newline))

;; Ends the program over a wrong command line or input.
(define (refuse . pieces)
  (let ((port (current-error-port)))
    (display "error: " port)
    (for-each (lambda (piece) (display piece port)) pieces)
    (display (string-append "\n\nFor the usage, try `" (program-name) " --help`.\n") port)
    (exit 2)))

;; A word from the command line, for a message.
(define (quoted word)
  (if (> (string-length word) 60)
      (string-append "`" (substring word 0 60) "...`")
      (string-append "`" word "`")))

(define (starts-with? prefix word)
  (and (>= (string-length word) (string-length prefix))
       (equal? (substring word 0 (string-length prefix)) prefix)))

(define (after prefix word) (substring word (string-length prefix)))

;; The index of the first character that is one of `chars`, or #f.
(define (position-of chars word)
  (let search ((index 0))
    (cond ((= index (string-length word)) #f)
          ((memv (string-ref word index) chars) index)
          (else (search (+ index 1))))))

(define (option? word)
  (and (> (string-length word) 1)
       (char=? (string-ref word 0) #\-)
       (not (char<=? #\0 (string-ref word 1) #\9))))

;; Calls (receive options words). `options` pairs each one given, in order, with its value: #t for
;; one of the `flags`, a string for one of the `valued`. `--help` calls `usage` instead.
(define (parse-command-line flags valued usage receive)
  (let loop ((rest (cdr (%command-line))) (options '()) (words '()))
    (define (take option value rest) (loop rest (cons (cons option value) options) words))
    (if (or (null? rest) (equal? (car rest) "--"))
        (receive (reverse options) (append (reverse words) (if (null? rest) '() (cdr rest))))
        (let* ((word (car rest))
               (sign (position-of '(#\=) word)))
          (cond ((not (option? word)) (loop (cdr rest) options (cons word words)))
                ((member word '("--help" "-h")) (usage))
                ((member word flags) (take word #t (cdr rest)))
                ((member word valued)
                 (when (null? (cdr rest)) (refuse word " needs a value"))
                 (take word (cadr rest) (cddr rest)))
                ((and sign (member (substring word 0 sign) valued))
                 (take (substring word 0 sign) (substring word (+ sign 1)) (cdr rest)))
                (else (refuse "unknown option " (quoted word)
                              "; a value that starts with `-` goes after `--`")))))))

;; The datum that a word stands for: itself, the one in @FILE, or the list of those in @@FILE.
(define (word->datum word)
  (cond ((starts-with? "@@" word) (file->data (after "@@" word)))
        ((starts-with? "@" word)
         (only-datum (file->data (after "@" word)) (file-title (after "@" word))))
        (else (let ((title (string-append "the value " (quoted word))))
                (only-datum (text->data word (string-append title " is malformed at ")) title)))))

(define (file->data name)
  (text->data (file->text name) (string-append (file-title name) ":")))

;; `heading` goes before the line and column of a mistake.
(define (text->data text heading)
  (let ((port (open-input-string text)))
    (%catch (lambda ()
              (do ((datum (read port) (read port)) (data '() (cons datum data)))
                  ((eof-object? datum) (reverse data))))
            (lambda (message) (refuse heading (after "read: " message))))))

(define (only-datum data title)
  (cond ((null? data) (refuse title " holds no datum"))
        ((null? (cdr data)) (car data))
        (else (refuse title " holds more than one datum; a list is written in parentheses"))))
