;;; Cheney's copying collector, and the write barrier that lets it collect the nursery alone.
;;; A copied object leaves the marker in its first word and its new value in the second.

;; The old space that is being emptied; no bytes in a minor collection.
(define condemned-start 0)
(define condemned-bytes 0)

(defprim (in-nursery? word) (%word<? (%word- word (nursery-base)) (%word nursery-bytes)))

;;; The remembered set: the places outside the nursery that may point into it.

(define remembered-count 0)
(define remembered-too-many? #f)

(defprim (remembered-places) (no-barriers))
(defprim (remembered-room) (distance (remembered-places) (nursery-base)))

;; Generated code calls this when it is about to put a young object where there was none.
(define (remember place)
  (cond ((in-nursery? place))
        ((= remembered-count (remembered-room)) (set! remembered-too-many? #t))
        (else (%store! (remembered-places) remembered-count place)
              (set! remembered-count (+ remembered-count 1)))))

;;; Roots

;; Copies to the top of the old space all that is live in the nursery and in this former old space.
(define (collect-generation! start words)
  (let ((first-copy old-top))
    (set! condemned-start start)
    (set! condemned-bytes (advance 0 words))
    (scan! (manifest-field manifest-variables) (manifest-field manifest-constants) #f)
    (scan! (argument-place 0) (argument-place live-arguments) #f)
    (when (> words 0) (remove-barriers! base-frame))
    (scan-stack!)
    (if (or (> words 0) remembered-too-many?) (scan-constants!) (scan-remembered!))
    (scan! first-copy old-top #t)
    (set! remembered-count 0)
    (set! remembered-too-many? #f)))

;; A program may change its constants, and its host's arguments.
(define (scan-constants!)
  (scan! (manifest-field manifest-constants) (manifest-field manifest-symbols) #f)
  (when request (scan! (%load request request-constants) (%load request request-symbols) #f)))

(define (scan-remembered!)
  (do ((index 0 (+ index 1))) ((= index remembered-count))
    (scan-root! (%load (remembered-places) index))))

(define (scan-stack!)
  (do ((frame (%frame) (caller-frame frame)) (count 0 (+ count 1)))
      ((scanned-beyond? frame) (place-barriers! (%frame) count) count)
    (let ((row (find-row frame)))
      (when row
        (let ((roots (row-roots row)))
          (do ((index 0 (+ index 1))) ((= index (root-count roots)))
            (scan-root! (root-address frame roots index))))))))

(defprim (condemned? word start bytes) (or (in-nursery? word) (%word<? (%word- word start) bytes)))

(defprim (scan-root! place)
  (when (condemned? (%load place 0) condemned-start condemned-bytes)
    (scan! place (advance place 1) #f)))

;;; Copying

;; Updates the words from `start` to `end`, and with `follow?` those of the copies that it makes.
(define (scan! start end follow?)
  (let ((condemned condemned-start) (bytes condemned-bytes))
    (let loop ((place start) (end end) (top old-top))
      (cond ((%word<? place end)
             (let ((word (%load place 0)) (next (advance place 1)))
               (cond ((fixnum? word) (loop next end top))
                     ((has-tag? word immediate-tag)
                      (loop (advance place (words-from word)) end top))
                     ((not (condemned? word condemned bytes)) (loop next end top))
                     (else (loop next end (forward! place word top))))))
            ((and follow? (%word<? place top)) (loop place top top))
            (else (set! old-top top))))))

;; Makes a place point to its object's copy, which goes to `top` if it is new. Returns the new top.
(define (forward! place object top)
  (let* ((address (%word-and object (%word (- -1 tag-mask))))
         (first (%load address 0))
         (second (%load address 1)))
    (if (eq? first (marker))
        (begin (%store! place 0 second) top)
        (let ((copy (%word+ top (%word- object address))))
          (%store! top 0 first)
          (%store! top 1 second)
          (%store! address 0 (marker))
          (%store! address 1 copy)
          (%store! place 0 copy)
          (if (pair? object)
              (advance top 2)
              (copy-rest! address top (object-words object first)))))))

(define (object-words object first)
  (cond ((has-tag? object record-tag) (%load first 0))
        ((has-tag? object closure-tag) (%load-32 first -1))
        ((has-tag? object vector-tag) (+ first 1))
        ((has-tag? object symbol-tag) 2)
        (else (words-from first))))

;; A word of padding holds rubbish, which the scan must not meet.
(define (copy-rest! from to words)
  (do ((index 2 (+ index 2))) ((>= index words))
    (%store! to index (%load from index))
    (%store! (advance to 1) index (%load (advance from 1) index)))
  (when (odd? words) (%store! to words 0))
  (advance to (whole-pairs words)))
