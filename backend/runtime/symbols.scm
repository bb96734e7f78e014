;;; Symbols. The table that makes them unique is built when a program first makes one.

;; Open addressing; the size is a power of two, and at least twice the count.
(define symbol-table #f)
(define symbol-count 0)

(defprim (symbol-name symbol) (field symbol symbol-tag 0))
(defprim (symbol-hash symbol) (field symbol symbol-tag 1))

(define (primitive:symbol->string symbol)
  (unless (symbol? symbol) (%wrong-type 'symbol->string "a symbol" symbol))
  (copy-text (symbol-name symbol)))

(define (primitive:string->symbol text)
  (let ((hash (text-hash (as-string 'string->symbol text))))
    (unless symbol-table (enter-first-symbols!))
    (or (vector-ref symbol-table (symbol-index text hash))
        (enter-symbol! (make-symbol (copy-text text) hash)))))

(define (make-symbol name hash)
  (let ((address (allocate 2)))
    (%store! address 0 name)
    (%store! address 1 hash)
    (displace address symbol-tag)))

;; Where the symbol of this name is, or belongs. The hash is mixed again, since its low
;; bits depend only on the characters' low bits.
(define (symbol-index name hash)
  (let ((mask (- (vector-length symbol-table) 1)))
    (let probe ((index (%word-and (word-hash hash) mask)))
      (let ((symbol (vector-ref symbol-table index)))
        (if (or (not symbol)
                (and (= hash (symbol-hash symbol)) (same-text? name (symbol-name symbol))))
            index
            (probe (%word-and (+ index 1) mask)))))))

(define (same-text? left right)
  (and (= (string-length left) (string-length right))
       (let loop ((index 0))
         (or (= index (string-length left))
             (and (= (code-at left index) (code-at right index)) (loop (+ index 1)))))))

(define (enter-symbol! symbol)
  (set! symbol-count (+ symbol-count 1))
  (when (> (* 2 symbol-count) (vector-length symbol-table)) (grow-symbol-table!))
  (place-symbol! symbol)
  symbol)

(define (place-symbol! symbol)
  (vector-set! symbol-table (symbol-index (symbol-name symbol) (symbol-hash symbol)) symbol))

(define (grow-symbol-table!)
  (let ((former symbol-table))
    (set! symbol-table (make-vector (* 2 (vector-length former)) #f))
    (do ((index 0 (+ index 1))) ((= index (vector-length former)))
      (when (vector-ref former index) (place-symbol! (vector-ref former index))))))

(define (enter-first-symbols!)
  (set! symbol-table (make-vector 512 #f))
  (enter-symbols! (manifest-field manifest-symbols) (manifest-field manifest-end))
  (when request (enter-symbols! (%load request request-symbols) (%load request request-end))))

(define (enter-symbols! start end)
  (do ((address start (advance address 2))) ((eq? address end))
    (enter-symbol! (displace address symbol-tag))))
