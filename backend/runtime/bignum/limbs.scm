;;; The inner loops of bignum arithmetic, over runs of 64-bit limbs, the least significant first.
;;;
;;; Limbs, carries and factors are raw words, which the collector must never see. So nothing in
;;; this file allocates, and its callers hold no word while they do.

(define (word-zero? word) (eq? word (%word 0)))

;; The `shift` bits that a left shift pushes out of the word. Shifting twice allows a shift of 0.
(define (bits-shifted-out word shift) (%shift-right (%shift-right word 1) (- 63 shift)))

(define (clear-limbs! target start end)
  (do ((index start (+ index 1))) ((= index end))
    (limb-set! target index (%word 0))))

(define (copy-limbs! target at source start end)
  (do ((index start (+ index 1)) (at at (+ at 1))) ((= index end))
    (limb-set! target at (limb-ref source index))))

;; Adds all of `addend` to the limbs of `source` from `start` on, into the same places of `target`.
;; Gives the carry. Only a limb of all ones passes a carry on, so few steps wait for the one before.
(define (add-limbs! target source start addend)
  (let ((size (bignum-size addend)))
    (let loop ((index 0) (at start) (carry (%word 0)))
      (if (= index size)
          carry
          (let* ((limb (limb-ref addend index))
                 (partial (%word+ (limb-ref source at) limb)))
            (limb-set! target at (%word+ partial carry))
            (loop (+ index 1) (+ at 1)
                  (if (eq? partial (%word -1)) carry (%borrow partial limb))))))))

;; Subtracts all of `subtrahend` from the first limbs of `source`, into `target`. Gives the borrow.
(define (subtract-limbs! target source subtrahend)
  (let ((size (bignum-size subtrahend)))
    (let loop ((index 0) (borrow (%word 0)))
      (if (= index size)
          borrow
          (let* ((from (limb-ref source index))
                 (limb (limb-ref subtrahend index))
                 (partial (%word- from limb)))
            (limb-set! target index (%word- partial borrow))
            (loop (+ index 1) (if (eq? from limb) borrow (%borrow from limb))))))))

;; The target has room for the carry to end in.
(define (propagate-carry! target index carry)
  (unless (word-zero? carry)
    (let ((sum (%word+ (limb-ref target index) carry)))
      (limb-set! target index sum)
      (propagate-carry! target (+ index 1) (%borrow sum carry)))))

(define (propagate-borrow! target index borrow)
  (unless (word-zero? borrow)
    (let ((limb (limb-ref target index)))
      (limb-set! target index (%word- limb borrow))
      (propagate-borrow! target (+ index 1) (%borrow limb borrow)))))

;; Puts `source` times `factor` in the first limbs of `target`, and gives the limb that is left.
(define (set-multiple! target source factor)
  (let ((size (bignum-size source)))
    (let loop ((index 0) (carry (%word 0)))
      (if (= index size)
          carry
          (let* ((limb (limb-ref source index))
                 (low (%word+ (%word* limb factor) carry)))
            (limb-set! target index low)
            (loop (+ index 1) (%word+ (%word*-high limb factor) (%borrow low carry))))))))

;; In these two the carry is added last, so that little of a step waits for the step before.

(define (add-multiple! target start source factor)
  (let ((size (bignum-size source)))
    (let loop ((index 0) (at start) (carry (%word 0)))
      (if (= index size)
          carry
          (let* ((limb (limb-ref source index))
                 (low (%word* limb factor))
                 (partial (%word+ (limb-ref target at) low))
                 (high (%word+ (%word*-high limb factor) (%borrow partial low)))
                 (sum (%word+ partial carry)))
            (limb-set! target at sum)
            (loop (+ index 1) (+ at 1) (%word+ high (%borrow sum carry))))))))

(define (subtract-multiple! target start source factor)
  (let ((size (bignum-size source)))
    (let loop ((index 0) (at start) (borrow (%word 0)))
      (if (= index size)
          borrow
          (let* ((limb (limb-ref source index))
                 (low (%word* limb factor))
                 (from (limb-ref target at))
                 (partial (%word- from low))
                 (high (%word+ (%word*-high limb factor) (%borrow from low))))
            (limb-set! target at (%word- partial borrow))
            (loop (+ index 1) (+ at 1) (%word+ high (%borrow partial borrow))))))))

;; Gives the bits that the last limb loses.
(define (shift-limbs-left! target source shift)
  (let loop ((index 0) (carried (%word 0)))
    (if (= index (bignum-size source))
        carried
        (let ((limb (limb-ref source index)))
          (limb-set! target index (%word-or (%shift-left limb shift) carried))
          (loop (+ index 1) (bits-shifted-out limb shift))))))

(define (shift-limbs-right! target size shift)
  (let loop ((index (- size 1)) (carried (%word 0)))
    (when (>= index 0)
      (let ((limb (limb-ref target index)))
        (limb-set! target index (%word-or (%shift-right limb shift) carried))
        (loop (- index 1) (%shift-left (%shift-left limb 1) (- 63 shift)))))))
