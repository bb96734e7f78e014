;;; Output ports: the standard ones, which take UTF-8, and those that collect a string.

;; Either `descriptor` is 1 or 2, or the characters go to the first `fill` places of `buffer`.
(define-record-type output-port
  (make-sink descriptor buffer fill limit)
  sink?
  (descriptor sink-descriptor)
  (buffer sink-buffer set-sink-buffer!)
  (fill sink-fill set-sink-fill!)
  (limit sink-limit))

;; Made on first use, so that a program has nothing to do when it starts.
(define standard-output #f)
(define standard-error #f)

(define (current-output-port)
  (unless standard-output (set! standard-output (make-sink 1 #f 0 #f)))
  standard-output)

(define (current-error-port)
  (unless standard-error (set! standard-error (make-sink 2 #f 0 #f)))
  standard-error)

(define (output-port? value) (sink? value))
(define (port? value) (or (sink? value) (source? value)))

(define (open-output-string) (open-limited-output-string #f))

(define (open-limited-output-string limit) (make-sink #f (make-string 16) 0 limit))

(define (sink-overflowed? port)
  (and (sink-limit port) (> (sink-fill port) (sink-limit port))))

(define (get-output-string port)
  (if (and (sink? port) (sink-buffer port))
      (string-part (sink-buffer port) 0 (sink-fill port))
      (%wrong-type 'get-output-string "an output port on a string" port)))

(define (optional-sink who required more)
  (if (null? more) (current-output-port) (as-sink who (optional who required more #f))))

(define (as-sink who port)
  (if (sink? port) port (%wrong-type who "an output port" port)))

(define (put-char char port)
  (let ((descriptor (sink-descriptor port)))
    (cond ((not descriptor) (collect-char char port))
          ((char<? char #\x80) (%write-byte descriptor (char->integer char)))
          (else (%write-text descriptor (make-string 1 char))))))

(define (collect-char char port)
  (let ((fill (sink-fill port)))
    (when (= fill (string-length (sink-buffer port)))
      (let ((larger (make-string (* fill 2))))
        (move-chars! larger 0 (sink-buffer port) 0 fill)
        (set-sink-buffer! port larger)))
    (string-set! (sink-buffer port) fill char)
    (set-sink-fill! port (+ fill 1))))

(define (put-string text port)
  (if (sink-descriptor port)
      (%write-text (sink-descriptor port) text)
      (do ((index 0 (+ index 1))) ((= index (string-length text)))
        (collect-char (string-ref text index) port))))

(define (newline . more) (put-char #\newline (optional-sink 'newline 0 more)))

(define (write-char char . more)
  (put-char (as-char 'write-char char) (optional-sink 'write-char 1 more)))

(define (write-string text . more)
  (let ((size (string-length (as-string 'write-string text))))
    (cond ((null? more) (put-string text (current-output-port)))
          ((> (length more) 3) (%wrong-count 'write-string 1 4 (+ (length more) 1)))
          (else (let* ((port (as-sink 'write-string (car more)))
                       (start (optional-start 'write-string 2 (cdr more) size))
                       (end (optional-end 'write-string (cdr more) start size)))
                  (put-string (string-part text start end) port))))))

(define (write-u8 byte . more)
  (unless (and (integer? byte) (<= 0 byte 255)) (%wrong-type 'write-u8 "a byte" byte))
  (let ((port (optional-sink 'write-u8 1 more)))
    (%write-byte (or (sink-descriptor port) (%wrong-type 'write-u8 "a standard port" port)) byte)))

(define (flush-output-port . more)
  (when (sink-descriptor (optional-sink 'flush-output-port 0 more)) (%flush)))
