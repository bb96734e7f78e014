;;; Input ports: the standard one, which gives UTF-8, and those on a string.

;; The characters of `text` from `index` on come first. The standard port keeps there the one
;; that it has decoded but only peeked at, and goes on to the process's input.
(define-record-type input-port
  (make-source text index standard?)
  source?
  (text source-text)
  (index source-index set-source-index!)
  (standard? source-standard?))

;; Made on first use, so that a program has nothing to do when it starts.
(define standard-input #f)

(define (current-input-port)
  (unless standard-input (set! standard-input (make-source (make-string 1) 1 #t)))
  standard-input)

(define (input-port? value) (source? value))

(define (open-input-string text) (make-source (as-string 'open-input-string text) 0 #f))

(define (optional-source who required more)
  (let ((port (if (null? more) (current-input-port) (optional who required more #f))))
    (if (source? port) port (%wrong-type who "an input port" port))))

(define (text-left? port) (< (source-index port) (string-length (source-text port))))

(define (next-char port)
  (cond ((text-left? port) (string-ref (source-text port) (source-index port)))
        ((not (source-standard? port)) (eof-object))
        (else (let ((byte (%peek-byte)))
                (cond ((eof-object? byte) byte)
                      ((< byte #x80) (integer->char byte))
                      (else (string-set! (source-text port) 0 (decode-char (%read-byte)))
                            (set-source-index! port 0)
                            (string-ref (source-text port) 0)))))))

(define (take-char port)
  (let ((char (next-char port)))
    (cond ((text-left? port) (set-source-index! port (+ (source-index port) 1)))
          ((char? char) (%read-byte)))
    char))

;; A malformed sequence becomes the replacement character.
(define (decode-char first)
  (cond ((<= #xc2 first #xdf) (decode-continuation (- first #xc0) 1 #x80))
        ((<= #xe0 first #xef) (decode-continuation (- first #xe0) 2 #x800))
        ((<= #xf0 first #xf4) (decode-continuation (- first #xf0) 3 #x10000))
        (else #\xfffd)))

(define (decode-continuation code missing least)
  (cond ((= missing 0) (if (and (>= code least) (scalar-value? code)) (integer->char code) #\xfffd))
        ((and (integer? (%peek-byte)) (<= #x80 (%peek-byte) #xbf))
         (decode-continuation (+ (* code 64) (- (%read-byte) #x80)) (- missing 1) least))
        (else #\xfffd)))

(define (scalar-value? code) (or (<= 0 code #xd7ff) (<= #xe000 code #x10ffff)))

(define (read-char . more) (take-char (optional-source 'read-char 0 more)))
(define (peek-char . more) (next-char (optional-source 'peek-char 0 more)))

(define (read-line . more)
  (let ((port (optional-source 'read-line 0 more)) (line (open-output-string)))
    (if (eof-object? (next-char port))
        (eof-object)
        (do ((char (take-char port) (take-char port)))
            ((ends-line? char port) (get-output-string line))
          (put-char char line)))))

(define (ends-line? char port)
  (when (and (eqv? char #\return) (eqv? (next-char port) #\newline)) (take-char port))
  (or (eof-object? char) (char=? char #\newline) (char=? char #\return)))

(define (read-string count . more)
  (as-length 'read-string count)
  (let ((port (optional-source 'read-string 1 more)) (text (open-output-string)))
    (if (and (> count 0) (eof-object? (next-char port)))
        (eof-object)
        (do ((count count (- count 1)))
            ((or (= count 0) (eof-object? (next-char port))) (get-output-string text))
          (put-char (take-char port) text)))))

(define (read-u8 . more) (check-byte-source 'read-u8 more) (%read-byte))
(define (peek-u8 . more) (check-byte-source 'peek-u8 more) (%peek-byte))

(define (check-byte-source who more)
  (let ((port (optional-source who 0 more)))
    (cond ((not (source-standard? port)) (%wrong-type who "a standard port" port))
          ((text-left? port) (fail-in who "the next bytes were already decoded by peek-char")))))
