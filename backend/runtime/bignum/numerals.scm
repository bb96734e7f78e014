;;; From integers to their digits. A long number is divided by a power of the radix with about half
;;; as many digits, and each part is written in turn, so it costs a few multiplications.

;; A natural of fewer limbs than this is quicker to write by dividing off a fixnum at a time.
(define halving-limbs 24)

(define (integer->string integer radix)
  (if (fixnum? integer) (fixnum->string integer radix) (bignum->string integer radix)))

(define (fixnum->string fixnum radix)
  (let* ((size (do ((rest (drop-digit fixnum radix) (drop-digit rest radix))
                    (size (if (< fixnum 0) 2 1) (+ size 1)))
                   ((= rest 0) size)))
         (text (make-string size #\0)))
    (put-fixnum-digits! text size fixnum radix)
    (when (< fixnum 0) (string-set! text 0 #\-))
    text))

;; Division by a constant compiles to a multiplication.
(define (drop-digit fixnum radix) (if (= radix 10) (quotient fixnum 10) (quotient fixnum radix)))

;; Like the other procedures that put digits, it puts them before `end`, in a text full of zeros.
(define (put-fixnum-digits! text end fixnum radix)
  (unless (= fixnum 0)
    (let* ((rest (drop-digit fixnum radix))
           (digit (if (< fixnum 0) (- (* rest radix) fixnum) (- fixnum (* rest radix)))))
      (string-set! text (- end 1) (integer->char (+ digit (if (< digit 10) 48 87))))
      (put-fixnum-digits! text (- end 1) rest radix))))

;; A power of the radix, with its number of zeros, and the one that it is the square of.
(define-record-type radix-power
  (make-radix-power natural zeros root)
  radix-power?
  (natural power-natural)
  (zeros power-zeros)
  (root power-root))

(define (bignum->string bignum radix)
  (let* ((least (fixnum-power radix))
         ;; Each division by the least power takes off at least this many bits.
         (bits (- (integer-bit-length (power-natural least)) 1))
         (end (+ 1 (* (power-zeros least) (+ 1 (quotient (integer-bit-length bignum) bits)))))
         (text (make-string end #\0)))
    (put-natural-digits! text end (natural-high bignum 0) radix (halving-power least bignum))
    (let skip-zeros ((start 1))
      (cond ((char=? (string-ref text start) #\0) (skip-zeros (+ start 1)))
            ((bignum-negative? bignum)
             (string-set! text (- start 1) #\-)
             (text-from text (- start 1)))
            (else (text-from text start))))))

(define (text-from text start)
  (let ((rest (make-string (- (string-length text) start) #\0)))
    (do ((index 0 (+ index 1))) ((= index (string-length rest)) rest)
      (string-set! rest index (string-ref text (+ start index))))))

;; The largest power of the radix that is a fixnum.
(define (fixnum-power radix)
  (let ((limit (quotient #x3fffffffffffffff radix)))
    (do ((power radix (* power radix)) (zeros 1 (+ zeros 1)))
        ((> power limit) (make-radix-power (integer->natural power) zeros #f)))))

;; Squares the power until it has more than a third of the natural's limbs.
(define (halving-power power natural)
  (let ((root (power-natural power)) (zeros (power-zeros power)) (size (bignum-size natural)))
    (if (or (< size halving-limbs) (> (* 3 (bignum-size root)) size))
        power
        (halving-power (make-radix-power (natural-multiply root root) (* 2 zeros) power) natural))))

;; Uses the natural up.
(define (put-natural-digits! text end natural radix power)
  (cond ((not (power-root power)) (put-short-natural-digits! text end natural radix power))
        ((or (< (bignum-size natural) halving-limbs)
             (<= (bignum-size natural) (bignum-size (power-natural power))))
         (put-natural-digits! text end natural radix (power-root power)))
        (else (let ((parts (natural-divide natural (power-natural power))))
                (put-natural-digits! text end (cdr parts) radix power)
                (put-natural-digits! text (- end (power-zeros power)) (car parts) radix power)))))

(define (put-short-natural-digits! text end natural radix least)
  (when (> (bignum-size natural) 0)
    (let ((digits (%integer (divide-by-limb! natural natural (limb-ref (power-natural least) 0)))))
      (put-fixnum-digits! text end digits radix)
      (put-short-natural-digits! text (- end (power-zeros least))
                                 (trim-natural! natural (bignum-size natural)) radix least))))
