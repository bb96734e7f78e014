; A table that is filled before the loop stays static. The tape does not.
(define (main code n)
  (let* ((code (list->vector code))
         (jumps (make-vector (vector-length code) 0))
         (tape (make-vector 8 0)))
    (let scan ((pc 0) (open '()))
      (when (< pc (vector-length code))
        (case (vector-ref code pc)
          ((open) (scan (+ pc 1) (cons pc open)))
          ((close)
           (vector-set! jumps pc (car open))
           (vector-set! jumps (car open) pc)
           (scan (+ pc 1) (cdr open)))
          (else (scan (+ pc 1) open)))))
    (vector-set! tape 0 n)
    (let step ((pc 0) (p 0))
      (if (= pc (vector-length code))
          (vector-ref tape p)
          (case (vector-ref code pc)
            ((+) (vector-set! tape p (+ (vector-ref tape p) 1)) (step (+ pc 1) p))
            ((-) (vector-set! tape p (- (vector-ref tape p) 1)) (step (+ pc 1) p))
            ((>) (step (+ pc 1) (+ p 1)))
            ((<) (step (+ pc 1) (- p 1)))
            ((open)
             (if (= 0 (vector-ref tape p))
                 (step (+ 1 (vector-ref jumps pc)) p)
                 (step (+ pc 1) p)))
            ((close) (step (vector-ref jumps pc) p)))))))

;; specialize: '(open - > + + < close >)' _
;; absent: open close jumps
;; procedures: 2
;; $ 21
;; > 42
