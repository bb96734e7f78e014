;;; Checks on operands. `who` is the procedure that the user called, which an error names.

(define (as-integer who value) (if (integer? value) value (%wrong-type who "an integer" value)))
(define (as-char who value) (if (char? value) value (%wrong-type who "a character" value)))
(define (as-string who value) (if (string? value) value (%wrong-type who "a string" value)))
(define (as-symbol who value) (if (symbol? value) value (%wrong-type who "a symbol" value)))
(define (as-vector who value) (if (vector? value) value (%wrong-type who "a vector" value)))
(define (as-boolean who value) (if (boolean? value) value (%wrong-type who "a boolean" value)))
(define (as-cell who value) (if (cell? value) value (%wrong-type who "a cell" value)))

(define (as-length who value)
  (if (and (integer? value) (>= value 0)) value (%wrong-type who "a length" value)))

(define (as-index who index lowest highest)
  (if (<= lowest (as-integer who index) highest) index (%out-of-range who index)))

;; In these, `more` is the rest parameter, which follows `required` operands.

(define (optional who required more default)
  (cond ((null? more) default)
        ((null? (cdr more)) (car more))
        (else (%wrong-count who required (+ required 1) (+ required (length more))))))

(define (optional-start who required more size)
  (cond ((null? more) 0)
        ((or (null? (cdr more)) (null? (cddr more))) (as-index who (car more) 0 size))
        (else (%wrong-count who required (+ required 2) (+ required (length more))))))

(define (optional-end who more start size)
  (if (and (pair? more) (pair? (cdr more))) (as-index who (cadr more) start size) size))

;; Whether `related?` holds between neighbours. Every operand is checked, even after one fails.
(define (chain? who check related? first more)
  (let loop ((left (check who first)) (more more) (holds? #t))
    (if (null? more)
        holds?
        (let ((right (check who (car more))))
          (loop right (cdr more) (and holds? (related? left right)))))))
