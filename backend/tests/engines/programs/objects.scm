;;; Every kind of object, of odd and even sizes, is moved by the collector and mutated once old.
(define-record-type triple (make-triple a b) triple? (a triple-a set-triple-a!) (b triple-b))
(define-record-type empty (make-empty) empty?)

(define (sample n)
  (list (make-vector n (list n))
        (make-string n #\λ)
        (expt 7 (* n 20))
        (string->symbol (number->string n))
        (integer->char (+ 65536 (* n 4096)))
        (make-cell (list n))
        (make-triple (make-empty) n)
        (lambda () n)))

(define (show value)
  (cond ((cell? value) (cell-ref value))
        ((triple? value) (list (empty? (triple-a value)) (triple-b value)))
        ((procedure? value) (value))
        (else value)))

(define (main count)
  (let ((table (make-vector count #f)) (constant '(first)) (large (make-vector 70000 (list 0))))
    (do ((n 0 (+ n 1))) ((= n count))
      (vector-set! table n (sample n))
      (vector-set! large n (list n))
      (set-cdr! constant (cons n (cdr constant))))
    (list (vector-map (lambda (values) (map show values)) table)
          constant
          (vector-ref large 3)
          (vector-ref large 69999)
          (eq? (string->symbol "first") (car constant))
          (eq? (string->symbol "2") (list-ref (vector-ref table 2) 3)))))

;; $ 20
