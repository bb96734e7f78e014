;;; A program in the printer's own style, which it must give back byte for byte.

(define (main items . options)
  (define (show item) (write item))
  (for-each show items)
  (let* ((count (length items)) (twice (* 2 count)))
    (set! total (or (assq 'total options) (and (> count 0) twice) 0))
    (unless (null? options) (newline))
    (let ((a (car items)) (b (cdr items)))
      (classify (pair-up a b) '(1 "two" #\3 #(four) (five . 6))))))

(define-data pair-up (pair-up left right))

(define-record-type <point>
  (make-point x y)
  point?
  (x point-x set-point-x!)
  (y point-y))

(define total (make-point 1 2))

(display "start")

(define (classify value table)
  (case (left value)
    ((a b) 'letter)
    ((1 #\x) (tick!) 'other)
    (else
     (let search ((rest table))
       (cond ((null? rest) (list (if #f #f)))
             ((equal? (car rest) value) rest)
             (else (search (cdr rest))))))))

(define (a-procedure-with-a-long-name first-parameter second-parameter)
  (if (a-procedure-with-a-long-name (cdr first-parameter) second-parameter)
      (a-procedure-with-a-long-name (cons first-parameter second-parameter)
                                    (cons second-parameter first-parameter))
      (letrec ((ping (lambda () (pong))) (pong (lambda () (ping))))
        ping)))

(defprim-opaque (tick!) (set! ticks 1))
