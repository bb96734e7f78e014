;;; Brainfuck: eight commands on a tape of bytes. Every other character is a comment.
;;;
;;;   futamura compiler brainfuck.scm -o bfc && ./bfc programs/hello.bf && ./hello
;;;
;;; Cells wrap around at 256, and `,` leaves its cell unchanged at the end of the input.
;;;
;;;   command ::= (add n) | (move n) | (read) | (write) | (loop command ...)

(load "scanner.scm")

(define tape-length 65536)

(define (run program args)
  (execute-all program (make-vector tape-length 0) 0)
  (flush-output-port))

;; A command takes the position of the head and returns the new one.
(define (execute-all commands tape head)
  (if (null? commands)
      head
      (execute-all (cdr commands) tape (execute (car commands) tape head))))

(define (execute command tape head)
  (case (car command)
    ((add) (vector-set! tape head (modulo (+ (vector-ref tape head) (cadr command)) 256)) head)
    ((move) (move head (cadr command)))
    ((read) (let ((byte (read-u8)))
              (unless (eof-object? byte) (vector-set! tape head byte))
              head))
    ((write) (write-u8 (vector-ref tape head)) head)
    ((loop) (repeat (cdr command) tape head))))

(define (repeat body tape head)
  (if (= (vector-ref tape head) 0)
      head
      (repeat body tape (execute-all body tape head))))

(defprim (move head distance)
  (let ((target (+ head distance)))
    (if (and (<= 0 target) (< target tape-length))
        target
        (error "the head ran off the tape, to cell" target))))

;;; Parsing

;; For each loop that is still open, `outer` holds the index of its `[` and the commands before it.
(define (parse text)
  (let next ((index 0) (commands '()) (outer '()))
    (define (continue commands) (next (+ index 1) commands outer))
    (if (= index (string-length text))
        (if (null? outer)
            (reverse commands)
            (reject-at text (caar outer) "this `[` is never closed"))
        (case (string-ref text index)
          ((#\+) (continue (merge 'add 1 commands)))
          ((#\-) (continue (merge 'add -1 commands)))
          ((#\>) (continue (merge 'move 1 commands)))
          ((#\<) (continue (merge 'move -1 commands)))
          ((#\,) (continue (cons '(read) commands)))
          ((#\.) (continue (cons '(write) commands)))
          ((#\[) (next (+ index 1) '() (cons (cons index commands) outer)))
          ((#\]) (when (null? outer) (reject-at text index "this `]` closes no loop"))
                 (next (+ index 1) (cons (cons 'loop (reverse commands)) (cdar outer)) (cdr outer)))
          (else (continue commands))))))

;; A run of `+` and `-`, or of `>` and `<`, is one command.
(define (merge kind amount commands)
  (if (and (pair? commands) (eq? (caar commands) kind))
      (cons (list kind (+ (cadar commands) amount)) (cdr commands))
      (cons (list kind amount) commands)))

;; compile: programs/hello.bf
;; absent: eq? eqv? car cdr add loop
;; procedures: 2
;; $
;; > Hello Futamura!

;; compile: programs/reverse.bf
;; $
;; < stressed
;; > desserts
