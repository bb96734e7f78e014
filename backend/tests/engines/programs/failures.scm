;;; Every failure names the user's expression, wherever it is noticed.
(define-record-type point (make-point x) point? (x point-x set-point-x!))

(define (call procedure . arguments) (apply procedure arguments))
(define (tail-call procedure argument) (procedure argument))

(define (main which x)
  (case which
    ((library) (length x))
    ((value) (tail-call car x))
    ((selector) (tail-call point-x x))
    ((modifier) (set-point-x! x 1))
    ((count) (tail-call cons x))
    ((applied) (call vector-ref (vector) x))
    ((spread) (apply + 1 x))
    ((mapped) (map (lambda (a b) a) (list x)))
    ((after-callback) (map (lambda (a) (call - a)) (cons 1 x)))
    ((code-point) (integer->char x))
    ((chain) (< 2 1 x))
    ((string) (string-set! (make-string 2) 1 x))
    (else (modulo 1 x))))

;; $ library 5
;; $ value 5
;; $ selector 5
;; $ modifier 5
;; $ count 5
;; $ applied 0
;; $ spread 5
;; $ mapped 5
;; $ after-callback 5
;; $ code-point 55296
;; $ code-point 70000
;; $ chain a
;; $ string 5
;; $ zero 0
