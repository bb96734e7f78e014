;;; Vectors that are objects, because they are mutated or hold more than plain data.

;; Operands that the operator would refuse are left to it, to word the error. `kind` says what sort
;; of object a new vector is.
(defprim-opaque (vector-operation! operator kind operands)
  (define (refuse) (emit-abort! operator operands))
  (define (checked-index)
    (let ((index (cadr operands)))
      (if (and (integer? index) (<= 0 index (- (item-count (car operands)) 1))) index (refuse))))
  (case operator
    ((vector) (new-vector kind operands))
    ((make-vector)
     (if (and (integer? (car operands)) (>= (car operands) 0))
         (new-vector kind (make-list (car operands) (cadr operands)))
         (refuse)))
    ((list->vector)
     (new-vector kind
                 (let items ((rest (car operands)))
                   (cond ((eq? (tag-of rest) 'cons)
                          (cons (field-of rest 0) (items (field-of rest 1))))
                         ((null? rest) '())
                         (else (refuse))))))
    (else
     (let ((is-object? (eq? (tag-of (car operands)) 'vector)))
       (cond ((eq? operator 'vector?) (or is-object? (vector? (car operands))))
             ((not (or is-object? (vector? (car operands)))) (refuse))
             ((eq? operator 'vector-length) (item-count (car operands)))
             ((eq? operator 'vector-set!)
              (set-slot! (car operands) (+ (checked-index) 1) (caddr operands)))
             (is-object? (field-of (car operands) (checked-index)))
             (else (vector-ref (car operands) (checked-index))))))))

(define (item-count items) (if (vector? items) (vector-length items) (field-count items)))

;; A table is finished before any point reaches it, so points can take it by identity.
(define (new-vector kind items)
  (case kind
    ((construct) (construct 'vector items))
    ((allocate) (allocate 'vector items))
    (else
     (let ((table (new-object 'vector items 1)))
       (set-object-visit! table variable-count)
       (set-object-link! table table)
       table))))
