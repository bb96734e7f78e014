;;; What comparing and printing need in order to end on cyclic data.
;;;
;;; A node is a pair or a vector with items. A walk that never ends goes down a path that repeats,
;;; which Brent's method notices at little cost: carry a `landmark`, the node seen when the depth
;;; last reached a power of two, and watch for it. Only then do the slow walks run.
;;;
;;; Objects move, so there is no table of nodes. A slow walk marks a node by putting a record in its
;;; first field, and puts every field back before it returns.

(define (node? value)
  (or (pair? value) (and (vector? value) (> (vector-length value) 0))))

(define (cyclic? value)
  (let walk ((value value) (landmark #f) (depth 1) (next-landmark 16))
    (cond ((not (node? value)) #f)
          ((eq? value landmark) #t)
          (else
           (let ((landmark (if (= depth next-landmark) value landmark))
                 (next-landmark (if (= depth next-landmark) (* depth 2) next-landmark))
                 (depth (+ depth 1)))
             (cond ((vector? value)
                    (let items ((index 0))
                      (let ((item (vector-ref value index)))
                        (if (= (+ index 1) (vector-length value))
                            (walk item landmark depth next-landmark)
                            (or (walk item landmark depth next-landmark) (items (+ index 1)))))))
                   ((not (node? (car value))) (walk (cdr value) landmark depth next-landmark))
                   ((not (node? (cdr value))) (walk (car value) landmark depth next-landmark))
                   (else (or (walk (car value) landmark depth next-landmark)
                             (walk (cdr value) landmark depth next-landmark)))))))))

(define-record-type mark
  (make-mark hidden note)
  mark?
  (hidden mark-hidden)
  (note mark-note set-mark-note!))

(define (node-size node) (if (pair? node) 2 (vector-length node)))

;; A field's own value, whether or not a mark hides it.
(define (node-field node index)
  (let ((field (cond ((vector? node) (vector-ref node index))
                     ((= index 0) (car node))
                     (else (cdr node)))))
    (if (mark? field) (mark-hidden field) field)))

(define (node-mark node)
  (let ((first (if (pair? node) (car node) (vector-ref node 0))))
    (and (mark? first) first)))

(define (set-first-field! node value)
  (if (pair? node) (set-car! node value) (vector-set! node 0 value)))

(define (mark! node note)
  (set-first-field! node (make-mark (node-field node 0) note)))

(define (unmark-all! nodes)
  (when (pair? nodes)
    (set-first-field! (car nodes) (node-field (car nodes) 0))
    (unmark-all! (cdr nodes))))
