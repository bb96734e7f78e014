;;; Buffered output. One buffer serves both descriptors, which keeps their bytes in order.

;; The workspace has three buffers: for output, for input and for reading a file. The collector's
;; tables follow them.
(define buffer-bytes 65536)

(defprim (buffer number) (workspace-at (+ buffers-offset (* number buffer-bytes))))

(define output-descriptor #f)
(define output-count 0)

;; Whether someone may be watching, so that each line should show at once.
(define by-line? #f)

;; What a shell reports of a program that a closed pipe has ended.
(define closed-pipe-status 141)

(define (primitive:%write-byte descriptor byte)
  (select-output! '%write-byte descriptor)
  (put-byte! (as-byte '%write-byte byte)))

(define (primitive:%write-text descriptor text)
  (select-output! '%write-text descriptor)
  (do ((index 0 (+ index 1)) (size (string-length (as-string '%write-text text))))
      ((= index size))
    (let ((code (code-at text index)))
      (if (< code #x80)
          (put-byte! code)
          (do ((index 0 (+ index 1))) ((= index (encoded-size code)))
            (put-byte! (encoded-byte code index)))))))

(defprim (select-output! who descriptor)
  (unless (and descriptor (eq? descriptor output-descriptor)) (switch-output! who descriptor)))

(define (switch-output! who descriptor)
  (unless (or (eq? descriptor 1) (eq? descriptor 2)) (%wrong-type who "a descriptor" descriptor))
  (if output-descriptor (primitive:%flush) (ignore-write-signals))
  (set! output-descriptor descriptor)
  (set! by-line? (or (= descriptor 2) (terminal? descriptor))))

(defprim (put-byte! byte)
  (%store-8! (buffer 0) output-count byte)
  (set! output-count (+ output-count 1))
  (when (or (= output-count buffer-bytes) (and (= byte 10) by-line?)) (primitive:%flush)))

;; A failure to write to standard error has nowhere to be reported.
(define (primitive:%flush)
  (let ((result (drain-output!)))
    (cond ((or (>= result 0) (= output-descriptor 2)) (if #f #f))
          ((= result broken-pipe) (end-with outcome-exit closed-pipe-status))
          (else (stop #f (string-append "cannot write the output: " (describe-error result)))))))

;; Empties the buffer, and returns a negative result if its bytes are lost.
(define (drain-output!)
  (let ((count output-count))
    (set! output-count 0)
    (let loop ((done 0))
      (if (= done count)
          0
          (let ((result (write-bytes output-descriptor (displace (buffer 0) done) (- count done))))
            (if (< result 0) result (loop (+ done result))))))))

;;; UTF-8

(define (encoded-size code)
  (cond ((< code #x80) 1)
        ((< code #x800) 2)
        ((< code #x10000) 3)
        (else 4)))

(define (encoded-byte code index)
  (let* ((size (encoded-size code))
         (bits (%integer (%shift-right (%word code) (* 6 (- size index 1))))))
    (cond ((> index 0) (+ #x80 (remainder bits 64)))
          ((= size 1) bits)
          (else (+ bits (vector-ref '#(#xc0 #xe0 #xf0) (- size 2)))))))
