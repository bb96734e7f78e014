;;; The primitives that make vectors and strings, and that look inside any value.

(define (as-length who size)
  (cond ((not (and (fixnum? size) (>= size 0))) (%wrong-type who "a length" size))
        ((> size unlimited) (out-of-memory))
        (else size)))

(define (primitive:make-vector size item)
  (let ((address (allocate (whole-pairs (+ 1 (as-length 'make-vector size))))))
    (%store! address 0 size)
    (do ((index 1 (+ index 1))) ((> index size))
      (%store! address index item))
    (displace address vector-tag)))

(define (primitive:make-string size character)
  (as-length 'make-string size)
  (unless (char? character) (%wrong-type 'make-string "a character" character))
  (let ((address (allocate (string-words size))) (code (char->integer character)))
    (%store! address 0 (header string-header size))
    (do ((index 0 (+ index 1))) ((= index size))
      (%store-32! (advance address 1) index code))
    (displace address string-tag)))

(defprim (code-at text index) (%load-32 (displace text (- 8 string-tag)) index))
(defprim (set-code! text index code) (%store-32! (displace text (- 8 string-tag)) index code))

(define (copy-text text)
  (let ((copy (make-string (string-length text))))
    (do ((index 0 (+ index 1))) ((= index (string-length text)) copy)
      (set-code! copy index (code-at text index)))))

(define (primitive:%record-name value)
  (and (has-tag? value record-tag) (%load (field value record-tag 0) 1)))

(define (primitive:%hash value)
  (cond ((symbol? value) (symbol-hash value))
        ((or (fixnum? value) (char? value)) (word-hash value))
        ((string? value) (text-hash value))
        ((bignum? value) (bignum-hash value))
        (else 0)))

;; Fibonacci hashing: the top bits of a product with 2^64 over the golden ratio.
(defprim (word-hash word) (%integer (%shift-right (%word* word (%word #x9e3779b97f4a7c15)) 34)))

(defprim (mix-hash hash number) (%word-and (* (+ hash number) hash-multiplier) hash-mask))

(define (text-hash text)
  (do ((index 0 (+ index 1)) (hash 0 (mix-hash hash (code-at text index))))
      ((= index (string-length text)) hash)))

(define (bignum-hash number)
  (do ((index 0 (+ index 1)) (hash 0 (mix-hash hash (word-hash (limb-ref number index)))))
      ((= index (bignum-size number)) hash)))
