;;; Failing, and catching a failure. The library words the failures of checks.

;; The frame of the innermost `call-protected`, and the message on its way there.
(define handler-frame #f)
(define caught-message #f)

(define (primitive:%catch thunk handler)
  (let* ((outer handler-frame) (value (call-protected thunk)))
    (set! handler-frame outer)
    (if (eq? value (marker)) (handler caught-message) value)))

;; The call is not a tail call, so that this frame stays to be returned from.
(define (call-protected thunk)
  (set! handler-frame (%frame))
  (let ((value (thunk))) value))

(define (primitive:%fail position message)
  (when position (as-string '%fail position))
  (as-string '%fail message)
  (when handler-frame
    (set! caught-message message)
    (remove-barriers! handler-frame)
    (%unwind handler-frame (marker)))
  (stop (or position (current-position)) message))

(define (current-position)
  (let ((position (innermost-position)))
    (if position (position->string position) (manifest-field manifest-position))))

;; These two cannot be caught, and allocate nothing.

(define (fail-stack)
  (set-stack-limit! 0)
  (stop #f "stack overflow: recursion is too deep"))

(define (out-of-memory) (stop #f "out of memory"))

(define (stop position message) (leave (report-failure position message)))

;; Returns the status with which to leave.
(define (report-failure position message)
  (drain-output!)
  (cond (request (%store! request request-value message)
                 (%store! request request-position position)
                 outcome-failure)
        (else (when position
                (write-file-of position)
                (primitive:%write-text 2 position)
                (primitive:%write-text 2 ": "))
              (primitive:%write-text 2 "error: ")
              (primitive:%write-text 2 message)
              (primitive:%write-text 2 "\n")
              (drain-output!)
              1)))

;; A bare LINE:COLUMN is a place in the file that the default position names.
(define (write-file-of position)
  (let ((file (manifest-field manifest-position)))
    (when (and file (not (eq? file position)) (bare-from? position 0))
      (primitive:%write-text 2 file)
      (primitive:%write-text 2 ":"))))

(define (bare-from? position index)
  (or (= index (string-length position))
      (and (char<=? #\0 (string-ref position index) #\:) (bare-from? position (+ index 1)))))

;;; Checks

(define (fail-index who index)
  (if (integer? index) (%out-of-range who index) (%wrong-type who "an integer" index)))

(define (check-code-point code)
  (as-integer 'integer->char code)
  (unless (and (fixnum? code) (<= #xe000 code #x10ffff))
    (%wrong-type 'integer->char "a Unicode scalar value" code)))

(define (as-integer who value) (if (integer? value) value (%wrong-type who "an integer" value)))
(define (as-string who value) (if (string? value) value (%wrong-type who "a string" value)))

(define (as-byte who value)
  (if (and (fixnum? value) (<= 0 value 255)) value (%wrong-type who "a byte" value)))
