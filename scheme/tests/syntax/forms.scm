;;; Programs, each with what its goal prints and returns. A blank line ends one.

; Derived forms mean the same whatever the program defines.
(define (main) (let ((if list) (else #f)) (list (if 1 2) (cond (else 1) (#t 2)) `(1 ,@'(2) ,3))))
(define (append a b) 'mine)
(define (cons a b) 'mine)
;; => ((1 2) 2 (1 2 3))

(define (main) (let ((value 1) (key 2) (loop 3)) (do () (#t (case (or #f value) ((1) (+ key loop)))))))
;; => 5

(define (load x) (+ x 1))
(load 0)
(define (when x) (load x))
(define (main) (when 1))
;; => 2

(define (main) (let ((x 1)) (let ((x (begin (display 1) 2)) (y (begin (display 2) x))) (list x y))))
;; => 12(2 1)

(define (main)
  (list (cond ((assv 2 '((2 . b))) => cdr)) (cond (#f 1) (7)) (and) (or) (and 1 2) (or #f 3)))
;; => (b 7 #t #f 2 3)

(define (kind x)
  (case x ((a #t ()) 'word) ((#\a 100000000000000000000) 'other) (() 'never) (else => list)))
(define (main) (map kind (list 'a '() #\a (expt 10 20) "a")))
;; => (word word other other ("a"))

(define (main) (let ((k 1)) (case k ((1) => (begin (set! k 2) list)))))
;; => (1)

(define (main) (do ((v (make-vector 3)) (i 0 (+ i 1))) ((= i 3) v) (vector-set! v i i)))
;; => #(0 1 2)

(define (main) (let ((loop 2)) (let loop ((n loop)) (if (= n 0) 'done (loop (- n 1))))))
;; => done

(define (main) (let again ((n 0)) (if (= n 0) (begin (set! again list) (again 1)) 'old)))
;; => (1)

(define (main) (let ((x 1) (xs '(2 3))) (list `(,@xs . ,x) `#(a ,x ,@xs) `(a `(b ,(c ,x))) `,x)))
;; => ((2 3 . 1) #(a 1 2 3) (a (quasiquote (b (unquote (c 1))))) 1)

(define (template x) `(,x (constant part) tail))
(define (main) (eq? (cdr (template 1)) (cdr (template 2))))
;; => #t

(define (main)
  (define (even? n) (if (= n 0) yes (odd? (- n 1))))
  (display 'first)
  (define yes (begin (display 'second) #t))
  (begin (define (odd? n) (and (> n 0) (even? (- n 1)))))
  (even? 4))
;; => firstsecond#t

(define (main)
  (define ones (cons 1 (lambda () ones)))
  (car ((cdr ((cdr ones))))))
;; => 1

(define (main)
  (define (peek) b)
  (define a (peek))
  (define b 1)
  a)
;; => error: b is used before it has a value

(define (main)
  (define (f) 1)
  (define (g) (f))
  (set! f (lambda () 2))
  (g))
;; => 2

(define (f) 1)
(display (f))
(set! f (lambda () 2))
(define (main) (f))
;; => 12

(define-record-type <node> (make-node right left) node? (left left) (right right) (mark mark mark!))
(define (main)
  (let ((node (make-node 1 2)))
    (mark! node 3)
    (list (map (lambda (get) (get node)) (list left right mark)) (node? node) (node? 1))))
;; => ((2 1 3) #t #f)

(define (main)
  (define-data tree (leaf) (fork left right))
  (list (leaf? (left (fork (leaf) 1))) (fork? (leaf))))
;; => (#t #f)

(defconstr (nil) (kons head *))
(define (sum l) (caseconstr l ((kons a (kons b _)) (+ a b)) ((kons a _) a) (else 0)))
(define (main) (list (sum (kons 1 (kons 2 (nil)))) (sum (kons 5 (nil))) (sum (nil)) (kons.1 (kons 1 2))))
;; => (3 5 0 2)

(define (f e)
  (casematch e (('add a b) (+ a b)) (("s" 1 . rest) rest) ((_ . 'end) 'dotted) ('(x) 'x) (() 'none)))
(define (main) (display (map f '((add 1 2) ("s" 1 2) (1 . end) (x) ()))) (f '(add 1)))
;; => (3 (2) dotted x none)error: no clause of casematch matches: (add 1)

(defprim 1 first car)
(defprim-tin plus +)
(defprim-transparent (all . xs) xs)
(defprim-dynamic swap (lambda (a b) (list b a)))
(defprim-opaque next (let ((n 0)) (lambda () (set! n (+ n 1)) n)))
(define (main) (all (map first '((1))) (plus 1 2 3) (swap 1 2) (next) (next)))
;; => ((1) 6 (2 1) 1 2)

; An operator's own name is the built-in, unless the recursion can end.
(defprim 1 car car)
(defprim-opaque (display x) (display x) (display "!"))
(defprim (length l) (if (pair? l) (+ 2 (length (cdr l))) 0))
(define (main) (display (car '(1))) (length '(a b)))
;; => 1!4

(define (main) (init!) (set! count (+ count 1)) count)
(defprim-opaque (init!) (set! count 1))
;; => 2

(defprim-abort-eoi (stop x) (_sim-error 'stop "bad ~s" x))
(define (main) (_sim-memoize (stop "x")))
;; => error: stop: bad "x"

(import (scheme base) (scheme write))
(define (main) (if #f (car 1 2) ((lambda (a . b) b) 1 2)))
;; => (2)

(define main (let ((n 2)) (lambda () (set! n (- n 1)) (if (= n 0) 'done (main)))))
;; => done
