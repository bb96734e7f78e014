;;; Brainfuck: loops over a tape of bytes.

(load "../../samples/languages/brainfuck.scm")

;; compile: ../../samples/languages/programs/primes.bf
;; $
