;;; Sums and products of naturals.
;;;
;;; A natural is a bignum whose sign is ignored and whose top limb is not zero; zero has no limbs.
;;; It may be as small as a fixnum. No operand is changed, and every result is a new object.

;; Below this many limbs, Karatsuba's extra sums and copies cost more than they save.
(define karatsuba-limbs 40)

;; Makes a natural of the first `size` limbs.
(define (trim-natural! limbs size)
  (if (and (> size 0) (word-zero? (limb-ref limbs (- size 1))))
      (trim-natural! limbs (- size 1))
      (begin (set-bignum-shape! limbs size #f) limbs)))

(define (natural-part natural start end)
  (let ((part (make-bignum (- end start))))
    (copy-limbs! part 0 natural start end)
    (trim-natural! part (- end start))))

(define (natural-low natural count)
  (natural-part natural 0 (if (< count (bignum-size natural)) count (bignum-size natural))))

(define (natural-high natural count) (natural-part natural count (bignum-size natural)))

;; `high` moved up by `count` limbs, plus `low`, which has no more than that many.
(define (natural-join high count low)
  (let* ((size (+ count (bignum-size high))) (joined (make-bignum size)))
    (copy-limbs! joined 0 low 0 (bignum-size low))
    (clear-limbs! joined (bignum-size low) count)
    (copy-limbs! joined count high 0 (bignum-size high))
    (trim-natural! joined size)))

(define (natural-compare left right)
  (cond ((< (bignum-size left) (bignum-size right)) -1)
        ((> (bignum-size left) (bignum-size right)) 1)
        (else (let loop ((index (- (bignum-size left) 1)))
                (cond ((< index 0) 0)
                      ((eq? (limb-ref left index) (limb-ref right index)) (loop (- index 1)))
                      ((%word<? (limb-ref left index) (limb-ref right index)) -1)
                      (else 1))))))

(define (natural-add long short)
  (if (< (bignum-size long) (bignum-size short))
      (natural-add short long)
      (let* ((size (bignum-size long)) (sum (make-bignum (+ size 1))))
        (copy-limbs! sum (bignum-size short) long (bignum-size short) size)
        (limb-set! sum size (%word 0))
        (propagate-carry! sum (bignum-size short) (add-limbs! sum long 0 short))
        (trim-natural! sum (+ size 1)))))

(define (natural-subtract larger smaller)
  (let* ((size (bignum-size larger)) (difference (make-bignum size)))
    (copy-limbs! difference (bignum-size smaller) larger (bignum-size smaller) size)
    (propagate-borrow! difference (bignum-size smaller) (subtract-limbs! difference larger smaller))
    (trim-natural! difference size)))

(define (natural-multiply long short)
  (cond ((< (bignum-size long) (bignum-size short)) (natural-multiply short long))
        ((= (bignum-size short) 0) (make-bignum 0))
        ((< (bignum-size short) karatsuba-limbs) (multiply-by-rows long short))
        (else (multiply-by-halves long short))))

(define (multiply-by-rows long short)
  (let* ((width (bignum-size long))
         (rows (bignum-size short))
         (product (make-bignum (+ width rows))))
    (limb-set! product width (set-multiple! product long (limb-ref short 0)))
    (do ((row 1 (+ row 1))) ((= row rows) (trim-natural! product (+ width rows)))
      (limb-set! product (+ width row) (add-multiple! product row long (limb-ref short row))))))

;; Karatsuba's method: (a B + b)(c B + d) = a c B^2 + ((a + b)(c + d) - a c - b d) B + b d.
;; If `short` has no upper half, the two plain products are cheaper.
(define (multiply-by-halves long short)
  (let* ((half (quotient (+ (bignum-size long) 1) 2))
         (size (+ (bignum-size long) (bignum-size short)))
         (a (natural-high long half))
         (b (natural-low long half)))
    (if (<= (bignum-size short) half)
        (assemble-product size half (natural-multiply b short) (natural-multiply a short) #f)
        (let* ((c (natural-high short half))
               (d (natural-low short half))
               (high (natural-multiply a c))
               (low (natural-multiply b d))
               (middle (natural-multiply (natural-add a b) (natural-add c d))))
          (take-from! middle high)
          (take-from! middle low)
          (assemble-product size half low (trim-natural! middle (bignum-size middle)) high)))))

(define (take-from! target natural)
  (propagate-borrow! target (bignum-size natural) (subtract-limbs! target target natural)))

(define (assemble-product size half low middle high)
  (let ((product (make-bignum size)))
    (copy-limbs! product 0 low 0 (bignum-size low))
    (clear-limbs! product (bignum-size low) size)
    (when high (copy-limbs! product (+ half half) high 0 (bignum-size high)))
    (propagate-carry! product (+ half (bignum-size middle))
                      (add-limbs! product product half middle))
    (trim-natural! product size)))
