;;; Run-time errors. Their wording lives here alone, so every engine prints the same bytes.

(define (%wrong-type who expected value)
  (fail-in who "expected " expected ", got " (briefly value)))

(define (%out-of-range who index)
  (fail-in who "index " (briefly index) " is out of range"))

(define (%division-by-zero who)
  (fail-in who "division by zero"))

(define (%not-a-procedure value)
  (%fail #f (string-append (briefly value) " is not a procedure")))

(define (%undefined name)
  (%fail #f (string-append (symbol->string name) " is used before it has a value")))

(define (%wrong-count name fewest most given)
  (fail-in (or name 'lambda)
           "expected "
           (cond ((not most) "at least ")
                 ((= fewest most) "")
                 (else (string-append (number->string fewest) " to ")))
           (number->string (or most fewest))
           (if (and (= (or most fewest) 1) (> fewest 0)) " argument" " arguments")
           ", got "
           (number->string given)))

(define (fail-in who . pieces)
  (%fail #f (join-strings (cons (symbol->string who) (cons ": " pieces)))))

(define (error message . irritants)
  (%fail #f (error-text message irritants)))

(define (error-at position message . irritants)
  (%fail (and position (as-string 'error-at position)) (error-text message irritants)))

;; Chez Scheme's way, with the failing procedure's name before the message, works too.
(define (error-text message irritants)
  (let ((port (open-output-string)))
    (display message port)
    (cond ((and (symbol? message) (pair? irritants) (string? (car irritants)))
           (put-string ": " port)
           (put-string (car irritants) port)
           (put-irritants (cdr irritants) port))
          (else (put-irritants irritants port)))
    (get-output-string port)))

(define (put-irritants irritants port)
  (when (pair? irritants)
    (put-char #\space port)
    (put-string (briefly (car irritants)) port)
    (put-irritants (cdr irritants) port)))

;; Similix's error: in the format, ~s writes the next operand, ~a displays it and ~% ends a line.
(define (_sim-error who format . operands)
  (let ((port (open-output-string)))
    (when who
      (display who port)
      (put-string ": " port))
    (if (string? format)
        (put-formatted (string->list format) operands port)
        (begin (display format port) (put-irritants operands port)))
    (%fail #f (get-output-string port))))

(define (put-formatted format operands port)
  (let ((directive (and (pair? format) (eqv? (car format) #\~) (pair? (cdr format)) (cadr format))))
    (cond ((null? format) (put-irritants operands port))
          ((memv directive '(#\% #\~))
           (put-char (if (eqv? directive #\%) #\newline #\~) port)
           (put-formatted (cddr format) operands port))
          ((and (memv directive '(#\s #\S #\a #\A)) (pair? operands))
           (put-string (brief-text (car operands) (memv directive '(#\s #\S))) port)
           (put-formatted (cddr format) (cdr operands) port))
          (else (put-char (car format) port)
                (put-formatted (cdr format) operands port)))))

(define (briefly value) (brief-text value #t))

;; The printer stops when the port is full, so this is quick on huge and on cyclic data.
(define (brief-text value quoting?)
  (let ((port (open-limited-output-string 200)))
    (print-datum value quoting? #f port)
    (if (sink-overflowed? port)
        (string-append (substring (get-output-string port) 0 200) "...")
        (get-output-string port))))

(define (exit . more)
  (let ((status (optional 'exit 0 more 0)))
    (%exit (cond ((integer? status) (modulo status 256))
                 (status 0)
                 (else 1)))))
