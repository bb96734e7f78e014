;;; Mapping over vectors and strings, left to right, up to the end of the shortest. The specializer
;;; unfolds these, so they are as plain as the procedures on lists.

(define (vector-map procedure items . more)
  (as-vector 'vector-map items)
  (list->vector
   (if (null? more)
       (let loop ((index 0))
         (if (< index (vector-length items))
             (cons (procedure (vector-ref items index)) (loop (+ index 1)))
             '()))
       (map-many procedure (vectors->lists 'vector-map (cons items more))))))

(define (vector-for-each procedure items . more)
  (as-vector 'vector-for-each items)
  (if (null? more)
      (let loop ((index 0))
        (when (< index (vector-length items))
          (procedure (vector-ref items index))
          (loop (+ index 1))))
      (for-each-many procedure (vectors->lists 'vector-for-each (cons items more)))))

(define (string-map procedure text . more)
  (list->string
   (if (null? more)
       (map-one procedure (string->list (as-string 'string-map text)))
       (map-many procedure (strings->lists 'string-map (cons text more))))))

(define (string-for-each procedure text . more)
  (as-string 'string-for-each text)
  (if (null? more)
      (let loop ((index 0))
        (when (< index (string-length text))
          (procedure (string-ref text index))
          (loop (+ index 1))))
      (for-each-many procedure (strings->lists 'string-for-each (cons text more)))))

(define (vectors->lists who vectors)
  (if (null? vectors)
      '()
      (cons (vector->list (as-vector who (car vectors))) (vectors->lists who (cdr vectors)))))

(define (strings->lists who texts)
  (if (null? texts)
      '()
      (cons (string->list (as-string who (car texts))) (strings->lists who (cdr texts)))))
