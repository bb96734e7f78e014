;;; The functional language: closures, calls and lists.

(load "../../samples/languages/functional.scm")

;; compile: ../../samples/languages/programs/queens.fun
;; $ 10
