;;; Values while specializing. There are three kinds:
;;;
;;; - Plain data stands for itself, and holds only plain data.
;;; - Code is a dynamic value: a residual variable, by number, or a constant, in a list of one.
;;; - An object is a static closure, record or cell, or a pair that is not plain. Its tag is a
;;;   number for a closure, and otherwise the operator that would build it. A closed object reaches
;;;   no code and nothing with an identity.

(define-record-type code
  (make-code atom name)
  code?
  (atom code-atom)
  (name code-name))

;; Slot 0 remembers the code that the object was lifted to; its fields follow. `depth` is how
;; deep objects nest in a closed one, and #f for an open one. `visit` and `link` are scratch space.
(define-record-type object
  (make-object tag slots depth birth visit link)
  object?
  (tag object-tag)
  (slots object-slots)
  (depth object-depth)
  (birth object-birth)
  (visit object-visit set-object-visit!)
  (link object-link set-object-link!))

(define (new-object tag fields depth)
  (make-object tag (list->vector (cons #f fields)) depth current-block 0 #f))

(define (object-fields object) (cdr (vector->list (object-slots object))))

(define (plain? value) (not (or (code? value) (object? value))))

(define (object-closed? object) (object-depth object))

(define (depth-around fields depth)
  (cond ((null? fields) depth)
        ((plain? (car fields)) (depth-around (cdr fields) depth))
        ((and (object? (car fields)) (object-closed? (car fields)))
         (depth-around (cdr fields) (max depth (+ (object-depth (car fields)) 1))))
        (else #f)))

(define (tag-of value)
  (cond ((pair? value) 'cons)
        ((object? value) (object-tag value))
        (else #f)))

(defprim-dynamic (construct tag fields)
  (cond ((null? fields) (canonical (new-object tag '() 1)))
        ((and (eq? tag 'cons) (plain? (car fields)) (plain? (cadr fields)))
         (cons (car fields) (cadr fields)))
        (else (new-object tag fields (depth-around fields 1)))))

;; For an object that the program mutates or compares.
(defprim-opaque (allocate tag fields) (new-object tag fields #f))

(defprim-dynamic (has-tag? value tag)
  (if (eq? tag ':procedure) (integer? (tag-of value)) (eq? (tag-of value) tag)))

;; A value of the wrong type is left to the operator, which will word the error.
(defprim-opaque (expect value tag operator)
  (if (eq? (tag-of value) tag) value (emit-abort! operator (list value))))

(defprim-opaque (field-of value position)
  (cond ((not (pair? value)) (vector-ref (object-slots value) (+ position 1)))
        ((= position 0) (car value))
        (else (cdr value))))

;; `check` is #f, or a pair of the tag to expect and the operator that would complain.
(defprim-opaque (set-field! position check operands)
  (when (and check (not (eq? (tag-of (car operands)) (car check))))
    (emit-abort! (cdr check) operands))
  (set-slot! (car operands) (+ position 1) (cadr operands)))

;;; The trail: changes to objects older than the current block, which its end undoes.

(define-record-type change
  (make-change slots position old-value earlier)
  change?
  (slots change-slots)
  (position change-position)
  (old-value change-old-value)
  (earlier change-earlier))

(define trail #f)

(define (set-slot! object position value)
  (let ((slots (object-slots object)))
    (unless (= (object-birth object) current-block)
      (set! trail (make-change slots position (vector-ref slots position) trail)))
    (vector-set! slots position value)))

(define (undo-changes! mark)
  (unless (eq? trail mark)
    (vector-set! (change-slots trail) (change-position trail) (change-old-value trail))
    (set! trail (change-earlier trail))
    (undo-changes! mark)))
