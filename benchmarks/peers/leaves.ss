(define (main size)
  (do ((depth (make-list size 1) (cdr depth))
       (tree '((left . right) left left . mark) (cons tree (cons 'left tree))))
      ((null? depth) (printf "best = ~a\n" (length (walk (list tree) '() '()))))))

(define (walk stack row best)
  (if (null? stack)
      best
      (let descend ((tree (car stack)) (stack (cdr stack)))
        (cond ((pair? tree) (descend (car tree) (cons (cdr tree) stack)))
              ((eq? tree 'left) (walk stack (cons tree row) best))
              ((eq? tree 'mark) (walk stack '() row))
              (else (walk stack row best))))))
