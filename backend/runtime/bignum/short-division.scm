;;; Division by one limb. All operands but the bignums are raw words, and nothing here allocates.
;;;
;;; A divisor is normalized if its top bit is set. The machine divides only one word by another, so
;;; long runs multiply by a reciprocal: Möller and Granlund, "Improved division by invariant
;;; integers".

;; The quotient of the two words `high` and `low` by a normalized divisor that is above `high`.
(define (wide-quotient high low divisor)
  (let* ((upper (half-quotient high (%shift-right low 32) divisor))
         (rest (%word- (%word-or (%shift-left high 32) (%shift-right low 32))
                       (%word* upper divisor))))
    (%word-or (%shift-left upper 32) (half-quotient rest (low-half low) divisor))))

(define (low-half word) (%word-and word (%word #xffffffff)))

;; One step of long division in digits of 32 bits: `high` is two digits and `next` is one.
(define (half-quotient high next divisor)
  (let* ((leading (%shift-right divisor 32)) (guess (%word-quotient high leading)))
    (let correct ((guess guess) (rest (%word- high (%word* guess leading))))
      (if (and (eq? rest (low-half rest))
               (%word<? (%word-or (%shift-left rest 32) next) (%word* guess (low-half divisor))))
          (correct (%word- guess (%word 1)) (%word+ rest leading))
          guess))))

;; The remainder of two words by any divisor.
(define (wide-remainder high low divisor)
  (let* ((shift (%leading-zeros divisor))
         (high (if (%word<? high divisor) high (%word-remainder high divisor)))
         (times (wide-quotient (%word-or (%shift-left high shift) (bits-shifted-out low shift))
                               (%shift-left low shift)
                               (%shift-left divisor shift))))
    (%word- low (%word* times divisor))))

(define (limb-reciprocal divisor)
  (wide-quotient (%word-xor divisor (%word -1)) (%word -1) divisor))

;; Divides as `wide-quotient` does, stores the quotient and gives the remainder.
(define (divide-step! target index high low divisor reciprocal)
  (let* ((fraction (%word+ (%word* reciprocal high) low))
         (guess (%word+ (%word+ (%word*-high reciprocal high) (%word+ high (%word 1)))
                        (%borrow fraction low)))
         (rest (%word- low (%word* guess divisor)))
         ;; The guess is too large about half of the time, which no branch predictor could follow.
         (too-large (%word- (%word 0) (%borrow fraction rest)))
         (guess (%word+ guess too-large))
         (rest (%word+ rest (%word-and too-large divisor))))
    (if (%word<? rest divisor)
        (begin (limb-set! target index guess) rest)
        (begin (limb-set! target index (%word+ guess (%word 1))) (%word- rest divisor)))))

;; Puts the quotient in `target`, which may be `source`, and gives the remainder.
(define (divide-by-limb! target source divisor)
  (let* ((shift (%leading-zeros divisor))
         (divisor (%shift-left divisor shift))
         (reciprocal (limb-reciprocal divisor)))
    (let loop ((index (- (bignum-size source) 1)) (rest (%word 0)))
      (if (< index 0)
          (%shift-right rest shift)
          (let ((limb (limb-ref source index)))
            (loop (- index 1)
                  (divide-step! target index (%word-or rest (bits-shifted-out limb shift))
                                (%shift-left limb shift) divisor reciprocal)))))))

;; The remainder alone, by a divisor below 2^63.
(define (remainder-by-limb source divisor)
  (let ((size (bignum-size source)))
    (cond ((= size 1) (%word-remainder (limb-ref source 0) divisor))
          ((= size 2) (wide-remainder (limb-ref source 1) (limb-ref source 0) divisor))
          (else (fold-remainder source divisor)))))

;; Keeps two words that are congruent to the limbs seen so far. The next limb moves them up a place,
;; which is to multiply them by the remainders of 2^128 and 2^64.
(define (fold-remainder source divisor)
  (let* ((low-weight (%word-remainder (%word- (%word 0) divisor) divisor))
         (high-weight (wide-remainder low-weight (%word 0) divisor)))
    (let loop ((index (- (bignum-size source) 1)) (high (%word 0)) (low (%word 0)))
      (if (< index 0)
          (wide-remainder high low divisor)
          (let* ((limb (limb-ref source index))
                 (partial (%word+ (%word* low low-weight) limb))
                 (sum (%word+ (%word* high high-weight) partial)))
            (loop (- index 1)
                  (%word+ (%word+ (%word+ (%word*-high low low-weight) (%borrow partial limb))
                                  (%word*-high high high-weight))
                          (%borrow sum partial))
                  sum))))))
