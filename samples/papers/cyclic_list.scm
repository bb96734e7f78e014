;;; Cyclic static data, from section 6.1 of Thiemann and Dussart, "Partial Evaluation for
;;; Higher-Order Languages with State".
;;;
;;;   futamura specialize cyclic_list.scm '(odd even)' _
;;;
;;; Pairs each item of a list with the next label, going round and round the labels. The ring is
;;; tied and walked while specializing. Coming back to a link is coming back to a residual
;;; procedure, so the cycle in the data becomes a cycle of calls.

(define-data ring (link label rest))

(define (main labels items)
  (zip items (make-ring labels)))

(define (make-ring labels)
  (let* ((back (make-cell #f))
         (first (chain labels back)))
    (cell-set! back first)
    first))

(define (chain labels end)
  (link (car labels)
        (if (null? (cdr labels)) end (make-cell (chain (cdr labels) end)))))

(define (zip items ring)
  (if (null? items)
      '()
      (cons (cons (car items) (label ring))
            (zip (cdr items) (cell-ref (rest ring))))))

;; specialize: '(odd even)' _
;; absent: link make-cell cell-ref cell-set!
;; at most: 1 odd
;; at most: 1 even
;; $ '(a b c)'
;; > ((a . odd) (b . even) (c . odd))
;; $ '()'
;; > ()
