;;; The memo table. A key is a list of tokens: plain data, compared by content, and markers and
;;; canonical objects, compared by identity.
;;;
;;; A token may be the whole subject program, so a hash looks at only the start of each. Where two
;;; keys already share a hash, the next is filed under a hash that looks eight times as far.

(define-record-type entry
  (make-entry hash key value)
  entry?
  (hash entry-hash)
  (key entry-key)
  (value entry-value set-entry-value!))

(define code-marker (make-code 1 #f))
(define object-marker (make-code 2 #f))
(define again-marker (make-code 3 #f))
(define point-marker (make-code 4 #f))

(define buckets (make-vector 64 '()))
(define entry-count 0)

;; The entry for a key. A new one has the value #f.
(define (intern key)
  (let search ((reach 6))
    (let ((hash (hash-key key reach)))
      (let scan ((entries (vector-ref buckets (remainder hash (vector-length buckets)))) (alike 0))
        (cond ((null? entries)
               (if (and cut-short? (>= alike 2)) (search (* reach 8)) (add-entry! hash key)))
              ((not (= (entry-hash (car entries)) hash)) (scan (cdr entries) alike))
              ((same? key (entry-key (car entries))) (car entries))
              (else (scan (cdr entries) (+ alike 1))))))))

(define (add-entry! hash key)
  (let ((entry (make-entry hash key #f)))
    (set! entry-count (+ entry-count 1))
    (when (> entry-count (vector-length buckets))
      (let ((old buckets))
        (set! buckets (make-vector (* 4 (vector-length old)) '()))
        (vector-for-each (lambda (entries) (for-each file-entry! entries)) old)))
    (file-entry! entry)
    entry))

(define (file-entry! entry)
  (let ((position (remainder (entry-hash entry) (vector-length buckets))))
    (vector-set! buckets position (cons entry (vector-ref buckets position)))))

(define (same? left right)
  (cond ((eq? left right) #t)
        ((pair? left)
         (and (pair? right) (same? (car left) (car right)) (same? (cdr left) (cdr right))))
        (else (and (not (symbol? left)) (plain? left) (equal? left right)))))

;; The one closed object that stands for all with the same content. Its visit is its hash.
(define (canonical object)
  (unless (object-link object)
    (let ((entry (intern (cons object-marker
                               (cons (object-tag object)
                                     (map (lambda (field)
                                            (if (object? field) (canonical field) field))
                                          (object-fields object)))))))
      (unless (entry-value entry)
        (set-entry-value! entry object)
        (set-object-visit! object entry-count))
      (set-object-link! object (entry-value entry))))
  (object-link object))

;;; Hashing

(define reach-left 0)
(define cut-short? #f)

(define (hash-key key reach)
  (set! cut-short? #f)
  (let next ((tokens key) (hash reach) (looked-at 0))
    (cond ((null? tokens) (count-work! looked-at) (remainder hash 1073741789))
          (else
           (set! reach-left reach)
           (let ((hash (hash-token (car tokens) hash)))
             (next (cdr tokens) hash (+ looked-at 2 (- reach reach-left))))))))

(define (hash-token token hash)
  (cond ((= reach-left 0) (set! cut-short? #t) hash)
        (else
         (set! reach-left (- reach-left 1))
         (cond ((pair? token) (hash-token (cdr token) (hash-token (car token) (stir hash 7))))
               ((code? token) (stir hash (code-atom token)))
               ((object? token) (stir hash (object-visit token)))
               ((vector? token) (hash-items token 0 (stir hash (vector-length token))))
               ((boolean? token) (stir hash (if token 5 6)))
               (else (stir hash (%hash token)))))))

(define (hash-items items position hash)
  (cond ((= position (vector-length items)) hash)
        ((= reach-left 0) (set! cut-short? #t) hash)
        (else (hash-items items (+ position 1) (hash-token (vector-ref items position) hash)))))

(define (stir hash number) (remainder (+ (* hash 1000003) number) 4294967296))
