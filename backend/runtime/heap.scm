;;; Allocation, and when and how much to collect. Sizes are in words.
;;;
;;; New objects go to the nursery. A minor collection moves its survivors to the old space, and
;;; when that has grown enough, a major collection moves everything to a new one. The old space
;;; grows in proportion to what is live, so the time spent is in proportion to what is allocated.

;; The nursery starts at a size that fits the second-level cache, and grows while much survives.
(define first-nursery 65536)
(define grown-nursery 524288)
(define smallest-old-space 1048576)
(define modest-old-space 67108864)

(define nursery-words first-nursery)
(define nursery-start 0)

(define old-start 0)
(define old-top 0)
(define old-mapped 0)
(define old-limit 0)

;; The most that the heap may take, with both spaces of a major collection; #f until it is known.
(define heap-cap #f)

;; When stressed, a count of the collections.
(define stress #f)

(defprim (nursery-base) (workspace-at nursery-offset))
(defprim (nursery-end) (workspace-at workspace-bytes))
(defprim (old-words) (distance old-start old-top))

(define (open-nursery! wanted)
  (let ((words (if stress wanted (larger wanted nursery-words))))
    (set! nursery-start (advance (nursery-end) (- words)))
    (%set-heap! nursery-start)))

(define (release-heap!)
  (when (> old-mapped 0) (unmap-memory old-start old-mapped)))

;; The address of an even number of words, to be filled before the next allocation.
(defprim (allocate words)
  (let ((start (%heap)))
    (if (< (distance start (nursery-end)) words)
        (allocate-after-collection words)
        (begin (%set-heap! (advance start words)) start))))

;; A large object is old from the start. Nothing is young then, so filling it needs no barrier.
(define (allocate-after-collection words)
  (if (> (* words 2) nursery-words)
      (begin (make-room! 0 words)
             (let ((start old-top))
               (set! old-top (advance start words))
               start))
      (begin (make-room! words 0)
             (let ((start (%heap)))
               (%set-heap! (advance start words))
               start))))

;; Generated code calls this when the nursery lacks so many words.
(define (collect words)
  (when (> words (bytes->words nursery-bytes)) (out-of-memory))
  (make-room! words 0))

(define (make-room! young-wanted old-wanted)
  (unless heap-cap (set! heap-cap (default-heap-cap)))
  (when (= old-mapped 0) (prefer-huge-pages (nursery-base) (bytes->words nursery-bytes)))
  (when stress (set! stress (+ stress 1)))
  (let ((young (distance nursery-start (%heap))) (before (old-words)))
    (if (or (> (+ before young old-wanted) old-limit)
            (= old-mapped 0)
            remembered-too-many?
            (and stress (= 0 (remainder stress 16))))
        (collect-everything! (+ before young old-wanted) old-wanted)
        (begin (back-old-space! (+ before young))
               (collect-generation! 0 0)
               (resize-nursery! young (- (old-words) before))))
    (open-nursery! young-wanted)))

(define (default-heap-cap)
  (quotient (smaller (physical-memory-words) (address-space-words)) 2))

(define (resize-nursery! young survivors)
  (when (> (* survivors 32) young)
    (set! nursery-words (whole-pairs (smaller (* nursery-words 2) (largest-nursery))))))

(define (largest-nursery) (smaller grown-nursery (quotient heap-cap 16)))

;; `most` is what would be needed if nothing died.
(define (collect-everything! most wanted)
  (let ((start old-start) (used (old-words)) (mapped old-mapped) (space (quotient heap-cap 2)))
    (when (> wanted space) (out-of-memory))
    (map-old-space! most (smaller (next-limit most most) space))
    (collect-generation! start used)
    (let ((live (+ (old-words) wanted)))
      (set! old-limit (smaller old-mapped (next-limit live most)))
      (give-up-space! start used mapped)
      ;; Nearer to the cap than this, the program would do little but collect.
      (when (> live (- space (quotient space 8))) (out-of-memory)))))

;; A fresh page costs more than copying to it does, so the emptied space gives its pages to the part
;; of the new one that will be filled next. Another thread may at once map the addresses that these
;; leave, so only the rest is unmapped.
(define (give-up-space! start used mapped)
  (do ((from 0 (+ from huge-page))
       (to (whole-huge-pages (old-words)) (+ to huge-page)))
      ((or (>= from used) (>= to old-limit))
       (count-as-backed! to)
       (when (< from mapped) (unmap-memory (advance start from) (- mapped from))))
    (move-memory (advance start from) (advance old-start to) huge-page)))

;; Where hardly anything died, the next collection is unlikely to find much either, and can wait
;; longer while the heap is modest. It will read the whole stack too.
(define (next-limit live before)
  (let ((patient (if (> (* live 16) (* before 15)) (smaller (* live 8) modest-old-space) 0)))
    (+ (larger (larger (* live 3) patient) smallest-old-space)
       (distance (%frame) base-frame)
       (* 2 nursery-words))))

;; The system aligns a mapping to huge pages if it is a multiple of them.
(define (map-old-space! fewest wanted)
  (let* ((words (whole-huge-pages (larger fewest wanted)))
         (start (map-memory words)))
    (cond (start (when (and (huge-pages-pay?) (not stress)) (prefer-huge-pages start words))
                 (set! old-start start)
                 (set! old-top start)
                 (set! old-mapped words))
          ((> wanted fewest) (map-old-space! fewest (quotient wanted 2)))
          (else (out-of-memory)))))
