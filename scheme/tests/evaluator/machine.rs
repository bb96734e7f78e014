//! Calls, memory, positions and the exchange of data with Rust.

use std::sync::Arc;

use scheme::evaluator::Stop;
use scheme::{Datum, read_datum};

use crate::run;

fn value(text: &str) -> String {
    run(text, &[], "").result.unwrap().to_string()
}

fn failure(text: &str) -> String {
    match run(text, &[], "").result {
        Err(Stop::Failed(failure)) => failure.to_string(),
        other => panic!("no failure, but {other:?}"),
    }
}

#[test]
fn tail_calls_outlast_the_stack() {
    // Each frame has ten slots, so the stack holds fewer than four million.
    let program = "(define (main) (spin 4000000 1 2 3 4 5 6 7 8))
                   (define (spin n a b c d e f g h) (if (= n 0) a (spin (- n 1) b c d e f g h a)))";
    assert_eq!(value(program), "1");
}

#[test]
fn deep_recursion_works_and_endless_recursion_fails_uncaught() {
    let count = "(define (count n) (if (= n 0) 0 (+ 1 (count (- n 1)))))";
    assert_eq!(value(&format!("(define (main) (count 1000000)) {count}")), "1000000");
    let endless = format!("(define (main) (%catch (lambda () (count -1)) list)) {count}");
    assert_eq!(failure(&endless), "error: stack overflow: recursion is too deep");
    assert_eq!(failure("(define (main) (make-vector 99999999999))"), "error: out of memory");
}

#[test]
fn every_kind_of_object_survives_collections() {
    let program = "
        (define-record-type box (make-box item) box? (item box-item set-box-item!))
        (define (main)
          (let* ((total 0) (big (expt 7 40)) (box (make-box #f)) (cell (make-cell \"text\")))
            (define (even n) (set! total (+ total 1)) (if (= n 0) (list big) (odd (- n 1))))
            (define (odd n) (set-box-item! box (vector n (* n big) cell)) (even (- n 1)))
            (let ((last (even 400000)))
              (list total (= (car last) (vector-ref (box-item box) 1))
                    (cell-ref (vector-ref (box-item box) 2))))))";
    assert_eq!(value(program), "(200001 #t \"text\")");
}

#[test]
fn failures_are_placed_at_the_users_expression() {
    let place = |text| failure(text).split(": error").next().unwrap().to_owned();
    assert_eq!(place("(define (main) (+ 1\n (car 1)))"), "test.scm:2:2");
    assert_eq!(place("(define (main)\n (length 5))"), "test.scm:2:2");
    assert_eq!(place("(define (main)\n (map (lambda (x) (abs x)) '(1 . 2)))"), "test.scm:2:2");
    assert_eq!(place("(define (main) (map\n (lambda (x) (abs x)) '(a)))"), "test.scm:2:14");
    assert_eq!(place("(define (main)\n (map car '(1)))"), "test.scm:2:2");
    assert_eq!(place("(define (main) (error-at \"a.mp:3:4\" \"no\"))"), "a.mp:3:4");
}

#[test]
fn values_are_initialized_in_order() {
    assert_eq!(value("(define a 1) (define b (+ a 1)) (define (main) (set! a 5) (+ a b))"), "7");
    let early = failure("(define (main) 1) (define (get) b) (define a (get)) (define b (list 1))");
    assert!(early.ends_with("b is used before it has a value"), "{early}");
}

#[test]
fn sharing_is_kept_in_arguments_and_results() {
    let shared = read_datum("argument", "(1 2)").unwrap();
    let program = "(define (main a b) (list (eq? a b) a b))";
    let result = run(program, &[shared.clone(), shared], "").result.unwrap();
    let items: Vec<_> = result.items().collect();
    let [Datum::Bool(true), Datum::Pair(a), Datum::Pair(b)] = items[..] else { panic!("{result}") };
    assert!(Arc::ptr_eq(a, b));
}

#[test]
fn a_result_that_is_not_data_is_refused() {
    assert!(failure("(define (main) (list car))").contains("procedure"));
    assert!(failure("(define (main) (let ((a (list 1))) (set-cdr! a a) a))").contains("cyclic"));
}

#[test]
fn streams_and_exit_status_are_captured() {
    let program = "(define (main)
                     (write (list (read) (read-char) (peek-char) (read-line)))
                     (display \"é\" (current-error-port))
                     (%catch (lambda () (exit 3)) list))";
    let captured = run(program, &[], "(größe) λx\n");
    assert_eq!(captured.output, "((größe) #\\space #\\λ \"λx\")");
    assert_eq!((captured.errors.as_str(), captured.result), ("é", Err(Stop::Exited(3))));
}
