;;; Labels, lifted functions and closures, with many, few and any number of arguments.
(define (rotate n a b c d e f g h)
  (if (= n 0) (list a b c d e f g h) (rotate (- n 1) b c d e f g h (list a))))

(define (gather a b c d e f . rest) (list a f rest))

(define (parity limit)
  (define (even n) (if (= n limit) even (odd (+ n 1))))
  (define (odd n) (if (= n limit) odd (even (+ n 1))))
  (list (eq? (even 0) even) (eq? ((even 0) 1) odd)))

(define (counters n)
  (let loop ((i 0) (made '()))
    (if (= i n)
        (map (lambda (next!) (next!) (next!)) made)
        (loop (+ i 1) (cons (lambda () (set! i (+ i 10)) i) made)))))

(define (sum-tree tree scale)
  (define (walk tree)
    (if (pair? tree) (+ (walk (car tree)) (walk (cdr tree))) (if (null? tree) 0 (* tree scale))))
  (walk tree))

(define (classify x)
  (case x ((1) 'a) ((2 3) 'b) ((5) 'c) ((6) 'd) ((8) 'e) ((-1) 'f)
    (else (case x ((#\a) 1) ((#\b) 2) ((#\c #\e) 3) ((#\g) 4) ((#\h) 5) (else 'other)))))

(define (main n)
  (list (rotate n 1 2 3 4 5 6 7 8)
        (apply rotate n (map list '(1 2 3 4 5 6 7 8)))
        (map (lambda (count) (apply gather (make-list count (list n)))) '(6 7 20))
        (gather 1 2 3 4 5 6 7)
        (parity n)
        (counters 3)
        (sum-tree '((1 2) (3 (4))) n)
        (map classify '(-2 -1 0 1 2 3 4 5 6 7 8 9 #\a #\d #\e #\h #\i "x" #t))))

;; $ 11
