;;; The limits that stop a specialization which would not end, and the specializer's answer:
;;;
;;;   (residual block (procedure ...) (hint ...) ((point . variants) ...))
;;;   (growth point title name position (field ...) plain? (sketch ...))
;;;   (operator name)
;;;   (loop emits? definition title (name ...) ((sketch ...) ...))
;;;
;;; Everything is counted in the subject program's terms, so a generated compiler stops exactly
;;; where the specializer does. A stretch is the time from one new variant to the next.

(define variant-limit 0)
(define width-limit 0)
(define work-limit 0)
(define fuel-limit 0)
(define step-limit 0)
(define size-limit 0)

(define work 0)
(define fuel 0)
(define stretch-steps 0)

;; #f, or the point that has too many variants, or the answer to give.
(define runaway #f)

(defprim-opaque (supervise limits specialize-goal)
  (set! variant-limit (list-ref limits 0))
  (set! width-limit (list-ref limits 1))
  (set! work-limit (list-ref limits 2))
  (set! fuel-limit (list-ref limits 3))
  (set! step-limit (list-ref limits 4))
  (set! size-limit (list-ref limits 5))
  (set! fuel fuel-limit)
  (set! size-bar size-limit)
  (%catch (lambda ()
            (let ((goal (residual-block specialize-goal)))
              (list 'residual goal procedures hints (map variants-of points))))
          (lambda (message)
            (undo-changes! #f)
            (if (point? runaway) (describe-growth runaway) runaway))))

(define (variants-of point) (cons (point-number point) (point-count point)))

(define (give-up! reason)
  (set! runaway reason)
  (leave-block))

;; Fewer variants than this are no evidence that a value grows.
(define fewest-samples 8)

(define (count-variant! point width)
  (count-work! (+ (- fuel-limit fuel) (* 50 stretch-steps)))
  (set! fuel fuel-limit)
  (set! stretch-steps 0)
  (set! turns 0)
  (set! latest-point point)
  (when (and (>= (point-count point) fewest-samples)
             (or (> (point-count point) variant-limit)
                 (and (> width width-limit) (wider-than-before? point))))
    (give-up! point)))

(define (wider-than-before? point)
  (let* ((samples (point-samples point))
         (width (begin (skeleton-of (car samples)) visited-count)))
    (skeleton-of (list-ref samples (quotient (point-count point) 2)))
    (> width visited-count)))

(define latest-point #f)

(define (count-work! amount)
  (set! work (+ work amount))
  (when (and (> work work-limit) (not runaway) latest-point)
    (let ((busiest (fold-left (lambda (best point)
                                (if (> (point-count point) (point-count best)) point best))
                              latest-point
                              points)))
      (when (>= (point-count busiest) fewest-samples) (give-up! busiest)))))

;;; Static loops. The last calls before the fuel runs out are watched, to say which loop it was.

(define watched-fuel 5000)

;; Each is (definition title names call ...), with its newest calls first.
(define watched '())

(define (count-step!)
  (set! stretch-steps (+ stretch-steps 1))
  (when (= stretch-steps step-limit) (set! fuel (min fuel watched-fuel))))

(defprim-opaque (low-on-fuel?)
  (set! fuel (- fuel 1))
  (< fuel watched-fuel))

(defprim-opaque (watch-call! definition title names values)
  (let ((known (assv definition watched)))
    (set! watched
          (cons (append (list definition title names (map sketch values))
                        (if known (first-few (cdddr known) 3) '()))
                (filter (lambda (other) (not (eq? other known))) watched))))
  (when (<= fuel 0) (give-up! (describe-loop))))

;; Definitions are numbered from the goal down, so the lowest is the outermost loop.
(define (describe-loop)
  (let ((outermost (assv (apply min (map car watched)) watched)))
    (list 'loop
          (> stretch-steps 1000)
          (car outermost)
          (cadr outermost)
          (caddr outermost)
          (reverse (cdddr outermost)))))

;; Linking puts a call of this into each loop of the subject's operators. Those are native code,
;; so they get more turns.
(define turns 0)

(define (count-turn! operator)
  (set! turns (+ turns 1))
  (when (> turns (* 8 fuel-limit)) (give-up! (list 'operator operator))))

;;; Huge values. One may be honest work, so it only raises the bar. But a value that jumps in size
;;; from one variant to the next is growing, and one that goes on jumping in a loop will not stop.

(define size-bar 0)
(define jumps 0)
(define jumping-variants '())

(defprim-opaque (bounded value)
  (when (> (size-of value) size-bar)
    (set! size-bar (quotient (* 3 (size-of value)) 2))
    (set! jumps (+ jumps 1))
    (unless (memv variant-count jumping-variants)
      (set! jumping-variants (cons variant-count jumping-variants)))
    (when (> size-bar (* 16 size-limit)) (set! watched-fuel (+ fuel-limit 1)))
    (cond ((and (> (length jumping-variants) 2) (> (point-count latest-point) 2))
           (give-up! latest-point))
          ((and (> size-bar (* 128 size-limit)) (> jumps 2) (pair? watched))
           (give-up! (describe-loop)))))
  value)

(define (size-of value)
  (cond ((integer? value) (%bit-length value))
        ((string? value) (string-length value))
        ((vector? value) (vector-length value))
        (else (spine-length value))))
