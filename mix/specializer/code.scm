;;; Residual code. Each dynamic computation becomes one step of the current block and is known from
;;; then on by its variable, so none is duplicated, discarded or reordered.
;;;
;;;   block ::= (atom step ...)                          the result, then the steps, newest first
;;;   step  ::= (variable operator atom ...) | (variable :if atom block block)
;;;           | (variable :lambda (variable ...) rest? block)
;;;   atom  ::= variable | (datum)
;;;
;;; Besides the subject's operators there are :call, :variant, :fail and :procedure.

(define steps '())
(define variable-count 0)
(define block-count 0)
(define current-block 0)
(define aborting? #f)

;; Pairs of a variable and the source name that it deserves.
(define hints '())

(define (next-variable!)
  (set! variable-count (+ variable-count 1))
  variable-count)

(defprim-opaque (fresh-variable! name)
  (let ((variable (next-variable!)))
    (when name (set! hints (cons (cons variable name) hints)))
    (make-code variable name)))

;; A variable keeps its first name. The newest goes to a parameter that the code is passed to.
(defprim-opaque (name-code! name code)
  (when (and (not (code-name code)) (integer? (code-atom code)))
    (set! hints (cons (cons (code-atom code) name) hints)))
  (make-code (code-atom code) name))

(define (add-step! action)
  (let ((variable (next-variable!)))
    (set! steps (cons (cons variable action) steps))
    (count-step!)
    (make-code variable #f)))

(defprim-opaque (emit! operator operands) (add-step! (cons operator (atoms-of operands))))

(defprim-abort (emit-abort! operator operands)
  (emit! operator operands)
  (set! aborting? #t)
  (leave-block))

(defprim-opaque (emit-if! test consequent alternative)
  (add-step! (list ':if (atom-of test) (residual-block consequent) (residual-block alternative))))

(defprim-opaque (emit-lambda! parameters rest? body)
  (add-step! (list ':lambda (atoms-of parameters) rest? (residual-block body))))

;; A static error ends only its block, with code that fails if the block is ever run.
(define (residual-block compute)
  (let ((outer-steps steps) (outer-block current-block) (mark trail))
    (set! steps '())
    (set! block-count (+ block-count 1))
    (set! current-block block-count)
    (let* ((result (%catch (lambda () (atom-of (compute))) recover))
           (block (cons result steps)))
      (undo-changes! mark)
      (set! steps outer-steps)
      (set! current-block outer-block)
      block)))

(define (leave-block) (%fail #f ""))

(define (recover message)
  (cond (runaway (leave-block))
        (aborting? (set! aborting? #f) (caar steps))
        (else (code-atom (emit! ':fail (list message))))))

;;; Lifting: the code for a static value.

(defprim-opaque (lift value)
  (cond ((code? value) value)
        ((object? value) (make-code (object-atom value) #f))
        (else (make-code (list value) #f))))

(define (atom-of value) (code-atom (if (code? value) value (lift value))))

(define (atoms-of values)
  (if (null? values) '() (cons (atom-of (car values)) (atoms-of (cdr values)))))

;; An object is built once in each residual procedure. Closures and cycles get here only as the
;; operands of an error, where a stand-in prints well enough.
(define (object-atom object)
  (let ((known (vector-ref (object-slots object) 0)))
    (cond ((and known (= (car known) current-variant)) (cdr known))
          ((integer? (object-tag object)) (code-atom (emit! ':procedure '())))
          (else
           (set-slot! object 0 (cons current-variant (list '...)))
           (let ((atom (code-atom (emit! (object-tag object) (object-fields object)))))
             (set-slot! object 0 (cons current-variant atom))
             atom)))))
