;;; The primitives that take a varying number of operands, as values. A call of one of these names
;;; is the primitive itself, even here. The wrappers of the others are generated from their arity.

(define (+ . terms)
  (do ((terms terms (cdr terms)) (sum 0 (+ sum (car terms)))) ((null? terms) sum)))

(define (* . factors)
  (do ((factors factors (cdr factors)) (product 1 (* product (car factors))))
      ((null? factors) product)))

(define (- first . more)
  (if (null? more)
      (- first)
      (do ((more more (cdr more)) (left first (- left (car more)))) ((null? more) left))))

(define (= first . more) (chain? '= as-integer (lambda (a b) (= a b)) first more))
(define (< first . more) (chain? '< as-integer (lambda (a b) (< a b)) first more))
(define (> first . more) (chain? '> as-integer (lambda (a b) (> a b)) first more))
(define (<= first . more) (chain? '<= as-integer (lambda (a b) (<= a b)) first more))
(define (>= first . more) (chain? '>= as-integer (lambda (a b) (>= a b)) first more))

(define (char=? first . more) (chain? 'char=? as-char (lambda (a b) (char=? a b)) first more))
(define (char<? first . more) (chain? 'char<? as-char (lambda (a b) (char<? a b)) first more))
(define (char>? first . more) (chain? 'char>? as-char (lambda (a b) (char>? a b)) first more))
(define (char<=? first . more) (chain? 'char<=? as-char (lambda (a b) (char<=? a b)) first more))
(define (char>=? first . more) (chain? 'char>=? as-char (lambda (a b) (char>=? a b)) first more))

(define (list . items) items)
(define (vector . items) (list->vector items))

(define (make-vector size . more) (make-vector size (optional 'make-vector 1 more 0)))
(define (make-string size . more) (make-string size (optional 'make-string 1 more #\space)))
(define (number->string number . more)
  (number->string number (optional 'number->string 1 more 10)))

(define (apply procedure first . more)
  (apply procedure
         (let spread ((first first) (more more))
           (if (null? more) first (cons first (spread (car more) (cdr more)))))))
