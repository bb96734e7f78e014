;;; Every call of the operating system. A result below zero is an error number, negated.

(define (call-number x86-64 aarch64) (if aarch64? aarch64 x86-64))

;; Spare words of the workspace: a system call's arguments, and room for its structures.
(define (call-block) (workspace-at 64))
(define (structure) (workspace-at 128))

(define (system-call number first second third fourth)
  (let ((block (call-block)))
    (%store! block 0 (%word number))
    (%store! block 1 first)
    (%store! block 2 second)
    (%store! block 3 third)
    (%store! block 4 fourth)
    (%integer (%system-call block))))

;; Only the calls that map memory take more than four arguments.
(define (set-last-arguments! fifth sixth)
  (%store! (call-block) 5 (%word fifth))
  (%store! (call-block) 6 (%word sixth)))

(define (exit-process status) (system-call (call-number 231 94) (%word status) 0 0 0))

;;; Memory

;; Zeroed and writable, and backed by memory only where it is touched. Gives #f if refused.
(define (map-memory words) (map-memory-at 0 words 0))

(define (map-memory-at place words flags)
  (let ((read-write 3) (private-anonymous-unreserved #x4022))
    (set-last-arguments! -1 0)
    (let ((address (system-call (call-number 9 222) place (%word (* words 8)) (%word read-write)
                                (%word (+ private-anonymous-unreserved flags)))))
      (and (> address 0) (%word address)))))

(define (unmap-memory address words)
  (system-call (call-number 11 215) address (%word (* words 8)) 0 0))

;; Moves pages without touching them. If that is refused, the target may have lost its own.
(define (move-memory from to words)
  (let ((bytes (%word (* words 8))) (may-move-to-fixed 3) (fixed #x10))
    (set-last-arguments! (%integer to) 0)
    (when (< (system-call (call-number 25 216) from bytes bytes (%word may-move-to-fixed)) 0)
      (unmap-memory from words)
      (map-memory-at to words fixed))))

(define (advise address words advice)
  (system-call (call-number 28 233) address (%word (* words 8)) (%word advice) 0))

(define (prefer-huge-pages address words) (advise address words 14))
(define (prefer-small-pages address words) (advise address words 15))
(define (populate-pages address words) (advise address words 23))

;; The processor time that this thread has used.
(define (nanoseconds)
  (system-call (call-number 228 113) (%word 3) (structure) 0 0)
  (+ (* (%integer (%load (structure) 0)) 1000000000) (%integer (%load (structure) 1))))

(define unlimited #x1000000000000)

(define (size-in-words bytes) (smaller unlimited (%integer (%shift-right bytes 3))))

(define (address-space-words)
  (let ((address-space 9))
    (if (< (system-call (call-number 302 261) 0 (%word address-space) 0 (structure)) 0)
        unlimited
        (size-in-words (%load (structure) 0)))))

(define (physical-memory-words)
  (if (< (system-call (call-number 99 179) (structure) 0 0 0) 0)
      unlimited
      (size-in-words (%load (structure) 4))))

;;; Files

(define interrupted -4)
(define would-block -11)
(define broken-pipe -32)

(define (read-bytes descriptor address count)
  (transfer (call-number 0 63) 1 descriptor address count))

(define (write-bytes descriptor address count)
  (transfer (call-number 1 64) 4 descriptor address count))

;; May move fewer bytes than were asked for, but is not put off by a signal or a busy descriptor.
(define (transfer number event descriptor address count)
  (let ((result (system-call number (%word descriptor) address (%word count) 0)))
    (when (= result would-block) (wait-for event descriptor))
    (if (or (= result interrupted) (= result would-block))
        (transfer number event descriptor address count)
        result)))

(define (wait-for event descriptor)
  (%store-32! (structure) 0 descriptor)
  (%store-32! (structure) 1 event)
  (system-call (call-number 271 73) (structure) (%word 1) 0 0))

(define (open-for-reading path)
  (let* ((current-directory -100)
         (result (system-call (call-number 257 56) (%word current-directory) path 0 0)))
    (if (= result interrupted) (open-for-reading path) result)))

(define (close-descriptor descriptor) (system-call (call-number 3 57) (%word descriptor) 0 0 0))

(define (terminal? descriptor)
  (let ((get-attributes (%word #x5401)))
    (= 0 (system-call (call-number 16 29) (%word descriptor) get-attributes (structure) 0))))

;; A write to a closed pipe or past the limit on a file's size then fails, and does not kill.
(define (ignore-write-signals)
  (do ((index 0 (+ index 1))) ((= index 4))
    (%store! (structure) index (%word (if (= index 0) 1 0))))
  (system-call (call-number 13 134) (%word 13) (structure) 0 (%word 8))
  (system-call (call-number 13 134) (%word 25) (structure) 0 (%word 8)))

(define (describe-error result)
  (string-append (case (- result)
                   ((1) "Operation not permitted")
                   ((5) "Input/output error")
                   ((9) "Bad file descriptor")
                   ((21) "Is a directory")
                   ((27) "File too large")
                   ((28) "No space left on device")
                   ((122) "Disk quota exceeded")
                   (else "Refused"))
                 " (os error " (integer->string (- result) 10) ")"))
