;;; Calls whose number of arguments is known only at run time. These lie in the workspace, after
;;; the closure and the pair (count . position).

;; How many of the words there are roots.
(define live-arguments 0)

(defprim (argument-place index) (advance (workspace-at arguments-offset) index))
(defprim (most-arguments) (- (bytes->words (- buffers-offset arguments-offset)) hidden-arguments))

;; The list for a rest parameter.
(define (gather-rest required count)
  (%store! (argument-place 1) 0 0)
  (set! live-arguments (+ count hidden-arguments))
  (let loop ((index (- count 1)) (rest '()))
    (if (< index required)
        (begin (set! live-arguments 0) rest)
        (loop (- index 1) (cons (%load (argument-place hidden-arguments) index) rest)))))

;; Prepares the call that `apply` makes, and returns its pair (count . position). One pair will do
;; for all, since a procedure reads it before anything else.
(define (spread-arguments procedure arguments position)
  (let loop ((items arguments) (count 0))
    (cond ((null? items)
           (unless (procedure? procedure) (%not-a-procedure procedure))
           (let ((site '(0 . #f)))
             (set-car! site count)
             (set-cdr! site position)
             site))
          ((not (pair? items)) (%wrong-type 'apply "a list" items))
          ((= count (most-arguments))
           (%wrong-type 'apply "a list of at most a million items" arguments))
          (else (%store! (argument-place hidden-arguments) count (car items))
                (loop (cdr items) (+ count 1))))))
