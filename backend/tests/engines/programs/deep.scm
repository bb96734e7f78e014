;;; Collections under a deep stack, which is then returned through, unwound and searched.
(define (descend n bottom)
  (if (= n 0)
      (bottom)
      (let* ((mine (list n)) (below (descend (- n 1) bottom)))
        (if (= 0 (remainder n 300)) (cons mine below) below))))

(define (main depth)
  (let* ((returned (descend depth list))
         (caught (descend depth (lambda () (%catch (lambda () (descend depth car)) list)))))
    (if (odd? depth) (descend depth (lambda () (length depth))) (list returned caught))))

;; $ 1600
;; $ 1601
