;;; Standard input, files and the command line.

(define input-index 0)
(define input-count 0)

(define (primitive:%peek-byte)
  (when (= input-index input-count) (refill-input!))
  (if (= input-count 0) (eof-object) (%load-8 (buffer 1) input-index)))

(define (primitive:%read-byte)
  (let ((byte (primitive:%peek-byte)))
    (when (fixnum? byte) (set! input-index (+ input-index 1)))
    byte))

;; A prompt must show before the program waits.
(define (refill-input!)
  (primitive:%flush)
  (let ((result (read-bytes 0 (buffer 1) buffer-bytes)))
    (when (< result 0) (stop #f (string-append "cannot read the input: " (describe-error result))))
    (set! input-index 0)
    (set! input-count result)))

;;; Files

(define invalid-argument 22)
(define name-too-long 36)

(define (primitive:%read-file path)
  (let ((descriptor (open-path (as-string '%read-file path))))
    (if (< descriptor 0)
        (- descriptor)
        (let ((content (read-all descriptor)))
          (close-descriptor descriptor)
          content))))

(define (open-path path)
  (let loop ((index 0) (count 0))
    (cond ((> (+ count 5) buffer-bytes) (- name-too-long))
          ((= index (string-length path))
           (%store-8! (buffer 2) count 0)
           (open-for-reading (buffer 2)))
          ((= (code-at path index) 0) (- invalid-argument))
          (else (let ((code (code-at path index)))
                  (do ((part 0 (+ part 1))) ((= part (encoded-size code)))
                    (%store-8! (buffer 2) (+ count part) (encoded-byte code part)))
                  (loop (+ index 1) (+ count (encoded-size code))))))))

;; The size of a pipe is not known in advance, so the file comes in pieces, the last first.
(define (read-all descriptor)
  (let loop ((pieces '()) (total 0))
    (let ((count (read-bytes descriptor (buffer 2) buffer-bytes)))
      (cond ((< count 0) (- count))
            ((= count 0) (join-pieces pieces (make-string total) total))
            (else (let ((piece (make-string count)))
                    (do ((index 0 (+ index 1))) ((= index count))
                      (set-code! piece index (%load-8 (buffer 2) index)))
                    (loop (cons piece pieces) (+ total count))))))))

(define (join-pieces pieces text end)
  (if (null? pieces)
      text
      (let* ((piece (car pieces)) (start (- end (string-length piece))))
        (do ((index start (+ index 1))) ((= index end))
          (set-code! text index (code-at piece (- index start))))
        (join-pieces (cdr pieces) text start))))

;;; The command line. Its addresses may be odd, so they are kept as integers.

(define (primitive:%command-line)
  (do ((index (if process-block (%integer (%load process-block 0)) 0) (- index 1))
       (words '() (cons (decode-text (%integer (%load process-block index))) words)))
      ((= index 0) words)))

(defprim (byte-at address) (%load-8 (%word address) 0))

(define (decode-text start)
  (let count ((address start) (size 0))
    (if (> (byte-at address) 0)
        (count (+ address (sequence-size address)) (+ size 1))
        (do ((text (make-string size))
             (index 0 (+ index 1))
             (address start (+ address (sequence-size address))))
            ((= index size) text)
          (set-code! text index (or (decode-character address) #xfffd))))))

(define (sequence-size address)
  (let ((code (decode-character address)))
    (if code (encoded-size code) 1)))

;; The code point that starts here, or #f if the bytes are not UTF-8.
(define (decode-character address)
  (let* ((lead (byte-at address))
         (size (cond ((< lead #xc0) 1) ((< lead #xe0) 2) ((< lead #xf0) 3) (else 4))))
    (let loop ((index 1) (code (- lead (vector-ref '#(0 #xc0 #xe0 #xf0) (- size 1)))))
      (cond ((= index size)
             (and (= (encoded-size code) size) (or (< code #xd800) (<= #xe000 code #x10ffff)) code))
            ((<= #x80 (byte-at (+ address index)) #xbf)
             (loop (+ index 1) (+ (* code 64) (- (byte-at (+ address index)) #x80))))
            (else #f)))))
