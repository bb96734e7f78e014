;;; Pattern matching in lists, from section 2 of Consel and Danvy, "For a Better Support of Static
;;; Data Flow".
;;;
;;;   futamura specialize --cps matcher.scm '(if (? test) (? then) #f)' _
;;;
;;; A pattern is a variable (? name), a list of patterns, or a constant. The matcher is in direct
;;; style, so whether a part matched depends on the datum. `--cps` carries the rest of the match
;;; into each arm of a test, where that is known: the residual program only tests the datum, and
;;; builds the substitution once, after the last test.

(define-data outcome (failure) (success substitution))

(define (main pattern datum)
  (let ((outcome (match pattern datum '())))
    (and (success? outcome) (reverse (substitution outcome)))))

(define (match pattern datum bindings)
  (cond ((not (list? pattern)) (if (equal? pattern datum) (success bindings) (failure)))
        ((variable? pattern) (success (cons (cons (cadr pattern) datum) bindings)))
        (else (match-sequence pattern datum bindings))))

(define (variable? pattern)
  (and (pair? pattern) (eq? (car pattern) '?)))

(define (match-sequence patterns data bindings)
  (cond ((null? patterns) (if (null? data) (success bindings) (failure)))
        ((not (pair? data)) (failure))
        (else (let ((first (match (car patterns) (car data) bindings)))
                (if (failure? first)
                    first
                    (match-sequence (cdr patterns) (cdr data) (substitution first)))))))

;; specialize: --cps '(if (? test) (? then) #f)' _
;; absent: success failure success? failure? ? reverse lambda
;; at most: 2 cons
;; procedures: 1
;; $ '(if a (b c) #f)'
;; > ((test . a) (then b c))
;; $ '(if a b c)'
;; > #f
;; $ '(if a b #f extra)'
;; > #f
