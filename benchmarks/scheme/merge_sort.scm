;;; Sorts a list with a comparison that is passed in: allocation, deep recursion and live data.

(define (main size)
  (checksum (merge-sort (lambda (a b) (< a b)) (random-list size 1) size)))

(define (random-list size seed)
  (if (= size 0) '() (cons seed (random-list (- size 1) (remainder (* seed 48271) 2147483647)))))

;; Sorts the first `size` items.
(define (merge-sort less? items size)
  (if (= size 1)
      (list (car items))
      (let ((half (quotient size 2)))
        (merge-lists less?
                     (merge-sort less? items half)
                     (merge-sort less? (list-tail items half) (- size half))))))

(define (merge-lists less? left right)
  (cond ((null? left) right)
        ((null? right) left)
        ((less? (car right) (car left)) (cons (car right) (merge-lists less? left (cdr right))))
        (else (cons (car left) (merge-lists less? (cdr left) right)))))

(define (checksum items)
  (fold-left (lambda (sum item) (remainder (+ (* sum 31) item) 1000000007)) 0 items))

;; $ 500000
;; > 692088880
