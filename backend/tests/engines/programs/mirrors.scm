;;; Loops that update the slots of objects which may be one, too short, or something else.
(define-record-type counter (make-counter count) counter? (count counter-count set-counter-count!))

(define (churn! a b)
  (do ((i 0 (+ i 1))) ((= i 5) (list a b))
    (vector-set! a 0 (+ (vector-ref a 0) (vector-ref b 1)))
    (vector-set! b 0 (+ (vector-ref a 0) (vector-ref b 0)))
    (vector-set! a 2 (cons i (vector-ref a 2)))))

(define (count! first second)
  (do ((i 0 (+ i 1))) ((= i 5) (map counter-count (list first second)))
    (set-counter-count! first (+ (counter-count first) (counter-count second)))
    (set-counter-count! second (* 2 (counter-count second)))))

(define (fill-between! items)
  (do ((i 0 (+ i 1))) ((= i 5) items)
    (vector-set! items 0 (+ (vector-ref items 0) (vector-ref items 0) 1))
    (when (= i 2) (vector-fill! items 10))))

(define (main)
  (let ((shared (vector 1 2 '())) (short (vector 1 2)) (counter (make-counter 1)))
    (list (churn! (vector 1 2 '()) (vector 3 4))
          (churn! shared shared)
          (%catch (lambda () (churn! short (vector 3 4))) (lambda (message) (list message short)))
          (%catch (lambda () (churn! shared 5)) list)
          (count! (make-counter 1) (make-counter 2))
          (count! counter counter)
          (%catch (lambda () (count! counter (make-cell 1))) list)
          (fill-between! (vector 0 0)))))

;; $
