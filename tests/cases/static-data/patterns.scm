; Quasiquotation, patterns and rest parameters on a static spine.
(define (f . xs) (if (null? xs) 0 (+ (car xs) (apply f (cdr xs)))))
(define (main s d)
  (let ((t `(node ,d (leaf ,s) ,@(list d d))))
    (casematch t (('node a ('leaf b) . r) (f a b (length r))) (else 'no))))

;; specialize: 6 _
;; absent: cons car cdr apply append length
;; $ 4
;; > 12
