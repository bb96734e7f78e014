;;; From an input file, saved in any usual way, to its text: UTF-8, UTF-16 or Windows-1252, with or
;;; without a byte-order mark, and with any kind of line end. Bytes are held in a string.

(define (file-title name) (if (equal? name "-") "standard input" name))

(define (file->text name)
  (let ((bytes (if (equal? name "-") (standard-input-bytes) (%read-file name))))
    (when (integer? bytes) (refuse "cannot read " (quoted name) ": " (error-reason bytes)))
    (if (plain-ascii? bytes)
        bytes
        (with-plain-line-ends (decode bytes (file-title name)) (file-title name)))))

(define (standard-input-bytes)
  (let ((bytes (open-output-string)))
    (do ((byte (%read-byte) (%read-byte))) ((eof-object? byte) (get-output-string bytes))
      (write-char (integer->char byte) bytes))))

;; Linux has the same numbers on both processors.
(define (error-reason number)
  (case number
    ((2) "No such file or directory")
    ((1 13) "Permission denied")
    ((5) "Input/output error")
    ((20) "Not a directory")
    ((21) "Is a directory")
    ((36) "File name too long")
    ((40) "Too many levels of symbolic links")
    (else (string-append "error number " (number->string number)))))

(define (plain-ascii? bytes)
  (let scan ((index 0))
    (or (= index (string-length bytes))
        (let ((char (string-ref bytes index)))
          (and (or (char<=? #\space char #\~) (char=? char #\newline) (char=? char #\tab))
               (scan (+ index 1)))))))

;; Past the end it is -1.
(define (byte-at bytes index)
  (if (< index (string-length bytes)) (char->integer (string-ref bytes index)) -1))

;; Data start with an ASCII character, so a zero byte beside the first one tells UTF-16.
(define (decode bytes title)
  (cond ((or (starts-with? "\xff;\xfe;\x0;\x0;" bytes) (starts-with? "\x0;\x0;\xfe;\xff;" bytes))
         (refuse title " is in UTF-32; save it as UTF-8"))
        ((starts-with? "\xff;\xfe;" bytes) (decode-utf-16 bytes 2 0 title))
        ((starts-with? "\xfe;\xff;" bytes) (decode-utf-16 bytes 2 1 title))
        ((= (byte-at bytes 1) 0) (decode-utf-16 bytes 0 0 title))
        ((= (byte-at bytes 0) 0) (decode-utf-16 bytes 0 1 title))
        ((decode-utf-8 bytes (if (starts-with? "\xef;\xbb;\xbf;" bytes) 3 0)))
        (else (decode-windows-1252! bytes))))

(define (refuse-binary title) (refuse title " is a binary file, not a text"))

;; Gives #f if the bytes are not UTF-8.
(define (decode-utf-8 bytes start)
  (let ((text (open-output-string)))
    (define (next index)
      (let ((byte (byte-at bytes index)))
        (cond ((< byte 0) (get-output-string text))
              ((< byte #x80) (continue (+ index 1) byte 0 0))
              ((<= #xc2 byte #xdf) (continue (+ index 1) (- byte #xc0) 1 #x80))
              ((<= #xe0 byte #xef) (continue (+ index 1) (- byte #xe0) 2 #x800))
              ((<= #xf0 byte #xf4) (continue (+ index 1) (- byte #xf0) 3 #x10000))
              (else #f))))
    (define (continue index code missing least)
      (cond ((> missing 0)
             (let ((bits (- (byte-at bytes index) #x80)))
               (and (<= 0 bits 63)
                    (continue (+ index 1) (+ (* code 64) bits) (- missing 1) least))))
            ((or (not (<= least code #x10ffff)) (<= #xd800 code #xdfff)) #f)
            (else (write-char (integer->char code) text) (next index))))
    (next start)))

;; `low` is where the low byte of a unit stands: 0 or 1.
(define (decode-utf-16 bytes start low title)
  (define (unit-at index)
    (when (>= (+ index 1) (string-length bytes)) (refuse-binary title))
    (+ (byte-at bytes (+ index low)) (* 256 (byte-at bytes (+ index (- 1 low))))))
  (let ((text (open-output-string)))
    (let next ((index start))
      (define (put code size) (write-char (integer->char code) text) (next (+ index size)))
      (cond ((= index (string-length bytes)) (get-output-string text))
            ((not (<= #xd800 (unit-at index) #xdfff)) (put (unit-at index) 2))
            ((and (<= (unit-at index) #xdbff) (<= #xdc00 (unit-at (+ index 2)) #xdfff))
             (put (+ #x10000 (* (- (unit-at index) #xd800) 1024) (- (unit-at (+ index 2)) #xdc00))
                  4))
            (else (refuse-binary title))))))

;; It differs from Latin-1 only in these 32 places.
(define (decode-windows-1252! bytes)
  (do ((index 0 (+ index 1))) ((= index (string-length bytes)) bytes)
    (when (<= #x80 (byte-at bytes index) #x9f)
      (string-set! bytes index (string-ref "€\x81;‚ƒ„…†‡ˆ‰Š‹Œ\x8d;Ž\x8f;\x90;‘’“”•–—˜™š›œ\x9d;žŸ"
                                           (- (byte-at bytes index) #x80))))))

(define (with-plain-line-ends text title)
  (let ((plain (open-output-string)) (last (- (string-length text) 1)))
    (do ((index 0 (+ index 1))) ((> index last) (get-output-string plain))
      (let ((char (string-ref text index)))
        (cond ((char=? char #\null) (refuse-binary title))
              ((char=? char #\return)
               (unless (= (byte-at text (+ index 1)) 10) (newline plain)))
              ;; Old DOS editors end a file with Control-Z.
              ((not (and (= index last) (char=? char #\x1a))) (write-char char plain)))))))
