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

(defprim (root-address frame roots index)
  (advance (caller-words frame) (%load-32 roots (+ index 1))))

;;; Return barriers. Once a frame has been scanned it holds nothing young until it runs again. So
;;; the collector diverts a return address now and then, and scans no further than the first that
;;; is still diverted. The records (return address, frame) form a stack, the innermost on top.

(define frames-per-barrier 512)
(define barrier-bytes 1048576)

(defprim (no-barriers) (displace (buffer 3) barrier-bytes))
(defprim (last-barrier) (%load (workspace-at barrier-top-offset) 0))
(defprim (set-last-barrier! record) (%store! (workspace-at barrier-top-offset) 0 record))

(defprim (scanned-beyond? frame)
  (or (eq? frame base-frame) (eq? (%load frame 1) (%return-barrier))))

;; Diverts returns out to the first barrier, given how many frames that is.
(define (place-barriers! innermost frames)
  (let ((end (last-barrier)))
    (set-last-barrier! (advance end (* -2 (quotient frames frames-per-barrier))))
    (let next ((frame innermost) (record (last-barrier)) (gap (- frames-per-barrier 1)))
      (cond ((eq? record end))
            ((> gap 0) (next (caller-frame frame) record (- gap 1)))
            (else (%store! record 0 (%load frame 1))
                  (%store! record 1 frame)
                  (%store! frame 1 (%return-barrier))
                  (next (caller-frame frame) (advance record 2) (- frames-per-barrier 1)))))))

;; Restores the return addresses of the frames that are deeper than this one.
(define (remove-barriers! frame)
  (do ((record (last-barrier) (advance record 2)))
      ((or (eq? record (no-barriers)) (not (%word<? (%load record 1) frame)))
       (set-last-barrier! record))
    (%store! (%load record 1) 1 (%load record 0))))

;;; Positions

;; The position of the innermost call in progress that has one, or #f.
(define (innermost-position)
  (remove-barriers! base-frame)
  (let walk ((frame (%frame)))
    (and (not (eq? frame base-frame))
         (or (caller-position frame) (walk (caller-frame frame))))))

(define (caller-position frame)
  (let ((row (find-row frame)))
    (cond ((or (not row) (= (row-position row) no-position)) #f)
          ((= (row-position row) held-position) (%load (root-address frame (row-roots row) 0) 0))
          (else (in-image (row-position row))))))

(define (position->string position)
  (let ((line (quotient (cdr position) #x100000000))
        (column (remainder (cdr position) #x100000000)))
    (string-append (car position) ":" (integer->string line 10) ":" (integer->string column 10))))
