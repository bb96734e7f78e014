;;; Starts `--interpret`: the launcher of a compiled program, given the interpreter in its place.

(define (launch-interpreter launch run program . details)
  (apply launch (lambda (args) (run program args)) details))
