;;; A bytecode machine: a program counter, an operand stack and a frame of local variables.
;;;
;;;   futamura compiler stack_machine.scm -o stackc && ./stackc programs/gcd.stack && ./gcd 84 36
;;;
;;;   push N            push the integer N
;;;   frame N           start a procedure that has N locals: its arguments, then zeros
;;;   load I, store I   push local I; pop into local I
;;;   add, subtract, multiply, divide, remainder, less, equal
;;;                     pop two operands and push the result; a comparison gives 1 or 0
;;;   print             pop and print
;;;   jump L, unless L  go to the label L; pop, and go there if that was 0
;;;   call L N          pop N arguments, run the procedure at L and push its result
;;;   return            pop the result of this procedure
;;;
;;; The stack and the frame are lists. Their shape at each instruction follows from the program, so
;;; the compiled code keeps their elements in registers, and the program counter becomes jumps.

(load "scanner.scm")

(define (run program args)
  (invoke program 0 args))

(define (invoke code address arguments)
  (let ((header (vector-ref code address)))
    (unless (eq? (car header) 'frame) (error "a procedure must start with `frame`"))
    (execute code (+ address 1) '() (make-frame (cadr header) arguments))))

(define (execute code counter stack locals)
  (let ((instruction (vector-ref code counter)))
    (define (operand) (cadr instruction))
    (define (continue stack) (execute code (+ counter 1) stack locals))
    (define (binary operator) (continue (cons (operator (cadr stack) (car stack)) (cddr stack))))
    (case (car instruction)
      ((push) (continue (cons (operand) stack)))
      ((load) (continue (cons (list-ref locals (operand)) stack)))
      ((store) (execute code (+ counter 1) (cdr stack) (replace locals (operand) (car stack))))
      ((add) (binary +))
      ((subtract) (binary -))
      ((multiply) (binary *))
      ((divide) (binary quotient))
      ((remainder) (binary remainder))
      ((less) (binary (lambda (left right) (truth-value (< left right)))))
      ((equal) (binary (lambda (left right) (truth-value (= left right)))))
      ((print) (display (car stack)) (newline) (continue (cdr stack)))
      ((jump) (execute code (operand) stack locals))
      ((unless) (if (= (car stack) 0)
                    (execute code (operand) (cdr stack) locals)
                    (continue (cdr stack))))
      ((call) (let* ((count (caddr instruction))
                     (result (invoke code (operand) (pop-arguments count stack '()))))
                (continue (cons result (list-tail stack count)))))
      ((return) (car stack))
      ((frame end) (error "a procedure ended without `return`")))))

(defprim (truth-value holds) (if holds 1 0))

(define (make-frame size arguments)
  (if (= size 0)
      '()
      (cons (if (null? arguments) 0 (car arguments))
            (make-frame (- size 1) (if (null? arguments) '() (cdr arguments))))))

(define (replace items index value)
  (if (= index 0)
      (cons value (cdr items))
      (cons (car items) (replace (cdr items) (- index 1) value))))

(define (pop-arguments count stack arguments)
  (if (= count 0)
      arguments
      (pop-arguments (- count 1) (cdr stack) (cons (car stack) arguments))))

;;; The assembler

(define (operand-kinds mnemonic)
  (case (token-value mnemonic)
    ((push frame load store) '(integer))
    ((jump unless) '(label))
    ((call) '(label integer))
    ((add subtract multiply divide remainder less equal print return) '())
    (else (reject mnemonic "expected an instruction or a label"))))

;; The first pass finds the labels. An instruction is then still the tokens from its mnemonic on.
(define (parse text)
  (let next ((tokens (scan text)) (address 0) (instructions '()) (labels '()))
    (let ((word (token-value (car tokens))))
      (cond ((not word)
             (let ((code (map (lambda (tokens) (assemble tokens labels)) (reverse instructions))))
               (list->vector (append code '((end))))))
            ((eq? (token-value (cadr tokens)) ':)
             (when (assv word labels) (reject (car tokens) "this label is already defined"))
             (next (cddr tokens) address instructions (cons (cons word address) labels)))
            (else (next (skip-operands (operand-kinds (car tokens)) (cdr tokens))
                        (+ address 1)
                        (cons tokens instructions)
                        labels))))))

(define (skip-operands kinds tokens)
  (cond ((null? kinds) tokens)
        ((and (eq? (car kinds) 'integer) (not (integer? (token-value (car tokens)))))
         (reject (car tokens) "expected an integer"))
        ((and (eq? (car kinds) 'label) (not (name? (token-value (car tokens)))))
         (reject (car tokens) "expected a label"))
        (else (skip-operands (cdr kinds) (cdr tokens)))))

(define (assemble tokens labels)
  (define (resolve kind token)
    (cond ((eq? kind 'integer) (token-value token))
          ((assq (token-value token) labels) => cdr)
          (else (reject token "this label is not defined"))))
  (cons (token-value (car tokens)) (map resolve (operand-kinds (car tokens)) (cdr tokens))))

;; compile: programs/gcd.stack
;; absent: cons list list-ref vector-ref push jump
;; at most: 2 remainder
;; $ 84 36
;; > 12
;; $ 100000000000000000000000 15
;; > 5

;; compile: programs/fibonacci.stack
;; absent: cons list list-ref list-tail vector-ref call
;; $ 5
;; > 0
;; > 1
;; > 1
;; > 2
;; > 3
;; > 5
