;;; Counts the ways to place n queens: backtracking over short lists.

(define (main size) (count-placements size size '()))

(define (count-placements size rows-left placed)
  (if (= rows-left 0)
      1
      (do ((column 0 (+ column 1))
           (count 0 (if (safe? column 1 placed)
                        (+ count (count-placements size (- rows-left 1) (cons column placed)))
                        count)))
          ((= column size) count))))

(define (safe? column distance placed)
  (or (null? placed)
      (and (not (= (car placed) column))
           (not (= (abs (- (car placed) column)) distance))
           (safe? column (+ distance 1) (cdr placed)))))

;; $ 12
;; > 14200
