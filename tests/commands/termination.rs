//! What `specialize` and generated compilers say when specializing would not end.

use crate::support::{FUTAMURA, Outcome, Scratch};

const COUNTER: &str = "(define (run program args) (count args program))
(define (count items n) (if (null? items) n (count (cdr items) (+ n 1))))";

fn specialize(text: &str, arguments: &[&str]) -> Outcome {
    Scratch::with("p.scm", text).run(&[&[FUTAMURA, "specialize", "p.scm"], arguments].concat())
}

#[test]
fn a_note_says_what_was_generalized_on_every_route() {
    for via in ["mix", "compiler", "cogen"] {
        let outcome = specialize(COUNTER, &["0", "_", "--via", via]);
        assert!(outcome.stderr.contains("generalized `n` in `count`"), "{}", outcome.stderr);
        assert!(outcome.stderr.contains("p.scm:2:22"), "{}", outcome.stderr);
        assert!(outcome.success().contains("(+ n 1)"));
    }
}

#[test]
fn a_static_loop_that_never_ends_is_named_with_its_last_values() {
    let tail =
        "(define (main s d) (if d (spin s) 1)) (define (spin i) (if (< i 0) i (spin (+ i 1))))";
    specialize(tail, &["0", "_", "--budget", "0.01"])
        .failure(1, &["`spin`", "`i`", "99998, 99999", "generalize", "--budget"]);
    let deep = "(define (main s d) (+ d (down s))) (define (down n) (+ 1 (down (- n 2))))";
    specialize(deep, &["3", "_", "--budget", "0.01"]).failure(1, &["`down`", "`n`"]);
    let squaring = "(define (main s d) (if (= s 0) d (main (* s s) d)))";
    specialize(squaring, &["3", "_"]).failure(1, &["`main`", "`s`", "bits"]);
    let operator = "(define (main s d) (spin s)) (defprim (spin n) (if (< n 0) n (spin (+ n 1))))";
    specialize(operator, &["0", "_", "--budget", "0.01"])
        .failure(1, &["`spin`", "defprim-dynamic"]);
}

#[test]
fn the_budget_lets_a_long_loop_finish() {
    let text = "(define (main s d) (if (= s 0) d (main (- s 1) d)))";
    specialize(text, &["500000", "_", "--budget", "0.01"]).failure(1, &["--budget"]);
    assert_eq!(specialize(text, &["500000", "_"]).success(), "(define (main d) d)\n");
}

#[test]
fn an_endless_loop_with_effects_is_left_to_run_time() {
    let text = "(define (main s d) (display s) (main s (cdr d)))";
    let residual = specialize(text, &["x", "_", "--budget", "0.05"]).success();
    assert_eq!(residual.matches("display").count(), 1, "{residual}");
}

#[test]
fn a_program_counter_stays_static_in_a_long_program() {
    let text = "(define (main code d) (step code 0 d))
      (define (step code pc d)
        (cond ((= pc (vector-length code)) d)
              ((= d (vector-ref code pc)) (step code 0 (+ d 1)))
              (else (step code (+ pc 1) d))))";
    let outcome = specialize(text, &[&format!("#({})", "7 ".repeat(6000)), "_"]);
    assert_eq!(outcome.stderr, "");
    assert!(!outcome.success().contains("vector-ref"));
}

#[test]
fn growth_in_a_stand_alone_compiler_is_an_error_with_the_remedy() {
    let scratch = Scratch::with("count.scm", COUNTER);
    scratch.write("zero.count", "0");
    scratch.run(&[FUTAMURA, "compiler", "count.scm", "-o", "countc"]).success();
    let outcome = scratch.run(&[&scratch.path("countc"), "zero.count"]);
    outcome.failure(1, &["`n` in `count`", "last values", "generalize"]);
}
