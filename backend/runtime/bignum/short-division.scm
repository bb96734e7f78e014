;;; Division by one limb. All operands but the bignums are raw words, and nothing here allocates.
;;;
;;; A divisor is normalized if its top bit is set. The machine divides only one word by another, so
;;; long runs multiply by a reciprocal: Möller and Granlund, "Improved division by invariant
;;; integers".

;; (2^128 - 1) / divisor - 2^64 for a normalized divisor, by Newton's method from 11 good bits.
(define (limb-reciprocal divisor)
  (let* ((top-40 (%word+ (%shift-right divisor 24) (%word 1)))
         (odd (%word-and divisor (%word 1)))
         (bits-11 (%word-quotient (%word #x7fd00) (%shift-right divisor 55)))
         (bits-21 (%word- (%word- (%shift-left bits-11 11) (%word 1))
                          (%shift-right (%word* (%word* bits-11 bits-11) top-40) 40)))
         (error-21 (%word- (%word #x1000000000000000) (%word* bits-21 top-40)))
         (bits-34 (%word+ (%shift-left bits-21 13) (%shift-right (%word* bits-21 error-21) 47)))
         (error-34 (%word- (%word* (%shift-right bits-34 1) odd)
                           (%word* bits-34 (%word+ (%shift-right divisor 1) odd))))
         (near (%word+ (%shift-left bits-34 31) (%shift-right (%word*-high bits-34 error-34) 1)))
         (carry (%borrow (%word+ (%word* near divisor) divisor) divisor)))
    (%word- near (%word+ (%word+ (%word*-high near divisor) divisor) carry))))

;; Divides the two words `high` and `low` by a normalized divisor that is above `high`. Stores the
;; quotient, if there is a target, and gives the remainder.
(defprim (divide-step! target index high low divisor reciprocal)
  (let* ((fraction (%word+ (%word* reciprocal high) low))
         (guess (%word+ (%word+ (%word*-high reciprocal high) (%word+ high (%word 1)))
                        (%borrow fraction low)))
         (rest (%word- low (%word* guess divisor)))
         ;; The guess is too large about half of the time, which no branch predictor could follow.
         (too-large (%word- (%word 0) (%borrow fraction rest)))
         (guess (%word+ guess too-large))
         (rest (%word+ rest (%word-and too-large divisor))))
    (if (%word<? rest divisor)
        (begin (when target (limb-set! target index guess)) rest)
        (begin (when target (limb-set! target index (%word+ guess (%word 1))))
               (%word- rest divisor)))))

;; The remainder of two words by any divisor.
(define (wide-remainder high low divisor)
  (let* ((shift (%leading-zeros divisor))
         (high (if (%word<? high divisor) high (%word-remainder high divisor)))
         (divisor (%shift-left divisor shift)))
    (%shift-right (divide-step! #f 0
                                (%word-or (%shift-left high shift) (bits-shifted-out low shift))
                                (%shift-left low shift) divisor (limb-reciprocal divisor))
                  shift)))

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
