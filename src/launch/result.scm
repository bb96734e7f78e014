;;; Starts a Scheme-core goal, or a program in a user's language, and writes its result.

;; `rest` is the name of the goal's rest parameter, or #f.
(define (launch-goal goal parameters rest)
  (parse-command-line
   '() '()
   (lambda () (goal-usage parameters rest))
   (lambda (options words)
     (let ((expected (length parameters)) (given (length words)))
       (cond ((< given expected) (refuse "missing a value for `" (list-ref parameters given) "`"))
             ((and (> given expected) (not rest))
              (refuse "unexpected value " (quoted (list-ref words expected))
                      ": the program takes " (if (= expected 0) "none" expected)))
             (else (write-result (apply goal (map word->datum words)))))))))

;; `run` takes the list of the values.
(define (launch-language run)
  (launch-goal (lambda data (run data)) '() 'ARG))

(define (write-result result)
  (unless (eq? result (if #f #f))
    (write result)
    (newline)))

(define (goal-usage parameters rest)
  (display (string-append "Usage: " (program-name)))
  (for-each (lambda (name) (display " <") (display name) (display ">")) parameters)
  (if rest (say " [" rest "]...") (newline))
  (say)
  (say "Runs the program and writes its result. Each argument is one of:")
  (say "  DATUM     a Scheme datum, such as 42, name or '(1 2 3)'")
  (say "  @FILE     the one datum in the file; @- reads standard input")
  (say "  @@FILE    the list of all the data in the file"))
