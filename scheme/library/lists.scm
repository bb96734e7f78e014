;;; Lists. The specializer unfolds these like the user's own procedures, on lists whose spine is
;;; known and whose items are not, so they are plain: no assignment, no mutation, no extra state.

;; `slow` moves at half the speed of `items`, so the two meet on a cycle.
(define (list? value)
  (let loop ((items value) (slow value))
    (cond ((not (pair? items)) (null? items))
          ((not (pair? (cdr items))) (null? (cdr items)))
          ((eq? (cdr (cdr items)) slow) #f)
          (else (loop (cdr (cdr items)) (cdr slow))))))

(define (length items) (list-length 'length items))

(define (list-length who items)
  (let loop ((items items) (slow items) (count 0))
    (cond ((pair? items)
           (let ((next (cdr items)))
             (cond ((null? next) (+ count 1))
                   ((not (pair? next)) (%wrong-type who "a list" next))
                   ((eq? (cdr next) slow) (%wrong-type who "a list that ends" slow))
                   (else (loop (cdr next) (cdr slow) (+ count 2))))))
          ((null? items) count)
          (else (%wrong-type who "a list" items)))))

(define (make-list count . more)
  (let ((item (optional 'make-list 1 more 0)))
    (let loop ((count (as-length 'make-list count)) (items '()))
      (if (= count 0) items (loop (- count 1) (cons item items))))))

(define (append . lists)
  (if (null? lists) '() (append-all (car lists) (cdr lists))))

(define (append-all first more)
  (if (null? more) first (append-two first (append-all (car more) (cdr more)))))

(define (append-two front back)
  (cond ((pair? front) (cons (car front) (append-two (cdr front) back)))
        ((null? front) back)
        (else (%wrong-type 'append "a list" front))))

(define (reverse items)
  (let loop ((items items) (reversed '()))
    (cond ((pair? items) (loop (cdr items) (cons (car items) reversed)))
          ((null? items) reversed)
          (else (%wrong-type 'reverse "a list" items)))))

(define (list-tail items count) (drop 'list-tail items (as-length 'list-tail count)))

(define (list-ref items index) (car (pair-at 'list-ref items index)))

(define (list-set! items index value) (set-car! (pair-at 'list-set! items index) value))

(define (pair-at who items index)
  (let ((tail (if (< (as-integer who index) 0) (%out-of-range who index) (drop who items index))))
    (if (pair? tail) tail (%wrong-type who "a longer list" tail))))

(define (drop who items count)
  (cond ((= count 0) items)
        ((pair? items) (drop who (cdr items) (- count 1)))
        (else (%wrong-type who "a longer list" items))))

(define (list-copy items)
  (if (pair? items) (cons (car items) (list-copy (cdr items))) items))

(define (last-pair items)
  (cond ((not (pair? items)) (%wrong-type 'last-pair "a pair" items))
        ((pair? (cdr items)) (last-pair (cdr items)))
        (else items)))

(define (memq item items)
  (cond ((pair? items) (if (eq? item (car items)) items (memq item (cdr items))))
        ((null? items) #f)
        (else (%wrong-type 'memq "a list" items))))

(define (memv item items)
  (cond ((pair? items) (if (eqv? item (car items)) items (memv item (cdr items))))
        ((null? items) #f)
        (else (%wrong-type 'memv "a list" items))))

(define (member item items . more)
  (if (null? more)
      (member-equal item items)
      (member-by (optional 'member 2 more #f) item items)))

(define (member-equal item items)
  (cond ((pair? items) (if (equal? item (car items)) items (member-equal item (cdr items))))
        ((null? items) #f)
        (else (%wrong-type 'member "a list" items))))

(define (member-by same? item items)
  (cond ((pair? items) (if (same? item (car items)) items (member-by same? item (cdr items))))
        ((null? items) #f)
        (else (%wrong-type 'member "a list" items))))

(define (key-of who entry)
  (if (pair? entry) (car entry) (%wrong-type who "a pair" entry)))

(define (assq key entries)
  (cond ((pair? entries)
         (if (eq? key (key-of 'assq (car entries))) (car entries) (assq key (cdr entries))))
        ((null? entries) #f)
        (else (%wrong-type 'assq "a list" entries))))

(define (assv key entries)
  (cond ((pair? entries)
         (if (eqv? key (key-of 'assv (car entries))) (car entries) (assv key (cdr entries))))
        ((null? entries) #f)
        (else (%wrong-type 'assv "a list" entries))))

(define (assoc key entries . more)
  (if (null? more)
      (assoc-equal key entries)
      (assoc-by (optional 'assoc 2 more #f) key entries)))

(define (assoc-equal key entries)
  (cond ((pair? entries)
         (if (equal? key (key-of 'assoc (car entries)))
             (car entries)
             (assoc-equal key (cdr entries))))
        ((null? entries) #f)
        (else (%wrong-type 'assoc "a list" entries))))

(define (assoc-by same? key entries)
  (cond ((pair? entries)
         (if (same? key (key-of 'assoc (car entries)))
             (car entries)
             (assoc-by same? key (cdr entries))))
        ((null? entries) #f)
        (else (%wrong-type 'assoc "a list" entries))))

(define (map procedure items . more)
  (cond ((null? more) (map-one procedure items))
        ((null? (cdr more)) (map-two procedure items (car more)))
        (else (map-many procedure (cons items more)))))

(define (map-one procedure items)
  (cond ((pair? items) (cons (procedure (car items)) (map-one procedure (cdr items))))
        ((null? items) '())
        (else (%wrong-type 'map "a list" items))))

(define (map-two procedure lefts rights)
  (if (and (continues? 'map lefts) (continues? 'map rights))
      (cons (procedure (car lefts) (car rights)) (map-two procedure (cdr lefts) (cdr rights)))
      '()))

(define (map-many procedure lists)
  (if (all-continue? 'map lists)
      (cons (apply procedure (cars lists)) (map-many procedure (cdrs lists)))
      '()))

(define (for-each procedure items . more)
  (cond ((null? more) (for-each-one procedure items))
        ((null? (cdr more)) (for-each-two procedure items (car more)))
        (else (for-each-many procedure (cons items more)))))

(define (for-each-one procedure items)
  (cond ((pair? items) (procedure (car items)) (for-each-one procedure (cdr items)))
        ((null? items) (if #f #f))
        (else (%wrong-type 'for-each "a list" items))))

(define (for-each-two procedure lefts rights)
  (when (and (continues? 'for-each lefts) (continues? 'for-each rights))
    (procedure (car lefts) (car rights))
    (for-each-two procedure (cdr lefts) (cdr rights))))

(define (for-each-many procedure lists)
  (when (all-continue? 'for-each lists)
    (apply procedure (cars lists))
    (for-each-many procedure (cdrs lists))))

(define (continues? who items)
  (cond ((pair? items) #t)
        ((null? items) #f)
        (else (%wrong-type who "a list" items))))

(define (all-continue? who lists)
  (or (null? lists) (and (continues? who (car lists)) (all-continue? who (cdr lists)))))

(define (cars lists)
  (if (null? lists) '() (cons (car (car lists)) (cars (cdr lists)))))

(define (cdrs lists)
  (if (null? lists) '() (cons (cdr (car lists)) (cdrs (cdr lists)))))

(define (filter keep? items)
  (cond ((pair? items)
         (if (keep? (car items))
             (cons (car items) (filter keep? (cdr items)))
             (filter keep? (cdr items))))
        ((null? items) '())
        (else (%wrong-type 'filter "a list" items))))

(define (fold-left combine result items)
  (cond ((pair? items) (fold-left combine (combine result (car items)) (cdr items)))
        ((null? items) result)
        (else (%wrong-type 'fold-left "a list" items))))

(define (fold-right combine last items)
  (cond ((pair? items) (combine (car items) (fold-right combine last (cdr items))))
        ((null? items) last)
        (else (%wrong-type 'fold-right "a list" items))))
