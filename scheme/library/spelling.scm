;;; How atoms are spelt: what `read` and `write` must agree on, with each other and with the reader
;;; of programs.

(define (character-names)
  '((#\alarm . "alarm") (#\backspace . "backspace") (#\delete . "delete") (#\escape . "escape")
    (#\newline . "newline") (#\null . "null") (#\return . "return") (#\space . "space")
    (#\tab . "tab")))

;; Names from other Schemes, which are read and never written.
(define (other-character-names)
  '((#\escape . "altmode") (#\escape . "esc") (#\newline . "linefeed") (#\null . "nul")
    (#\xc . "page") (#\delete . "rubout") (#\xb . "vtab")))

(define (escapes)
  '((#\alarm . #\a) (#\backspace . #\b) (#\tab . #\t) (#\newline . #\n) (#\return . #\r)))

(define (control? char) (or (char<? char #\space) (char<=? #\delete char #\x9f)))

;; White space, and the invisible characters that come along with pasted text.
(define (blank? char)
  (if (char<? char #\x80)
      (or (char=? char #\space) (char<=? #\tab char #\return))
      (or (in-ranges? (whitespace-ranges) char) (memv char '(#\x200b #\x2060 #\xfeff)))))

(define (ends-word? char)
  (case char
    ((#\( #\) #\[ #\] #\" #\; #\' #\` #\,) #t)
    (else (blank? char))))

;; For a typographic character, as pasted from a PDF, what data have in its place.
(define (lookalike char)
  (and (char>? char #\delete)
       (let ((entry (assv char '((#\‘ . "'") (#\’ . "'") (#\‚ . "'") (#\′ . "'") (#\´ . "'")
                                 (#\“ . "\"") (#\” . "\"") (#\„ . "\"")
                                 (#\− . "-") (#\‐ . "-") (#\‑ . "-") (#\– . "-") (#\— . "-")
                                 (#\≔ . ":=") (#\∗ . "*") (#\（ . "(") (#\） . ")")))))
         (and entry (cdr entry)))))

;; Whether a symbol of this name reads back without vertical bars around it.
(define (plain-symbol? name)
  (and (> (string-length name) 0)
       (let scan ((index 0))
         (or (= index (string-length name))
             (let ((char (string-ref name index)))
               (and (or (char<=? #\a char #\z)
                        (not (or (ends-word? char) (control? char) (char=? char #\|)
                                 (lookalike char))))
                    (scan (+ index 1))))))
       (not (char=? (string-ref name 0) #\#))
       (not (dot? name))
       (not (numeral? name))))

(define (dot? word) (and (= (string-length word) 1) (char=? (string-ref word 0) #\.)))

;; Whether the word is a decimal number of any kind: 12, -1.5, 1e3, 1/2 or +inf.0.
(define (numeral? word)
  (define (char-at index) (if (< index (string-length word)) (string-ref word index) #\space))
  (define (after-sign index) (if (memv (char-at index) '(#\+ #\-)) (+ index 1) index))
  (define (after-digits index)
    (if (char<=? #\0 (char-at index) #\9) (after-digits (+ index 1)) index))
  (define (only-digits-from? index) (= (string-length word) (after-digits index)))
  (define (digits-from? index) (and (< index (string-length word)) (only-digits-from? index)))
  (and (char<=? (char-at 0) #\9)
       (let* ((start (after-sign 0))
              (point (after-digits start))
              (end (if (char=? (char-at point) #\.) (after-digits (+ point 1)) point)))
         (cond ((and (= point start) (<= end (+ point 1)))
                (and (= start 1)
                     (member-by same-string? word '("+inf.0" "-inf.0" "+nan.0" "-nan.0"))))
               ((char=? (char-at point) #\/) (digits-from? (+ point 1)))
               ((memv (char-at end) '(#\e #\E)) (digits-from? (after-sign (+ end 1))))
               (else (= end (string-length word)))))))
