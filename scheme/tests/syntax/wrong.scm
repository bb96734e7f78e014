;;; Wrong programs. A blank line ends one.

(define (main items)
  (let ((total 0))
    (for-each (lambda (item) (set! totl (+ total item))) itmes)
    (dispaly (helper total))))

(define (main x)
  (let (y 1) y)
  (if x 1 2 3)
  (lambda (a b a) a)
  (cond (else 1) (x 2))
  (lambda (x 1) x)
  (list () (x . x) else ,x `,@x))

(define (main) (define x 1))
(define (main))
(define (other) (if #t (define y 1)) (load "file"))

(define-syntax swap! (syntax-rules () ((_ a b) (let ((t a)) (set! a b) (set! b t)))))
(define (main x) (swap! x x) (call/cc (lambda (k) (open-input-file (sqrt x)))))

(define (main) (set! car cdr) (set! width 1))
(define-data shape (square width))
(define-record-type point (make-point z) point? (x point-x))
(define (area s) (caseconstr s ((square) 0)) (caseconstr s ((round r) 1)))

(defprim-opaque (reset!) (set! store 0))
(defprim-opaque (fetch) stroe)
(defprim -1 first car)
(defprim second)

(load "no-such-file.scm")
(loadt name)
