;;; Addresses and the layout of objects, as `src/layout.rs` describes it.
;;;
;;; The run-time system is Scheme-core with two differences. It has the unsafe operators of
;;; `src/machine.rs`, and its arithmetic is on small integers, unchecked. A raw word must not be
;;; live across an allocation, unless it is even: then the collector takes it for a small integer.

;;; Addresses. A small integer is twice its value, so four times it is that many words' bytes.

(defprim (advance address words) (%word+ address (%shift-left words 2)))
(defprim (distance from to) (%shift-right (%word- to from) 2))
(defprim (displace address bytes) (%word+ address (%word bytes)))
(defprim (bytes->words bytes) (quotient bytes 8))
(defprim (whole-pairs words) (%word-and (+ words 1) (%word -4)))

(defprim (workspace-at offset) (displace (%workspace) offset))
(defprim (manifest-field index) (%load (%manifest) index))

(defprim (smaller a b) (if (< a b) a b))
(defprim (larger a b) (if (< a b) b a))

;;; Tags

(defprim (masked? word mask bits) (eq? (%word-and word (%word mask)) (%word bits)))
(defprim (fixnum? value) (masked? value 1 0))
(defprim (has-tag? value tag) (masked? value tag-mask tag))
(defprim (bignum? value) (has-tag? value bignum-tag))
(defprim (object? value) (not (or (fixnum? value) (has-tag? value immediate-tag))))

(defprim (field object tag index) (%load (displace object (- tag)) index))
(defprim (set-field! object tag index value) (%store! (displace object (- tag)) index value))

;; An immediate that no program can make.
(defprim (marker) (%word 255))

;;; Headers

(defprim (header kind count) (%word-or (%shift-left count (- payload-shift 1)) (%word kind)))
(defprim (header-count header) (%integer (%shift-right header payload-shift)))
(defprim (header-of? kind word) (masked? word 255 kind))

(defprim (string-words length) (whole-pairs (+ 1 (quotient (+ length 1) 2))))
(defprim (bignum-words size) (whole-pairs (+ 1 size)))

;; The words of the object that a header starts, or 1 for an immediate that is a value.
(defprim (words-from immediate)
  (cond ((header-of? string-header immediate) (string-words (header-count immediate)))
        ((or (header-of? positive-header immediate) (header-of? negative-header immediate))
         (bignum-words (header-count immediate)))
        (else 1)))

;;; Bignums

(defprim (make-bignum size)
  (let ((address (allocate (bignum-words size))))
    (%store! address 0 (header positive-header size))
    (displace address bignum-tag)))

(defprim (bignum-size number) (header-count (field number bignum-tag 0)))
(defprim (bignum-negative? number) (header-of? negative-header (field number bignum-tag 0)))
(defprim (limb-ref number index) (%load (displace number (- 8 bignum-tag)) index))
(defprim (limb-set! number index limb) (%store! (displace number (- 8 bignum-tag)) index limb))

(defprim (set-bignum-shape! number size negative?)
  (set-field! number bignum-tag 0 (header (if negative? negative-header positive-header) size)))
