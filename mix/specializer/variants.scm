;;; Specialization points. A point has one variant, a residual procedure, for each static skeleton
;;; of its arguments. The code inside the arguments is what the variant takes as parameters.

;; `samples` are the arguments of every variant, newest first.
(define-record-type point
  (make-point number title names count samples)
  point?
  (number point-number)
  (title point-title)
  (names point-names)
  (count point-count set-point-count!)
  (samples point-samples set-point-samples!))

(define points '())
(define variant-count 0)
(define current-variant 0)

;; Each is (number title (variable ...) block).
(define procedures '())

(defprim-opaque (call-variant! number title names arguments specialize-body)
  (let* ((entry (intern (cons number (skeleton-of arguments))))
         (operands (reverse found-atoms)))
    (unless (entry-value entry)
      (set! variant-count (+ variant-count 1))
      (set-entry-value! entry variant-count)
      (add-variant! (find-point number title names) title arguments specialize-body))
    (add-step! (cons ':variant (cons (entry-value entry) operands)))))

(define (add-variant! point title arguments specialize-body)
  (let* ((outer-variant current-variant)
         (number variant-count)
         (width visited-count)
         (copies (copy-arguments (point-names point) arguments))
         (parameters (reverse found-atoms)))
    (set-point-count! point (+ (point-count point) 1))
    (set-point-samples! point (cons copies (point-samples point)))
    (count-variant! point width)
    (set! current-variant number)
    (let ((body (residual-block (lambda () (specialize-body copies)))))
      (set! procedures (cons (list number title parameters body) procedures))
      (set! current-variant outer-variant))))

(define (find-point number title names)
  (let ((entry (intern (list point-marker number))))
    (unless (entry-value entry)
      (set-entry-value! entry (make-point number title names 0 '()))
      (set! points (cons (entry-value entry) points)))
    (entry-value entry)))

;;; Two walks over the arguments, which meet the code in the same order. Both visit an open object
;;; once, so sharing and cycles are part of a skeleton and survive a copy.

(define visit 0)
(define visited-count 0)
(define found-atoms '())

(define (start-walk!)
  (set! visit (+ visit 1))
  (set! visited-count 0)
  (set! found-atoms '()))

(define (visited? object) (= (object-visit object) visit))

(define (visit! object link)
  (set-object-visit! object visit)
  (set-object-link! object link)
  (set! visited-count (+ visited-count 1)))

;; A flat list of tokens.
(define (skeleton-of values)
  (start-walk!)
  (fold-left add-tokens '() values))

(define (add-tokens tokens value)
  (cond ((code? value)
         (set! found-atoms (cons (code-atom value) found-atoms))
         (cons code-marker tokens))
        ((or (pair? value) (vector? value) (string? value)) (add-structure tokens value))
        ((not (object? value)) (cons value tokens))
        ((object-closed? value)
         (set! visited-count (+ visited-count (object-depth value)))
         (cons (canonical value) tokens))
        ((visited? value) (cons (object-link value) (cons again-marker tokens)))
        (else
         (visit! value visited-count)
         (let ((slots (object-slots value)))
           (do ((position 1 (+ position 1))
                (tokens (cons (object-tag value) (cons object-marker tokens))
                        (add-tokens tokens (vector-ref slots position))))
               ((= position (vector-length slots)) tokens))))))

;; `eq?` can tell one structure passed twice from two that are equal. Looking back only a little
;; way keeps a wide key linear.
(define (add-structure tokens value)
  (let look ((earlier tokens) (distance 0))
    (cond ((or (null? earlier) (= distance 24)) (cons value tokens))
          ((eq? (car earlier) value) (cons value (cons distance (cons again-marker tokens))))
          (else (look (cdr earlier) (+ distance 1))))))

;; The arguments as the variant's body sees them, with a fresh parameter for each piece of code.
(define (copy-arguments names arguments)
  (start-walk!)
  (map (lambda (name value) (if (code? value) (add-parameter! name) (copy-value value)))
       names
       arguments))

(define (copy-value value)
  (cond ((code? value) (add-parameter! (code-name value)))
        ((or (not (object? value)) (object-closed? value)) value)
        ((visited? value) (object-link value))
        (else
         (let* ((slots (object-slots value))
                (copy (make-object (object-tag value) (make-vector (vector-length slots) #f)
                                   #f current-block 0 #f)))
           (visit! value copy)
           (do ((position 1 (+ position 1)))
               ((= position (vector-length slots)) copy)
             (vector-set! (object-slots copy)
                          position
                          (copy-value (vector-ref slots position))))))))

(define (add-parameter! name)
  (let ((code (fresh-variable! name)))
    (set! found-atoms (cons (code-atom code) found-atoms))
    code))
