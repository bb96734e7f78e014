;;; Vectors: building, copying and converting.

(define (list->vector items)
  (let ((result (make-vector (list-length 'list->vector items))))
    (do ((items items (cdr items)) (index 0 (+ index 1))) ((null? items) result)
      (vector-set! result index (car items)))))

(define (vector->list items . range) (vector-range->list 'vector->list items range))

(define (vector-range->list who items range)
  (let* ((size (vector-length (as-vector who items)))
         (start (optional-start who 1 range size)))
    (do ((index (- (optional-end who range start size) 1) (- index 1))
         (result '() (cons (vector-ref items index) result)))
        ((< index start) result))))

(define (vector->string chars . range)
  (chars->string 'vector->string (vector-range->list 'vector->string chars range)))

(define (string->vector text . range)
  (list->vector (string-range->list 'string->vector text range)))

(define (vector-fill! items value . range)
  (let* ((size (vector-length (as-vector 'vector-fill! items)))
         (start (optional-start 'vector-fill! 2 range size))
         (end (optional-end 'vector-fill! range start size)))
    (do ((index start (+ index 1))) ((= index end))
      (vector-set! items index value))))

(define (vector-copy items . range)
  (let* ((size (vector-length (as-vector 'vector-copy items)))
         (start (optional-start 'vector-copy 1 range size))
         (end (optional-end 'vector-copy range start size))
         (copy (make-vector (- end start))))
    (move-items! copy 0 items start end)
    copy))

(define (move-items! target at source start end)
  (when (< start end)
    (vector-set! target at (vector-ref source start))
    (move-items! target (+ at 1) source (+ start 1) end)))

(define (vector-copy! target at source . range)
  (let* ((room (vector-length (as-vector 'vector-copy! target)))
         (size (vector-length (as-vector 'vector-copy! source)))
         (start (optional-start 'vector-copy! 3 range size))
         (end (optional-end 'vector-copy! range start size)))
    (if (<= (as-index 'vector-copy! at 0 (- room (- end start))) start)
        (move-items! target at source start end)
        ;; Last first, in case the two are one vector.
        (do ((index (- end 1) (- index 1))) ((< index start))
          (vector-set! target (+ at (- index start)) (vector-ref source index))))))

(define (vector-append . vectors)
  (let ((joined (do ((vectors vectors (cdr vectors))
                     (size 0 (+ size (vector-length (as-vector 'vector-append (car vectors))))))
                    ((null? vectors) (make-vector size)))))
    (do ((vectors vectors (cdr vectors)) (at 0 (+ at (vector-length (car vectors)))))
        ((null? vectors) joined)
      (move-items! joined at (car vectors) 0 (vector-length (car vectors))))))
