;;; Global variables and slots that must not be taken for constants, or for plain variables.
(define early (if (pair? (list 1)) 'set 'unset))
(define cell (make-cell 1))
(define pair-of-slots (vector 1 2))
(define short (make-vector 2 0))
(define replaced (make-vector 1 'first))
(define seen 0)

(defprim-opaque (start!) (set! late (make-vector 1 5)))
(defprim-opaque (peek) (vector-ref late 0))

(define (replace!) (set! replaced (make-vector 1 'second)) 'lost)

(define (give-up) (error "gave up at" seen))

(define (main which)
  (case which
    ((plain) (cell-set! cell (+ (cell-ref cell) (vector-ref pair-of-slots 1)))
             (list early (cell-ref cell)))
    ((range) (vector-ref short 2))
    ((unset) (peek))
    ((set) (start!) (peek))
    ((order) (vector-set! replaced 0 (replace!)) (vector-ref replaced 0))
    ((abort) (do () (#f)
               (set! seen (+ seen 1))
               (when (= seen 3) (give-up))
               (when (< seen 0) (give-up))))
    ((operands) (list seen (begin (set! seen 1) seen) seen))
    (else (%catch (lambda () (do () (#f) (set! seen (+ seen 1)) (when (= seen 5) (car seen))))
                  (lambda (message) (list seen message))))))

;; $ plain
;; $ range
;; $ unset
;; $ set
;; $ order
;; $ operands
;; $ caught
;; $ abort
