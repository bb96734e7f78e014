;;; Integers, beyond the primitive arithmetic. They are the only numbers.

(define (rational? value) (integer? value))
(define (real? value) (integer? value))
(define (complex? value) (integer? value))
(define (exact-integer? value) (integer? value))
(define (exact? number) (as-integer 'exact? number) #t)
(define (inexact? number) (as-integer 'inexact? number) #f)

(define (exact number) (as-integer 'exact number))
(define (inexact->exact number) (as-integer 'inexact->exact number))
(define (floor number) (as-integer 'floor number))
(define (ceiling number) (as-integer 'ceiling number))
(define (round number) (as-integer 'round number))
(define (truncate number) (as-integer 'truncate number))
(define (numerator number) (as-integer 'numerator number))
(define (denominator number) (as-integer 'denominator number) 1)

(define (abs number) (if (< (as-integer 'abs number) 0) (- number) number))
(define (square number) (* (as-integer 'square number) number))

(define (min first . more)
  (let loop ((least (as-integer 'min first)) (more more))
    (cond ((null? more) least)
          ((< (as-integer 'min (car more)) least) (loop (car more) (cdr more)))
          (else (loop least (cdr more))))))

(define (max first . more)
  (let loop ((greatest (as-integer 'max first)) (more more))
    (cond ((null? more) greatest)
          ((> (as-integer 'max (car more)) greatest) (loop (car more) (cdr more)))
          (else (loop greatest (cdr more))))))

(define (check-division who dividend divisor)
  (as-integer who dividend)
  (when (= (as-integer who divisor) 0) (%division-by-zero who)))

(define (truncate-quotient dividend divisor)
  (check-division 'truncate-quotient dividend divisor)
  (quotient dividend divisor))

(define (truncate-remainder dividend divisor)
  (check-division 'truncate-remainder dividend divisor)
  (remainder dividend divisor))

(define (floor-quotient dividend divisor)
  (check-division 'floor-quotient dividend divisor)
  (quotient (- dividend (modulo dividend divisor)) divisor))

(define (floor-remainder dividend divisor)
  (check-division 'floor-remainder dividend divisor)
  (modulo dividend divisor))

(define (/ first . divisors)
  (if (null? divisors) (divide-exactly '/ 1 first) (divide-by-all first divisors)))

(define (divide-by-all dividend divisors)
  (if (null? divisors)
      dividend
      (divide-by-all (divide-exactly '/ dividend (car divisors)) (cdr divisors))))

(define (divide-exactly who dividend divisor)
  (check-division who dividend divisor)
  (if (= (remainder dividend divisor) 0)
      (quotient dividend divisor)
      (fail-in who (briefly dividend) "/" (briefly divisor) " is not an integer")))

(define (gcd . numbers)
  (do ((numbers numbers (cdr numbers))
       (divisor 0 (euclid (as-integer 'gcd (car numbers)) divisor)))
      ((null? numbers) divisor)))

(define (lcm . numbers)
  (let loop ((numbers numbers) (multiple 1))
    (if (null? numbers)
        multiple
        (let* ((number (abs (as-integer 'lcm (car numbers)))) (shared (euclid multiple number)))
          (loop (cdr numbers) (if (= shared 0) 0 (* multiple (quotient number shared))))))))

(define (euclid a b)
  (if (= b 0) (abs a) (euclid b (remainder a b))))

(define (expt base exponent)
  (as-integer 'expt base)
  (cond ((< (as-integer 'expt exponent) 0) (divide-exactly 'expt 1 (expt base (- exponent))))
        ((= exponent 0) 1)
        (else (let ((root (expt base (quotient exponent 2))))
                (if (even? exponent) (* root root) (* (* root root) base))))))

(define (string->number text . more)
  (as-string 'string->number text)
  (let ((radix (optional 'string->number 1 more 10)))
    (unless (and (integer? radix) (<= 2 radix 36)) (%wrong-type 'string->number "a radix" radix))
    (parse-integer text radix)))

(define (parse-integer text radix)
  (if (and (> (string-length text) 2) (char=? (string-ref text 0) #\#))
      (case (string-ref text 1)
        ((#\b #\B) (parse-signed text 2 2))
        ((#\o #\O) (parse-signed text 2 8))
        ((#\d #\D) (parse-signed text 2 10))
        ((#\x #\X) (parse-signed text 2 16))
        (else #f))
      (parse-signed text 0 radix)))

(define (parse-signed text start radix)
  (let ((end (string-length text)))
    (and (< start end)
         (case (string-ref text start)
           ((#\+) (parse-digits text (+ start 1) end radix))
           ((#\-) (let ((magnitude (parse-digits text (+ start 1) end radix)))
                    (and magnitude (- magnitude))))
           (else (parse-digits text start end radix))))))

;; Halving a long run of digits makes its cost that of a few large multiplications.
(define (parse-digits text start end radix)
  (cond ((= start end) #f)
        ((<= (- end start) 36)
         (let loop ((index start) (value 0))
           (if (= index end)
               value
               (let ((digit (ascii-digit-value (string-ref text index))))
                 (and (< digit radix) (loop (+ index 1) (+ (* value radix) digit)))))))
        (else (let* ((middle (quotient (+ start end) 2))
                     (high (parse-digits text start middle radix))
                     (low (and high (parse-digits text middle end radix))))
                (and low (+ (* high (expt radix (- end middle))) low))))))

;; 36 for what is a digit in no radix.
(define (ascii-digit-value char)
  (let ((code (char->integer char)))
    (cond ((char<=? #\0 char #\9) (- code 48))
          ((char<=? #\a char #\z) (- code 87))
          ((char<=? #\A char #\Z) (- code 55))
          (else 36))))
