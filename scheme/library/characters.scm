;;; Classes and letter case of characters, and letter case of strings.
;;;
;;; Beyond ASCII the answers come from the tables that `build.rs` generates and describes. Each is a
;;; string of rows of equal width, sorted by their first character.

;; Where the last row that starts with `char` or less begins; negative if there is none.
(define (find-row table width char)
  (let search ((low -1) (high (quotient (string-length table) width)))
    (let ((middle (quotient (+ low high) 2)))
      (cond ((= (+ low 1) high) (* low width))
            ((char<=? (string-ref table (* middle width)) char) (search middle high))
            (else (search low middle))))))

(define (in-ranges? table char)
  (let ((row (find-row table 2 char)))
    (and (>= row 0) (char<=? char (string-ref table (+ row 1))))))

(define (ascii? who char) (char<? (as-char who char) #\x80))

(define (char-alphabetic? char)
  (if (ascii? 'char-alphabetic? char)
      (or (char<=? #\a char #\z) (char<=? #\A char #\Z))
      (in-ranges? (alphabetic-ranges) char)))

(define (char-numeric? char)
  (if (ascii? 'char-numeric? char) (char<=? #\0 char #\9) (in-ranges? (numeric-ranges) char)))

(define (char-upper-case? char)
  (if (ascii? 'char-upper-case? char) (char<=? #\A char #\Z) (in-ranges? (upper-case-ranges) char)))

(define (char-lower-case? char)
  (if (ascii? 'char-lower-case? char) (char<=? #\a char #\z) (in-ranges? (lower-case-ranges) char)))

(define (char-whitespace? char)
  (if (ascii? 'char-whitespace? char)
      (or (char=? char #\space) (char<=? #\tab char #\return))
      (in-ranges? (whitespace-ranges) char)))

(define (digit-value char)
  (let* ((zeros (decimal-zeros))
         (row (find-row zeros 1 (as-char 'digit-value char))))
    (and (>= row 0)
         (let ((value (- (char->integer char) (char->integer (string-ref zeros row)))))
           (and (< value 10) value)))))

;; Every script's ten decimal digits are consecutive.
(define (decimal-zeros)
  "0\x660;\x6f0;\x7c0;\x966;\x9e6;\xa66;\xae6;\xb66;\xbe6;\xc66;\xce6;\xd66;\xde6;\xe50;\xed0;\
   \xf20;\x1040;\x1090;\x17e0;\x1810;\x1946;\x19d0;\x1a80;\x1a90;\x1b50;\x1bb0;\x1c40;\x1c50;\
   \xa620;\xa8d0;\xa900;\xa9d0;\xa9f0;\xaa50;\xabf0;\xff10;\x104a0;\x10d30;\x11066;\x110f0;\
   \x11136;\x111d0;\x112f0;\x11450;\x114d0;\x11650;\x116c0;\x11730;\x118e0;\x11950;\x11c50;\
   \x11d50;\x11da0;\x16a60;\x16ac0;\x16b50;\x1d7ce;\x1d7d8;\x1d7e2;\x1d7ec;\x1d7f6;\x1e140;\
   \x1e2f0;\x1e950;\x1fbf0;")

(define (shift-char char distance) (integer->char (+ (char->integer char) distance)))

(define (map-case table char)
  (let ((row (find-row table 4 char)))
    (if (and (>= row 0) (char<=? char (string-ref table (+ row 1))))
        (let ((offset (- (char->integer char) (char->integer (string-ref table row))))
              (stride (char->integer (string-ref table (+ row 2)))))
          (if (= (remainder offset stride) 0)
              (shift-char (string-ref table (+ row 3)) offset)
              char))
        char)))

(define (char-upcase char)
  (cond ((not (ascii? 'char-upcase char)) (map-case (upcase-runs) char))
        ((char<=? #\a char #\z) (shift-char char -32))
        (else char)))

(define (char-downcase char)
  (cond ((not (ascii? 'char-downcase char)) (map-case (downcase-runs) char))
        ((char<=? #\A char #\Z) (shift-char char 32))
        (else char)))

(define (char-foldcase char) (folded-char 'char-foldcase char))

;; The Turkish dotted capital and dotless small i fold to themselves.
(define (folded-char who char)
  (if (char<=? #\x130 (as-char who char) #\x131) char (char-downcase (char-upcase char))))

(define (char-ci=? first . more) (chain? 'char-ci=? folded-char char=? first more))
(define (char-ci<? first . more) (chain? 'char-ci<? folded-char char<? first more))
(define (char-ci>? first . more) (chain? 'char-ci>? folded-char char>? first more))
(define (char-ci<=? first . more) (chain? 'char-ci<=? folded-char char<=? first more))
(define (char-ci>=? first . more) (chain? 'char-ci>=? folded-char char>=? first more))

(define (string-upcase text) (convert-case char-upcase (as-string 'string-upcase text)))

(define (string-foldcase text) (folded-string 'string-foldcase text))

(define (folded-string who text)
  (convert-case char-foldcase (string-downcase (as-string who text))))

;; Converts each character, first spelling out those like the sharp s, whose capital is two letters.
(define (convert-case convert text)
  (let ((port (open-output-string)) (table (long-capitals)))
    (do ((index 0 (+ index 1))) ((= index (string-length text)) (get-output-string port))
      (let* ((char (string-ref text index))
             (row (if (char<? char #\x80) -1 (find-row table 4 char))))
        (if (and (>= row 0) (char=? char (string-ref table row)))
            (do ((at (+ row 1) (+ at 1)))
                ((or (= at (+ row 4)) (char=? (string-ref table at) #\null)))
              (put-char (convert (string-ref table at)) port))
            (put-char (convert char) port))))))

(define (string-downcase text)
  (let ((port (open-output-string))
        (size (string-length (as-string 'string-downcase text))))
    (define (cased-at? index)
      (and (< -1 index size)
           (let ((char (string-ref text index)))
             (not (char=? (char-upcase char) (char-downcase char))))))
    (do ((index 0 (+ index 1))) ((= index size) (get-output-string port))
      (let ((char (string-ref text index)))
        (cond ((char=? char #\x130) (put-string "i\x307;" port))
              ;; A sigma has another form at the end of a word.
              ((and (char=? char #\x3a3) (cased-at? (- index 1)) (not (cased-at? (+ index 1))))
               (put-char #\x3c2 port))
              (else (put-char (char-downcase char) port)))))))

(define (string-ci=? first . more) (chain? 'string-ci=? folded-string string=? first more))
(define (string-ci<? first . more) (chain? 'string-ci<? folded-string string<? first more))
(define (string-ci>? first . more) (chain? 'string-ci>? folded-string string>? first more))
(define (string-ci<=? first . more) (chain? 'string-ci<=? folded-string string<=? first more))
(define (string-ci>=? first . more) (chain? 'string-ci>=? folded-string string>=? first more))
