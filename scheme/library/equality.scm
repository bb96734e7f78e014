;;; Equality of data. `cycles.scm` explains landmarks and marks.

(define (boolean=? first second . more) (chain? 'boolean=? as-boolean eq? first (cons second more)))
(define (symbol=? first second . more) (chain? 'symbol=? as-symbol eq? first (cons second more)))
(define (cell-eq? left right) (eq? (as-cell 'cell-eq? left) (as-cell 'cell-eq? right)))

(define (equal? left right)
  (cond ((eq? left right) #t)
        ((or (pair? left) (vector? left))
         (let ((verdict (compare-trees left right #f 1 16)))
           (if (eq? verdict 'cyclic) (equal-graphs? left right) verdict)))
        (else (equal-leaves? left right))))

(define (equal-leaves? left right)
  (cond ((string? left) (and (string? right) (same-string? left right)))
        ((vector? left) (and (vector? right) (= 0 (vector-length left) (vector-length right))))
        (else (eqv? left right))))

;; #t, #f or the symbol `cyclic`.
(define (compare-trees left right landmark depth next-landmark)
  (cond ((eq? left right) #t)
        ((not (node? left)) (equal-leaves? left right))
        ((eq? left landmark) 'cyclic)
        (else
         (let ((landmark (if (= depth next-landmark) left landmark))
               (next-landmark (if (= depth next-landmark) (+ depth depth) next-landmark))
               (depth (+ depth 1)))
           (cond ((not (pair? left))
                  (and (vector? right)
                       (= (vector-length left) (vector-length right))
                       (compare-items left right 0 landmark depth next-landmark)))
                 ((not (pair? right)) #f)
                 ((eq? (car left) (car right))
                  (compare-trees (cdr left) (cdr right) landmark depth next-landmark))
                 ((eq? (cdr left) (cdr right))
                  (compare-trees (car left) (car right) landmark depth next-landmark))
                 (else
                  (let ((cars (compare-trees (car left) (car right) landmark depth next-landmark)))
                    (if (eq? cars #t)
                        (compare-trees (cdr left) (cdr right) landmark depth next-landmark)
                        cars))))))))

(define (compare-items left right index landmark depth next-landmark)
  (let ((left-item (vector-ref left index)) (right-item (vector-ref right index)))
    (if (= (+ index 1) (vector-length left))
        (compare-trees left-item right-item landmark depth next-landmark)
        (let ((verdict (compare-trees left-item right-item landmark depth next-landmark)))
          (if (eq? verdict #t)
              (compare-items left right (+ index 1) landmark depth next-landmark)
              verdict)))))

;; Hopcroft and Karp's way: take two nodes to be equal and merge their classes, then compare their
;; fields. A mark notes the node that its own was merged into.
(define (equal-graphs? left right)
  (let loop ((pending (list (cons left right))) (marked '()))
    (if (null? pending)
        (begin (unmark-all! marked) #t)
        (let ((left (representative (caar pending))) (right (representative (cdar pending))))
          (cond ((or (eq? left right) (and (not (node? left)) (equal-leaves? left right)))
                 (loop (cdr pending) marked))
                ((same-shape? left right)
                 (mark! left right)
                 (loop (pair-up-fields left right (cdr pending)) (cons left marked)))
                (else (unmark-all! marked) #f))))))

;; Each step shortens the chain, so that long cycles of unlike lengths stay quick.
(define (representative value)
  (let ((mark (and (node? value) (node-mark value))))
    (if mark
        (let ((next (node-mark (mark-note mark))))
          (when next (set-mark-note! mark (mark-note next)))
          (representative (mark-note mark)))
        value)))

(define (same-shape? left right)
  (if (pair? left)
      (pair? right)
      (and (vector? left) (vector? right) (= (vector-length left) (vector-length right)))))

(define (pair-up-fields left right pending)
  (do ((index (- (node-size left) 1) (- index 1))
       (pending pending (cons (cons (node-field left index) (node-field right index)) pending)))
      ((< index 0) pending)))
