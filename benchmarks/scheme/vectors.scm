;;; Loops over vectors: the sieve of Eratosthenes and a product of matrices.

(define (main limit size)
  (list (count-primes limit)
        (matrix-trace (matrix-product (make-matrix size 3) (make-matrix size 7)))))

(define (count-primes limit)
  (let ((composite (make-vector limit #f)))
    (let sieve ((number 2) (count 0))
      (cond ((= number limit) count)
            ((vector-ref composite number) (sieve (+ number 1) count))
            (else (do ((multiple (* number number) (+ multiple number))) ((>= multiple limit))
                    (vector-set! composite multiple #t))
                  (sieve (+ number 1) (+ count 1)))))))

(define (tabulate size item)
  (let ((items (make-vector size 0)))
    (do ((index 0 (+ index 1))) ((= index size) items)
      (vector-set! items index (item index)))))

(define (tabulate-matrix size entry)
  (tabulate size (lambda (row) (tabulate size (lambda (column) (entry row column))))))

(define (make-matrix size seed)
  (tabulate-matrix size (lambda (row column) (remainder (+ (* row seed) column) 10))))

(define (entry matrix row column) (vector-ref (vector-ref matrix row) column))

(define (matrix-product left right)
  (tabulate-matrix
   (vector-length left)
   (lambda (row column)
     (do ((index 0 (+ index 1))
          (sum 0 (+ sum (* (entry left row index) (entry right index column)))))
         ((= index (vector-length left)) sum)))))

(define (matrix-trace matrix)
  (do ((index 0 (+ index 1)) (sum 0 (+ sum (entry matrix index index))))
      ((= index (vector-length matrix)) sum)))

;; $ 5000000 350
;; > (348513 2756250)
