; An operand stack becomes parameters, one for each distinct value.
(define (main code x) (run code 0 (list x)))
(define (run code pc stack)
  (let ((i (list-ref code pc)))
    (case (car i)
      ((push) (run code (+ pc 1) (cons (cadr i) stack)))
      ((dup) (run code (+ pc 1) (cons (car stack) stack)))
      ((swap) (run code (+ pc 1) (cons (cadr stack) (cons (car stack) (cddr stack)))))
      ((over) (run code (+ pc 1) (cons (cadr stack) stack)))
      ((pop) (run code (+ pc 1) (cdr stack)))
      ((sub) (run code (+ pc 1) (cons (- (cadr stack) (car stack)) (cddr stack))))
      ((mul) (run code (+ pc 1) (cons (* (cadr stack) (car stack)) (cddr stack))))
      ((jz)
       (if (= (car stack) 0) (run code (cadr i) (cdr stack)) (run code (+ pc 1) (cdr stack))))
      ((jmp) (run code (cadr i) stack))
      ((halt) (car stack)))))

;; specialize: '((push 1) (swap) (dup) (jz 11) (swap) (over) (mul) (swap) (push 1) (sub) (jmp 2) (pop) (halt))' _
;; absent: cons car cdr list
;; tokens: 26
;; $ 10
;; > 3628800
