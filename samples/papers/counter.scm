;;; Objects as closures, from section 1.1 of Thiemann and Dussart, "Partial Evaluation for
;;; Higher-Order Languages with State".
;;;
;;;   futamura specialize counter.scm 21
;;;
;;; The methods share an assigned variable. The specializer performs the assignments itself, so
;;; the object and its variable vanish, whether or not the number in it is known.

(define-data class (object setter getter adder))

(define (main start)
  (let ((counter (make-counter)))
    ((setter counter) start)
    ((adder counter) ((getter counter)))
    ((getter counter))))

(define (make-counter)
  (let ((count 0))
    (object (lambda (value) (set! count value))
            (lambda () count)
            (lambda (amount) (set! count (+ count amount))))))

;; specialize: 21
;; tokens: 3
;; $
;; > 42

;; specialize: _
;; absent: object lambda make-cell set!
;; tokens: 6
;; $ 8
;; > 16
