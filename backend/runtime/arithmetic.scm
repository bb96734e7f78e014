;;; Arithmetic on any values, for the cases that generated code does not handle itself. Cold code
;;; comes here with small integers too, so those are tried first. `who` is for an error to name.

(defprim (both-small? a b) (fixnum? (%word-or a b)))
(defprim (sign-set? word) (%word<? (%word #x7fffffffffffffff) word))

(defprim (check-integers who a b)
  (as-integer who a)
  (as-integer who b))

;; A sum has overflowed if its sign differs from those of both terms.
(define (generic-add a b who)
  (let ((sum (%word+ a b)))
    (if (and (both-small? a b) (not (sign-set? (%word-and (%word-xor sum a) (%word-xor sum b)))))
        sum
        (begin (check-integers who a b) (integer-add a b)))))

(define (generic-subtract a b who)
  (let ((difference (%word- a b)))
    (if (and (both-small? a b)
             (not (sign-set? (%word-and (%word-xor a b) (%word-xor a difference)))))
        difference
        (begin (check-integers who a b) (integer-subtract a b)))))

(defprim (half-size? n) (< -2147483648 n 2147483648))

(define (generic-multiply a b who)
  (if (and (both-small? a b) (half-size? a) (half-size? b))
      (* a b)
      (begin (check-integers who a b) (integer-multiply a b))))

(defprim (check-division who a b)
  (check-integers who a b)
  (when (eq? b 0) (%division-by-zero who)))

(define (generic-quotient a b who)
  (if (and (both-small? a b) (> b 0))
      (quotient a b)
      (begin (check-division who a b) (integer-quotient a b))))

(define (generic-remainder a b who)
  (if (and (both-small? a b) (> b 0))
      (remainder a b)
      (begin (check-division who a b) (integer-remainder a b))))

(define (generic-modulo a b who)
  (let ((rest (generic-remainder a b who)))
    (if (or (eq? rest 0) (eq? (integer-negative? rest) (integer-negative? b)))
        rest
        (generic-add rest b who))))

;; -1, 0 or 1.
(define (generic-compare a b who)
  (cond ((not (both-small? a b)) (check-integers who a b) (integer-compare a b))
        ((< a b) -1)
        ((= a b) 0)
        (else 1)))

(define (same-bignum? number other) (and (bignum? other) (= 0 (integer-compare number other))))

(define (primitive:%bit-length number) (integer-bit-length (as-integer '%bit-length number)))

(define (primitive:number->string number radix)
  (as-integer 'number->string number)
  (unless (and (fixnum? radix) (<= 2 radix 36)) (%wrong-type 'number->string "a radix" radix))
  (integer->string number radix))
