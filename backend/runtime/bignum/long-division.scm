;;; Division of naturals: Knuth's algorithm D for short quotients or divisors, and for long ones a
;;; recursion in the manner of Burnikel and Ziegler, which costs a few multiplications.

;; With fewer limbs than this in the quotient or the divisor, the recursion gains nothing.
(define recursive-division-limbs 60)

;; A pair of the quotient and the remainder, both new.
(define (natural-divide dividend divisor)
  (let* ((width (bignum-size divisor)) (excess (- (bignum-size dividend) width)))
    (cond ((< excess 0) (cons (make-bignum 0) (natural-high dividend 0)))
          ((= width 1) (divide-by-one-limb dividend divisor))
          ((or (< width recursive-division-limbs) (< excess recursive-division-limbs))
           (divide-by-rows dividend divisor))
          ((> width (+ excess 2)) (divide-by-leading-limbs dividend divisor (- width (+ excess 2))))
          (else (divide-in-two-steps dividend divisor (quotient excess 2))))))

(define (divide-by-one-limb dividend divisor)
  (let ((times (make-bignum (bignum-size dividend))) (rest (make-bignum 1)))
    (limb-set! rest 0 (divide-by-limb! times dividend (limb-ref divisor 0)))
    (cons (trim-natural! times (bignum-size dividend)) (trim-natural! rest 1))))

;; Finds the upper limbs of the quotient, and then the lower `count`.
(define (divide-in-two-steps dividend divisor count)
  (let* ((upper (natural-divide (natural-high dividend count) divisor))
         (rest (natural-join (cdr upper) count (natural-low dividend count)))
         (lower (natural-divide rest divisor)))
    (cons (natural-join (car upper) count (car lower)) (cdr lower))))

;; Leaves out the lower `count` limbs of both. What remains of the divisor is still longer than the
;; quotient, so the estimate is right or one too large.
(define (divide-by-leading-limbs dividend divisor count)
  (let* ((estimate (natural-divide (natural-high dividend count) (natural-high divisor count)))
         (rest (natural-join (cdr estimate) count (natural-low dividend count)))
         (owed (natural-multiply (car estimate) (natural-low divisor count))))
    (if (< (natural-compare rest owed) 0)
        (cons (natural-subtract (car estimate) (integer->natural 1))
              (natural-subtract (natural-add rest divisor) owed))
        (cons (car estimate) (natural-subtract rest owed)))))

(define (divide-by-rows dividend divisor)
  (let* ((size (bignum-size dividend))
         (width (bignum-size divisor))
         (shift (%leading-zeros (limb-ref divisor (- width 1))))
         (times (make-bignum (+ (- size width) 1)))
         (rest (make-bignum (+ size 1)))
         (normalized (make-bignum width)))
    (shift-limbs-left! normalized divisor shift)
    (limb-set! rest size (shift-limbs-left! rest dividend shift))
    (subtract-rows! times rest normalized)
    (shift-limbs-right! rest width shift)
    (cons (trim-natural! times (bignum-size times)) (trim-natural! rest width))))

(define (subtract-rows! times rest divisor)
  (let* ((width (bignum-size divisor))
         (reciprocal (limb-reciprocal (limb-ref divisor (- width 1)))))
    (do ((row (- (bignum-size times) 1) (- row 1))) ((< row 0))
      (estimate-row! times row rest divisor reciprocal)
      ;; What is left above the divisor's width is 0 once the row's limb is no longer too large.
      (let correct ((above (%word- (limb-ref rest (+ row width))
                                   (subtract-multiple! rest row divisor (limb-ref times row)))))
        (unless (word-zero? above)
          (limb-set! times row (%word- (limb-ref times row) (%word 1)))
          (correct (%word+ above (add-limbs! rest rest row divisor))))))))

;; Never too small, at most two too large, and almost always right.
(define (estimate-row! times row rest divisor reciprocal)
  (let* ((width (bignum-size divisor))
         (top (+ row width))
         (leading (limb-ref divisor (- width 1))))
    (if (eq? (limb-ref rest top) leading)
        (limb-set! times row (%word -1))
        (let ((left (divide-step! times row (limb-ref rest top) (limb-ref rest (- top 1))
                                  leading reciprocal)))
          (when (%word<? left (%word*-high (limb-ref times row) (limb-ref divisor (- width 2))))
            (limb-set! times row (%word- (limb-ref times row) (%word 1))))))))
