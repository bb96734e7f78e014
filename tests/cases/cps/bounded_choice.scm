; A dynamic value is looked up among static ones, which makes it static.
(define (main names d) (describe (find d names)))
(define (find d names)
  (cond ((null? names) #f) ((eq? d (car names)) (car names)) (else (find d (cdr names)))))
(define (describe s) (if s (string-length (symbol->string s)) 0))

;; specialize: --cps '(one three)' _
;; absent: string-length symbol->string
;; $ three
;; > 5
;; $ four
;; > 0
