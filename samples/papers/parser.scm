;;; A general parser, which specializing to a grammar turns into a recursive-descent parser for it:
;;; the experiment of section 4.4 of Sestoft, "The Structure of a Self-Applicable Partial
;;; Evaluator".
;;;
;;;   futamura specialize parser.scm @@arithmetic.grammar _
;;;
;;;   grammar ::= ((name item) ...)          the first rule is the start
;;;   item    ::= name | character | (range low high) | (sequence item ...) | (or item ...)
;;;             | (many item)
;;;
;;; As in a parsing expression grammar, the first alternative that matches is taken, and `many`
;;; takes all that it can. No rule may be left recursive.

;; Whether the whole text is in the grammar's language.
(define (main grammar text)
  (eqv? (parse-item (caar grammar) grammar text 0) (string-length text)))

;; The index after the item that starts at `index`, or #f.
(define (parse-item item grammar text index)
  (cond ((symbol? item) (parse-item (cadr (assq item grammar)) grammar text index))
        ((char? item) (parse-character item item text index))
        (else (case (car item)
                ((range) (parse-character (cadr item) (caddr item) text index))
                ((sequence) (parse-sequence (cdr item) grammar text index))
                ((or) (parse-choice (cdr item) grammar text index))
                ((many) (parse-many (cadr item) grammar text index))
                (else (error "unknown kind of item:" item))))))

(define (parse-character low high text index)
  (and (< index (string-length text))
       (char<=? low (string-ref text index) high)
       (+ index 1)))

(define (parse-sequence items grammar text index)
  (if (null? items)
      index
      (let ((next (parse-item (car items) grammar text index)))
        (and next (parse-sequence (cdr items) grammar text next)))))

(define (parse-choice items grammar text index)
  (and (pair? items)
       (or (parse-item (car items) grammar text index)
           (parse-choice (cdr items) grammar text index))))

(define (parse-many item grammar text index)
  (let ((next (parse-item item grammar text index)))
    (if next (parse-many item grammar text next) index)))

;; specialize: @@arithmetic.grammar _
;; absent: assq car cdr symbol? sequence many range factor
;; $ '"1+(20*3-4)/5"'
;; > #t
;; $ '"1+(2*3"'
;; > #f
;; $ '""'
;; > #f
