;;; The ways into a program and out of it. A program runs on a stack of its own.

;; As a process: the argument count, the arguments and the environment, as the kernel lays them
;; out. As a call from the host: its request, whose words `src/layout.rs` names.
(define process-block #f)
(define request #f)

(define (start-executable block)
  (set! process-block block)
  (exit-process (start)))

(define (start-process block)
  (set! process-block block)
  (let ((status (start)))
    (release-memory!)
    status))

(define (start-call block)
  (set! request block)
  (start))

;; The host has read the result.
(define (finish-call block) (release-memory!))

;;; The stack

(define largest-stack 67108864)
(define smallest-stack 131072)

(define stack-start #f)
(define stack-words 0)

(define (start)
  (let try ((words (smaller largest-stack (* 8192 (quotient (address-space-words) 32768)))))
    (set! stack-start (map-memory words))
    (set! stack-words words)
    (cond (stack-start (%enter (advance stack-start words)))
          ((> words smallest-stack) (try (quotient words 2)))
          (else (report-failure #f "out of memory")))))

(define (release-memory!)
  (when stack-start (unmap-memory stack-start stack-words))
  (release-heap!))

(define (set-stack-limit! address) (%store! (workspace-at stack-limit-offset) 0 address))

;; A procedure checks the limit once its frame is in place, and the run-time system's own calls go
;; unchecked, so there is room to spare below it.
(define (run-on-stack)
  (set! base-frame (%frame))
  (set-stack-limit! (advance stack-start (quotient stack-words 16)))
  (if request (set! stress (and (%load request request-stress) 0)) (read-settings!))
  (set-last-barrier! (no-barriers))
  (open-nursery! 0)
  (do ((initializers (manifest-field manifest-initializers) (cdr initializers)))
      ((null? initializers))
    ((car initializers)))
  (let ((arguments
         (if request (%load request request-arguments) (manifest-field manifest-arguments))))
    (end-with outcome-value (apply (manifest-field manifest-goal) arguments))))

;;; Leaving

(define (leave status)
  (set-stack-limit! 0)
  (%unwind base-frame status))

(define (end-with outcome value)
  (primitive:%flush)
  (when request (%store! request request-value value))
  (leave (cond (request outcome)
               ((= outcome outcome-exit) value)
               (else 0))))

(define (primitive:%exit status) (end-with outcome-exit (as-byte '%exit status)))

;;; Settings

(define (read-settings!)
  (do ((entry (advance process-block (+ 2 (%integer (%load process-block 0)))) (advance entry 1)))
      ((eq? (%load entry 0) 0))
    (let ((heap (setting (%load entry 0) "FUTAMURA_HEAP="))
          (stressed (setting (%load entry 0) "FUTAMURA_GC_STRESS=")))
      (when heap (cap-heap! (parse-size heap)))
      (when (and stressed (not (eq? (%load-8 (%word stressed) 0) (char->integer #\0))))
        (set! stress 0)))))

;; The address of what follows the prefix, as an integer, unless that is empty.
(define (setting text prefix)
  (let loop ((index 0))
    (cond ((= index (string-length prefix))
           (and (> (%load-8 text index) 0) (%integer (displace text index))))
          ((= (%load-8 text index) (char->integer (string-ref prefix index))) (loop (+ index 1)))
          (else #f))))

;; Digits, and perhaps K, M or G with an optional B or iB. Gives bytes, or #f.
(define (parse-size text)
  (define (at index) (integer->char (%load-8 (%word text) index)))
  (define (ends? index) (eq? (at index) #\null))
  (define (scaled size index unit)
    (let* ((index (if (eq? (at index) #\i) (+ index 1) index))
           (index (if (memq (at index) '(#\B #\b)) (+ index 1) index)))
      (and (ends? index) (* (smaller size (quotient unlimited unit)) unit))))
  (let loop ((index 0) (size 0))
    (cond ((char<=? #\0 (at index) #\9)
           (loop (+ index 1) (smaller unlimited (+ (* size 10) (- (char->integer (at index)) 48)))))
          ((= size 0) #f)
          ((memq (at index) '(#\K #\k)) (scaled size (+ index 1) 1024))
          ((memq (at index) '(#\M #\m)) (scaled size (+ index 1) 1048576))
          ((memq (at index) '(#\G #\g)) (scaled size (+ index 1) 1073741824))
          (else (and (ends? index) size)))))

(define (cap-heap! bytes)
  (unless bytes
    (report-failure #f "FUTAMURA_HEAP is not a size, such as 64M")
    (leave 2))
  (set! heap-cap (smaller (bytes->words bytes) (quotient (address-space-words) 2)))
  (set! nursery-words (whole-pairs (smaller nursery-words (largest-nursery)))))
