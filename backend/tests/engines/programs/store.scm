;;; The shape of a residual program: an opaque store, and procedures without parameters as loops.
(defprim-opaque (make-store! size) (set! store (make-vector size 0)))
(defprim-opaque (fetch location) (vector-ref store location))
(defprim-opaque (store! location value) (vector-set! store location value))

(define (main start)
  (make-store! 2)
  (store! 0 start)
  (while-1)
  (list (fetch 0) (fetch 1)))

(define (while-1)
  (when (not (= (fetch 0) 1))
    (if (= (remainder (fetch 0) 2) 0)
        (store! 0 (quotient (fetch 0) 2))
        (store! 0 (+ (* 3 (fetch 0)) 1)))
    (store! 1 (+ (fetch 1) 1))
    (while-1)))

;; $ 27
;; $ 4611686018427387903
;; $ seven
