;;; Fresh pages for a large old space. Getting them from the system costs more than collecting does.
;;;
;;; A huge page is normally four times cheaper than its small pages. It is much dearer where the
;;; system must compact memory for it, or where a virtual machine has handed its free huge pages
;;; back to the host. So each stretch is timed, and the next is of whichever size has been cheaper.

(define huge-page 262144)

(define (whole-huge-pages words) (* huge-page (+ 1 (quotient words huge-page))))

;; Running means, in nanoseconds for a stretch. Small pages start at their usual cost.
(define huge-cost 0)
(define small-cost 1200000)

(define (huge-pages-pay?) (< huge-cost small-cost))

;; How much of the old space has pages, or is too little to matter.
(define backed-words 0)

(define (count-as-backed! words) (set! backed-words (larger words (* 8 huge-page))))

(define (back-old-space! words)
  (when (< backed-words (smaller words old-mapped))
    (let ((stretch (advance old-start backed-words)) (huge? (huge-pages-pay?)))
      (if huge? (prefer-huge-pages stretch huge-page) (prefer-small-pages stretch huge-page))
      (let ((start (nanoseconds)))
        (populate-pages stretch huge-page)
        (note-cost! huge? (- (nanoseconds) start)))
      (set! backed-words (+ backed-words huge-page))
      (back-old-space! words))))

(define (note-cost! huge? cost)
  (if huge?
      (set! huge-cost (quotient (+ (* 3 huge-cost) cost) 4))
      (begin (set! small-cost (quotient (+ (* 3 small-cost) cost) 4))
             ;; Huge pages get another try now and then.
             (set! huge-cost (- huge-cost (quotient huge-cost 128))))))
