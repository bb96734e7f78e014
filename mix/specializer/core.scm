;;; The specializer: an interpreter of two-level programs, which performs the static forms and
;;; emits code for the dynamic ones, whose names begin with an underscore.
;;;
;;;   program    ::= #(definition ...)                  the first is the goal
;;;   definition ::= (title (name ...) form)
;;;
;;; The analysis has made the program first-order: a static closure is an object, and a call of one
;;; tests its tag. The other files hold all the bookkeeping, behind operators.
;;;
;;; This file is also what gets specialized in the second and third projections. There `program`,
;;; `form` and `names` are static, and so is the length of `values`. So the dispatch below
;;; disappears, and each variable of the subject program becomes a variable of its compiler.

(define (mix program inputs limits)
  (supervise limits (lambda () (enter (vector-ref program 0) inputs program))))

(define (evaluate form names values program)
  (case (car form)
    ((variable) (look-up (cadr form) names values))
    ((operator) (apply-operator (cadr form) (evaluate-all (cddr form) names values program)))
    ((constant) (cadr form))
    ((if)
     (if (evaluate (cadr form) names values program)
         (evaluate (caddr form) names values program)
         (evaluate (cadddr form) names values program)))
    ((let)
     (let ((value (named (cadr form) (evaluate (caddr form) names values program))))
       (evaluate (cadddr form) (cons (cadr form) names) (cons value values) program)))
    ((begin)
     (evaluate (cadr form) names values program)
     (evaluate (caddr form) names values program))
    ((call)
     (unfold (vector-ref program (cadr form))
             (evaluate-all (cddr form) names values program)
             program))

    ;; Data whose shape is static, whatever its parts are.
    ((field) (field-of (evaluate (caddr form) names values program) (cadr form)))
    ((is) (has-tag? (evaluate (caddr form) names values program) (cadr form)))
    ((construct) (construct (cadr form) (evaluate-all (cddr form) names values program)))
    ((allocate) (allocate (cadr form) (evaluate-all (cddr form) names values program)))
    ((expect) (expect (evaluate (cadddr form) names values program) (cadr form) (caddr form)))
    ((set-field)
     (set-field! (cadr form) (caddr form) (evaluate-all (cdddr form) names values program)))
    ((vector)
     (vector-operation! (cadr form) (caddr form) (evaluate-all (cdddr form) names values program)))

    ;; Code.
    ((lift) (lift (evaluate (cadr form) names values program)))
    ((_operator) (emit! (cadr form) (evaluate-all (cddr form) names values program)))
    ((_abort) (emit-abort! (cadr form) (evaluate-all (cddr form) names values program)))
    ((_call) (emit! ':call (evaluate-all (cdr form) names values program)))
    ((_if)
     (emit-if! (evaluate (cadr form) names values program)
               (lambda () (evaluate (caddr form) names values program))
               (lambda () (evaluate (cadddr form) names values program))))
    ((_lambda)
     (let ((parameters (fresh-variables (cadr form))))
       (emit-lambda! parameters
                     (caddr form)
                     (lambda ()
                       (evaluate (cadddr form)
                                 (append (cadr form) names)
                                 (append parameters values)
                                 program)))))
    ((_point)
     (let ((definition (vector-ref program (cadr form))))
       (call-variant! (cadr form)
                      (evaluate (caddr form) names values program)
                      (parameters-of definition)
                      (evaluate-all (cdddr form) names values program)
                      (lambda (copies) (enter definition copies program)))))
    ((name)
     (name-code! (evaluate (cadr form) names values program)
                 (evaluate (caddr form) names values program)))

    ;; Guards against a specialization that would never end.
    ((tick) (when (low-on-fuel?) (watch-call! (cadr form) (caddr form) names values)))
    ((bounded) (bounded (evaluate (cadr form) names values program)))
    (else (error "unknown two-level form:" form))))

(define (evaluate-all forms names values program)
  (if (null? forms)
      '()
      (cons (evaluate (car forms) names values program)
            (evaluate-all (cdr forms) names values program))))

(define (look-up name names values)
  (if (eq? name (car names)) (car values) (look-up name (cdr names) (cdr values))))

;; Every cycle of the subject program passes through here, so this one specialization point is
;; enough for self-application to end, and gives the compiler one procedure for each definition.
(define (unfold definition arguments program)
  (let ((values (name-all (parameters-of definition) arguments)))
    (specialization-point
     (title-of definition)
     (evaluate (body-of definition) (parameters-of definition) values program))))

(define (name-all names values)
  (if (null? names)
      '()
      (cons (named (car names) (car values)) (name-all (cdr names) (cdr values)))))

;; Like `unfold`, for arguments whose number self-application cannot see. Counting along the
;; parameters makes it static again.
(define (enter definition arguments program)
  (let ((names (parameters-of definition)))
    (evaluate (body-of definition) names (spread names arguments 0) program)))

(define (spread names arguments position)
  (if (null? names)
      '()
      (cons (named (car names) (list-ref arguments position))
            (spread (cdr names) arguments (+ position 1)))))

(define (fresh-variables names)
  (if (null? names)
      '()
      (cons (named (car names) (fresh-variable! (car names))) (fresh-variables (cdr names)))))

(defprim (title-of definition) (car definition))
(defprim (parameters-of definition) (cadr definition))
(defprim (body-of definition) (caddr definition))

;;; Three things that linking fills in.

;; The subject program's static operators, by number. In a compiler each use is a direct call.
(defprim-opaque (apply-operator number operands) (error "no such operator:" number))

;; Hints for self-application, which name a compiler's procedures and variables.
(define (specialization-point title value) value)
(define (named name value) value)
