;;; The stack machine: jumps, calls and arithmetic.

(load "../../samples/languages/stack_machine.scm")

;; compile: ../../samples/languages/programs/primes.stack
;; $ 200000
