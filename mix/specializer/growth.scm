;;; Finding the value that grows, from the arguments of a point's variants.
;;;
;;; A bounded value, such as a program counter, soon repeats itself. One that grows is still taking
;;; new values in the later half of the variants. A column is one value from each, oldest first.

(define (describe-growth point)
  (let* ((samples (reverse (point-samples point)))
         (position (most-novel (length (point-names point))
                               (lambda (position)
                                 (map (lambda (arguments) (list-ref arguments position)) samples))))
         (column (map (lambda (arguments) (list-ref arguments position)) samples)))
    (let descend ((column column) (path '()) (depth 0))
      (let ((latest (car (last-pair column))))
        (if (and (< depth 8) (keeps-its-shape? (later-half column)))
            (let* ((alike (filter (lambda (value) (eq? (tag-of value) (tag-of latest))) column))
                   (fields (lambda (field) (map (lambda (value) (field-of value field)) alike)))
                   (field (most-novel (field-count latest) fields))
                   (along-list? (and (= field 1)
                                     (< (spine-length (field-of latest 1)) (spine-length latest)))))
              (descend (fields field) (cons field path) (if along-list? depth (+ depth 1))))
            (list 'growth
                  (point-number point)
                  (point-title point)
                  (list-ref (point-names point) position)
                  position
                  (reverse path)
                  (and (plain? latest) (plain? (list-ref (car (point-samples point)) position)))
                  (map sketch (reverse (first-few (reverse column) 3)))))))))

(define (field-count value)
  (if (pair? value) 2 (- (vector-length (object-slots value)) 1)))

(define (later-half column) (list-tail column (quotient (length column) 2)))

;; Then what grows is inside.
(define (keeps-its-shape? values)
  (let ((tag (tag-of (car values))) (size (spine-length (car values))))
    (and tag
         (<= 1 (field-count (car values)) 100)
         (let all ((values values))
           (or (null? values)
               (and (eq? (tag-of (car values)) tag)
                    (= (spine-length (car values)) size)
                    (all (cdr values))))))))

;; Only objects can form a cycle, and then there are no more of them than a variant may hold.
(define (spine-length value)
  (do ((value value (field-of value 1)) (count 0 (+ count 1)))
      ((not (or (pair? value) (and (eq? (tag-of value) 'cons) (< count (* 4 width-limit)))))
       count)))

;; Which of `count` columns has the most new values. A tie goes to the one with the most values in
;; all, and then to the one that gained most in size.
(define (most-novel count column-at)
  (let next ((position 0) (best 0) (best-score '(-1)))
    (if (= position count)
        best
        (let ((score (score-of (column-at position))))
          (if (outranks? score best-score)
              (next (+ position 1) position score)
              (next (+ position 1) best best-score))))))

(define (outranks? score other)
  (and (pair? score)
       (or (> (car score) (car other))
           (and (= (car score) (car other)) (outranks? (cdr score) (cdr other))))))

(define column-count 0)

(define (score-of column)
  (set! column-count (+ column-count 1))
  (let next ((values column) (early (quotient (length column) 2)) (late-new 0) (all-new 0))
    (if (null? values)
        (list late-new all-new (- (weight-of (car (last-pair column))) (weight-of (car column))))
        (let* ((entry (intern (cons again-marker (skeleton-of (list (car values))))))
               (new (if (eqv? (entry-value entry) column-count) 0 1)))
          (set-entry-value! entry column-count)
          (next (cdr values) (- early 1) (if (> early 0) 0 (+ late-new new)) (+ all-new new))))))

;; A rough size, which stops counting before sharing or a cycle can make it slow.
(define (weight-of value)
  (let weigh ((value value) (weight 0))
    (cond ((> weight 10000) weight)
          ((tag-of value)
           (do ((field 0 (+ field 1))
                (weight (+ weight 1) (weigh (field-of value field) weight)))
               ((= field (field-count value)) weight)))
          (else (+ weight (size-of value))))))

;;; Sketches: small plain pictures of values, for messages.

(define (sketch value)
  (let draw ((value value) (depth 0))
    (cond ((code? value) '_)
          ((integer? (tag-of value)) '<procedure>)
          ((and (> depth 2) (or (tag-of value) (vector? value))) '...)
          ((eq? (tag-of value) 'cons)
           (let items ((value value) (count 0))
             (cond ((not (eq? (tag-of value) 'cons)) (draw value depth))
                   ((= count 4) (list '...))
                   (else (cons (draw (field-of value 0) (+ depth 1))
                               (items (field-of value 1) (+ count 1)))))))
          ((object? value)
           (cons (object-tag value)
                 (map (lambda (field) (draw field (+ depth 1)))
                      (first-few (object-fields value) 4))))
          ((and (integer? value) (> (size-of value) 100)) (measure (size-of value) "bits"))
          ((and (string? value) (> (size-of value) 30)) (measure (size-of value) "characters"))
          ((vector? value) (measure (size-of value) "elements"))
          (else value))))

(define (measure count unit)
  (string->symbol (string-append "<" (number->string count) "-" unit ">")))

(define (first-few items count)
  (if (or (null? items) (= count 0)) '() (cons (car items) (first-few (cdr items) (- count 1)))))
