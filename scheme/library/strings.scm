;;; Strings: building, copying and comparing.

(define (string . chars) (chars->string 'string chars))
(define (list->string chars) (chars->string 'list->string chars))

(define (chars->string who chars)
  (let ((text (make-string (list-length who chars))))
    (do ((chars chars (cdr chars)) (index 0 (+ index 1))) ((null? chars) text)
      (string-set! text index (as-char who (car chars))))))

(define (string->list text . range) (string-range->list 'string->list text range))

(define (string-range->list who text range)
  (let* ((size (string-length (as-string who text)))
         (start (optional-start who 1 range size)))
    (do ((index (- (optional-end who range start size) 1) (- index 1))
         (chars '() (cons (string-ref text index) chars)))
        ((< index start) chars))))

(define (substring text start . more)
  (let ((size (string-length (as-string 'substring text))))
    (string-part text
                 (as-index 'substring start 0 size)
                 (as-index 'substring (optional 'substring 2 more size) start size))))

(define (string-copy text . range)
  (let* ((size (string-length (as-string 'string-copy text)))
         (start (optional-start 'string-copy 1 range size)))
    (string-part text start (optional-end 'string-copy range start size))))

(define (string-part text start end)
  (let ((part (make-string (- end start))))
    (move-chars! part 0 text start end)
    part))

(define (move-chars! target at source start end)
  (when (< start end)
    (string-set! target at (string-ref source start))
    (move-chars! target (+ at 1) source (+ start 1) end)))

(define (string-copy! target at source . range)
  (let* ((room (string-length (as-string 'string-copy! target)))
         (size (string-length (as-string 'string-copy! source)))
         (start (optional-start 'string-copy! 3 range size))
         (end (optional-end 'string-copy! range start size)))
    (as-index 'string-copy! at 0 (- room (- end start)))
    (move-chars! target at (if (eq? target source) (string-part source 0 end) source) start end)))

(define (string-fill! text char . range)
  (let* ((size (string-length (as-string 'string-fill! text)))
         (char (as-char 'string-fill! char))
         (start (optional-start 'string-fill! 2 range size))
         (end (optional-end 'string-fill! range start size)))
    (do ((index start (+ index 1))) ((= index end))
      (string-set! text index char))))

(define (string-append . texts) (join-strings texts))

(define (join-strings texts)
  (let ((joined (do ((texts texts (cdr texts))
                     (size 0 (+ size (string-length (as-string 'string-append (car texts))))))
                    ((null? texts) (make-string size)))))
    (do ((texts texts (cdr texts)) (at 0 (+ at (string-length (car texts)))))
        ((null? texts) joined)
      (move-chars! joined at (car texts) 0 (string-length (car texts))))))

;; Negative, zero or positive, as `left` comes before, is the same as or comes after `right`.
(define (string-order left right)
  (let loop ((index 0))
    (cond ((or (= index (string-length left)) (= index (string-length right)))
           (- (string-length left) (string-length right)))
          ((char=? (string-ref left index) (string-ref right index)) (loop (+ index 1)))
          ((char<? (string-ref left index) (string-ref right index)) -1)
          (else 1))))

(define (same-string? left right)
  (and (= (string-length left) (string-length right)) (= (string-order left right) 0)))

(define (string=? first . more) (chain? 'string=? as-string same-string? first more))

(define (string<? first . more)
  (chain? 'string<? as-string (lambda (a b) (< (string-order a b) 0)) first more))

(define (string>? first . more)
  (chain? 'string>? as-string (lambda (a b) (> (string-order a b) 0)) first more))

(define (string<=? first . more)
  (chain? 'string<=? as-string (lambda (a b) (<= (string-order a b) 0)) first more))

(define (string>=? first . more)
  (chain? 'string>=? as-string (lambda (a b) (>= (string-order a b) 0)) first more))
