;;; Walking the stack. A frame pointer leads to the caller's and to the return address, and the
;;; caller's own words lie just above those two. `src/link/frame_table.rs` describes the table.

;; The frame of `run-on-stack`, where every walk ends.
(define base-frame #f)

(defprim (caller-frame frame) (%load frame 0))
(defprim (caller-words frame) (advance frame 2))
(defprim (in-image offset) (displace (manifest-field manifest-code) offset))
(defprim (row-number row) (%load-32 (manifest-field manifest-frame-table) row))

;; The row for the call that a frame returns to; #f if that has no roots and no position.
(define (find-row frame)
  (let* ((offset (%word- (%load frame 1) (manifest-field manifest-code)))
         (stretch (%integer (%shift-right offset frame-index-shift))))
    (let search ((row (%load-32 (manifest-field manifest-frame-index) stretch)))
      (cond ((< (row-number row) (%integer offset)) (search (+ row 3)))
            ((= (row-number row) (%integer offset)) row)
            (else #f)))))

(defprim (row-position row) (row-number (+ row 1)))
(defprim (row-roots row) (in-image (row-number (+ row 2))))
(defprim (root-count roots) (%load-32 roots 0))
(defprim (root-address frame roots index) (advance (caller-words frame) (%load-32 roots (+ index 1))))

;; The position of the innermost call in progress that has one, or #f.
(define (innermost-position)
  (let walk ((frame (%frame)))
    (and (not (eq? frame base-frame))
         (or (caller-position frame) (walk (caller-frame frame))))))

(define (caller-position frame)
  (let ((row (find-row frame)))
    (cond ((or (not row) (= (row-position row) no-position)) #f)
          ((= (row-position row) held-position) (%load (root-address frame (row-roots row) 0) 0))
          (else (in-image (row-position row))))))

(define (position->string position)
  (let ((line-and-column (%word (cdr position))))
    (string-append (car position)
                   ":" (integer->string (%integer (%shift-right line-and-column 32)) 10)
                   ":" (integer->string (%integer (%word-and line-and-column (%word #xffffffff))) 10))))
