;;; What the parsers of the sample languages share: positions, and tokens that carry them.

;; Stops `parse`, and blames the character at `index`. The compiler adds the file's name.
(define (reject-at text index message)
  (let count ((here 0) (line 1) (column 1))
    (cond ((= here index)
           (error-at (string-append (number->string line) ":" (number->string column)) message))
          ((char=? (string-ref text here) #\newline) (count (+ here 1) (+ line 1) 1))
          (else (count (+ here 1) line (+ column 1))))))

;; The value is an integer, a symbol for a name or a sign, or #f at the end of the text.
(define-record-type token
  (make-token value text index)
  token?
  (value token-value)
  (text token-text)
  (index token-index))

(define (reject token message)
  (reject-at (token-text token) (token-index token) message))

(define (name? value)
  (and (symbol? value) (char-alphabetic? (string-ref (symbol->string value) 0))))

;; The list of a text's tokens. A comment runs from `#` to the end of its line.
(define (scan text)
  (define (skip belongs? index)
    (if (and (< index (string-length text)) (belongs? (string-ref text index)))
        (skip belongs? (+ index 1))
        index))
  (let next ((start 0) (tokens '()))
    (define (take end)
      (let* ((word (substring text start end))
             (value (or (string->number word) (string->symbol word))))
        (next end (cons (make-token value text start) tokens))))
    (let ((char (and (< start (string-length text)) (string-ref text start))))
      (cond ((not char) (reverse (cons (make-token #f text start) tokens)))
            ((char-whitespace? char) (next (+ start 1) tokens))
            ((char=? char #\#) (next (skip within-line? start) tokens))
            ((char-numeric? char) (take (skip char-numeric? start)))
            ((char-alphabetic? char) (take (skip within-name? start)))
            ((within-sign? char) (take (skip within-sign? start)))
            (else (take (+ start 1)))))))

(define (within-line? char) (not (char=? char #\newline)))
(define (within-name? char) (or (char-alphabetic? char) (char-numeric? char) (char=? char #\_)))
(define (within-sign? char) (memv char '(#\- #\< #\= #\> #\:)))
