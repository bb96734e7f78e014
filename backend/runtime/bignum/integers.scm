;;; Arithmetic on integers of any size, which compiled code calls when an operand or the result is
;;; not a fixnum. An integer in the range of fixnums is always a fixnum.

(defprim (integer-negative? integer)
  (if (fixnum? integer) (< integer 0) (bignum-negative? integer)))

(define (fixnum-magnitude fixnum)
  (if (< fixnum 0) (%word- (%word 0) (%word fixnum)) (%word fixnum)))

(define (integer->natural integer)
  (if (fixnum? integer)
      (let ((natural (make-bignum 1)))
        (limb-set! natural 0 (fixnum-magnitude integer))
        (when (= integer 0) (set-bignum-shape! natural 0 #f))
        natural)
      integer))

;; Gives the sign to the natural itself, which must be new.
(define (natural->integer! natural negative?)
  (let ((size (bignum-size natural)))
    (cond ((= size 0) 0)
          ((and (= size 1)
                (%word<? (limb-ref natural 0)
                         (if negative? (%word #x4000000000000001) (%word #x4000000000000000))))
           (signed-fixnum (limb-ref natural 0) negative?))
          (else (set-bignum-shape! natural size negative?) natural))))

(define (signed-fixnum magnitude negative?)
  (%integer (if negative? (%word- (%word 0) magnitude) magnitude)))

(define (integer-add left right) (add-with-sign left right (integer-negative? right)))
(define (integer-subtract left right) (add-with-sign left right (not (integer-negative? right))))

;; Adds to `left` the magnitude of `right`, with this sign.
(define (add-with-sign left right right-negative?)
  (let ((left-negative? (integer-negative? left))
        (left (integer->natural left))
        (right (integer->natural right)))
    (cond ((eq? left-negative? right-negative?)
           (natural->integer! (natural-add left right) left-negative?))
          ((< (natural-compare left right) 0)
           (natural->integer! (natural-subtract right left) right-negative?))
          (else (natural->integer! (natural-subtract left right) left-negative?)))))

(define (signs-differ? left right) (not (eq? (integer-negative? left) (integer-negative? right))))

(define (integer-multiply left right)
  (natural->integer! (cond ((fixnum? right) (multiply-by-fixnum (integer->natural left) right))
                           ((fixnum? left) (multiply-by-fixnum right left))
                           (else (natural-multiply left right)))
                     (signs-differ? left right)))

(define (multiply-by-fixnum natural fixnum)
  (let* ((size (bignum-size natural)) (product (make-bignum (+ size 1))))
    (limb-set! product size (set-multiple! product natural (fixnum-magnitude fixnum)))
    (trim-natural! product (+ size 1))))

(define (divide-magnitudes dividend divisor)
  (natural-divide (integer->natural dividend) (integer->natural divisor)))

(define (integer-quotient dividend divisor)
  (natural->integer! (car (divide-magnitudes dividend divisor)) (signs-differ? dividend divisor)))

(define (integer-remainder dividend divisor)
  (let ((negative? (integer-negative? dividend)))
    (cond ((and (fixnum? divisor) (not (fixnum? dividend)))
           (signed-fixnum (remainder-by-limb dividend (fixnum-magnitude divisor)) negative?))
          ((and (not (fixnum? divisor)) (power-of-two? divisor))
           (natural->integer! (low-bits (integer->natural dividend) divisor) negative?))
          (else (natural->integer! (cdr (divide-magnitudes dividend divisor)) negative?)))))

;; Programs imitate machine words with remainders by powers of two, which need no division.
(define (power-of-two? natural)
  (let loop ((index 0))
    (let ((limb (limb-ref natural index)))
      (if (word-zero? limb)
          (loop (+ index 1))
          (and (= (+ index 1) (bignum-size natural))
               (word-zero? (%word-and limb (%word- limb (%word 1)))))))))

(define (low-bits natural power)
  (let ((top (- (bignum-size power) 1)) (low (natural-low natural (bignum-size power))))
    (when (> (bignum-size low) top)
      (limb-set! low top (%word-and (limb-ref low top) (%word- (limb-ref power top) (%word 1)))))
    (trim-natural! low (bignum-size low))))

;; -1, 0 or 1, as `left` is less than, equal to or greater than `right`.
(define (integer-compare left right)
  (cond ((and (fixnum? left) (fixnum? right))
         (cond ((< left right) -1) ((= left right) 0) (else 1)))
        ((fixnum? left) (if (bignum-negative? right) 1 -1))
        ((or (fixnum? right) (signs-differ? left right)) (if (bignum-negative? left) -1 1))
        ((bignum-negative? left) (natural-compare right left))
        (else (natural-compare left right))))

(define (integer-bit-length integer)
  (if (fixnum? integer)
      (- 64 (%leading-zeros (fixnum-magnitude integer)))
      (let ((size (bignum-size integer)))
        (- (* 64 size) (%leading-zeros (limb-ref integer (- size 1)))))))
