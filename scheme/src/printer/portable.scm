;;; Replacements for the built-ins that Chez Scheme or Guile lacks, or means otherwise.
;;;
;;; `core:f` stands in for `f` in portable output. This file may use only what is the same in
;;; Scheme-core and in both of those, for nothing in it is replaced in turn.

;;; Errors. A symbol and then a string is the one way to call `error` that all three accept.

(define (core:error message . irritants)
  (cond ((and (symbol? message) (pair? irritants) (string? (car irritants)))
         (apply error message irritants))
        (else (apply error 'failure (core:text message) irritants))))

(define (core:text value)
  (let ((port (open-output-string)))
    (display value port)
    (get-output-string port)))

(define (core:error-at position message . irritants)
  (apply error (if position (string->symbol position) 'failure) (core:text message) irritants))

(define (core:_sim-error who message . irritants)
  (apply error (string->symbol (core:text who)) (core:text message) irritants))

(define (core:%fail position message) (core:error-at position message))
(define (core:%wrong-type who kind value) (error who (string-append "expected " kind) value))
(define (core:%out-of-range who index) (error who "index out of range" index))
(define (core:%division-by-zero who) (error who "division by zero"))
(define (core:%not-a-procedure value) (error 'apply "not a procedure" value))
(define (core:%undefined name) (error name "used before it has a value"))
(define (core:%wrong-count name fewest most given) (error 'apply "wrong argument count" name given))
(define (core:%exit status) (exit status))

(define (core:generalize value) value)
(define (core:_sim-memoize value) value)

;;; Records and cells: vectors of a tag that no program can get, a type and the fields

(define (core:record type . fields) (list->vector (cons core:record (cons type fields))))

(define (core:record? value)
  (and (vector? value) (> (vector-length value) 1) (eq? (vector-ref value 0) core:record)))

(define (core:record-of? type value) (and (core:record? value) (eqv? (vector-ref value 1) type)))

(define (core:checked type value)
  (if (core:record-of? type value) value (error 'record "wrong type of operand" value)))

(define (core:record-ref type index record) (vector-ref (core:checked type record) index))

(define (core:record-set! type index record value)
  (vector-set! (core:checked type record) index value))

(define (core:make-cell value) (core:record 'cell value))
(define (core:cell? value) (core:record-of? 'cell value))
(define (core:cell-ref cell) (core:record-ref 'cell 2 cell))
(define (core:cell-set! cell value) (core:record-set! 'cell 2 cell value))
(define (core:cell-eq? a b) (eq? (core:checked 'cell a) (core:checked 'cell b)))

(define (core:vector? value) (and (vector? value) (not (core:record? value))))

(define (core:equal? a b)
  (cond ((eqv? a b) #t)
        ((and (pair? a) (pair? b))
         (and (core:equal? (car a) (car b)) (core:equal? (cdr a) (cdr b))))
        ((and (core:vector? a) (core:vector? b)) (core:equal? (vector->list a) (vector->list b)))
        (else (and (string? a) (string? b) (string=? a b)))))

;;; Optional operands

(define (core:optional more default) (if (pair? more) (car more) default))

;; The items from an optional start to an optional end.
(define (core:range items bounds)
  (let ((start (core:optional bounds 0))
        (end (if (> (length bounds) 1) (cadr bounds) (length items))))
    (unless (<= 0 start end (length items)) (error 'range "index out of range" start end))
    (let take ((rest (list-tail items start)) (count (- end start)) (taken '()))
      (if (= count 0) (reverse taken) (take (cdr rest) (- count 1) (cons (car rest) taken))))))

;;; Integers

(define (core:exact-integer? value) (integer? value))
(define (core:exact n) (+ n 0))
(define (core:square n) (* n n))
(define (core:floor-quotient a b) (quotient (- a (modulo a b)) b))
(define (core:floor-remainder a b) (modulo a b))
(define (core:truncate-quotient a b) (quotient a b))
(define (core:truncate-remainder a b) (remainder a b))
(define (core:whole who n) (if (integer? n) n (error who "the result is not an integer" n)))
(define (core:/ . operands) (core:whole '/ (apply / operands)))
(define (core:expt base exponent) (core:whole 'expt (expt base exponent)))
(define (core:number->string n . radix) (string-downcase (apply number->string n radix)))

(define (core:string->number text . radix)
  (let ((n (apply string->number text radix)))
    (and n (integer? n) (exact? n) (not (memv #\/ (string->list text))) n)))

(define (core:%bit-length n) (if (= n 0) 0 (string-length (number->string (abs n) 2))))

;;; Lists. Procedures are called from left to right, and the shortest list ends a walk.

(define (core:all-same? kind? items)
  (cond ((null? items) #t)
        ((not (kind? (car items))) (error 'compare "wrong type of operand" (car items)))
        (else (and (core:all-same? kind? (cdr items))
                   (or (null? (cdr items)) (eq? (car items) (cadr items)))))))

(define (core:boolean=? . items) (core:all-same? boolean? items))
(define (core:symbol=? . items) (core:all-same? symbol? items))
(define (core:list-set! items index value) (set-car! (list-tail items index) value))

(define (core:member wanted items . same?)
  (cond ((null? items) #f)
        (((core:optional same? core:equal?) wanted (car items)) items)
        (else (apply core:member wanted (cdr items) same?))))

(define (core:assoc key entries . same?)
  (cond ((null? entries) #f)
        (((core:optional same? core:equal?) key (caar entries)) (car entries))
        (else (apply core:assoc key (cdr entries) same?))))

(define (core:map procedure . lists)
  (if (memq '() lists)
      '()
      (let ((first (apply procedure (map car lists))))
        (cons first (apply core:map procedure (map cdr lists))))))

(define (core:for-each procedure . lists)
  (unless (memq '() lists)
    (apply procedure (map car lists))
    (apply core:for-each procedure (map cdr lists))))

(define (core:filter keep? items)
  (cond ((null? items) '())
        ((keep? (car items)) (cons (car items) (core:filter keep? (cdr items))))
        (else (core:filter keep? (cdr items)))))

(define (core:fold-left combine total items)
  (if (null? items) total (core:fold-left combine (combine total (car items)) (cdr items))))

(define (core:fold-right combine total items)
  (if (null? items) total (combine (car items) (core:fold-right combine total (cdr items)))))

;;; Characters and strings

(define (core:char-foldcase character) (char-downcase character))
(define (core:string-foldcase text) (string-downcase text))

(define (core:digit-value character)
  (and (char<=? #\0 character #\9) (- (char->integer character) (char->integer #\0))))

(define (core:make-string size . fill) (make-string size (core:optional fill #\space)))
(define (core:string->list text . bounds) (core:range (string->list text) bounds))
(define (core:string-copy text . bounds) (list->string (core:range (string->list text) bounds)))
(define (core:substring text . bounds) (apply core:string-copy text bounds))
(define (core:string->vector text . bounds) (list->vector (core:range (string->list text) bounds)))

(define (core:string-map procedure . texts)
  (list->string (apply core:map procedure (map string->list texts))))

(define (core:string-for-each procedure . texts)
  (apply core:for-each procedure (map string->list texts)))

(define (core:store-all! store! target index items)
  (unless (null? items)
    (store! target index (car items))
    (core:store-all! store! target (+ index 1) (cdr items))))

(define (core:string-copy! target at source . bounds)
  (core:store-all! string-set! target at (core:range (string->list source) bounds)))

(define (core:string-fill! text fill . bounds)
  (let ((count (length (core:range (string->list text) bounds))))
    (core:store-all! string-set! text (core:optional bounds 0) (make-list count fill))))

;;; Vectors

(define (core:make-vector size . fill) (make-vector size (core:optional fill 0)))
(define (core:vector->list items . bounds) (core:range (vector->list items) bounds))
(define (core:vector-copy items . bounds) (list->vector (core:range (vector->list items) bounds)))
(define (core:vector->string items . ends) (list->string (core:range (vector->list items) ends)))
(define (core:vector-append . vectors) (list->vector (apply append (map vector->list vectors))))

(define (core:vector-map procedure . vectors)
  (list->vector (apply core:map procedure (map vector->list vectors))))

(define (core:vector-for-each procedure . vectors)
  (apply core:for-each procedure (map vector->list vectors)))

(define (core:vector-copy! target at source . bounds)
  (core:store-all! vector-set! target at (core:range (vector->list source) bounds)))

(define (core:vector-fill! items fill . bounds)
  (let ((count (length (core:range (vector->list items) bounds))))
    (core:store-all! vector-set! items (core:optional bounds 0) (make-list count fill))))

;;; Input and output. A byte is read and written as the character of that code.

(define (core:eof-object) (read-char (open-input-string "")))
(define (core:flush-output-port . port) (if #f #f))
(define (core:code character) (if (char? character) (char->integer character) character))
(define (core:read-u8 . port) (core:code (apply read-char port)))
(define (core:peek-u8 . port) (core:code (apply peek-char port)))
(define (core:write-u8 byte . port) (apply write-char (integer->char byte) port))

(define (core:write-string text . more)
  (display (apply core:string-copy text (if (pair? more) (cdr more) '()))
           (core:optional more (current-output-port))))

(define (core:read-line . port)
  (let more ((line '()))
    (let ((next (apply read-char port)))
      (cond ((and (eof-object? next) (null? line)) next)
            ((or (eof-object? next) (eqv? next #\newline)) (list->string (reverse line)))
            (else (more (cons next line)))))))

(define (core:read-string count . port)
  (let more ((text '()) (count count))
    (let ((next (and (> count 0) (apply read-char port))))
      (cond ((char? next) (more (cons next text) (- count 1)))
            ((and next (null? text)) next)
            (else (list->string (reverse text)))))))
