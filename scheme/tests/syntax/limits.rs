//! Deep and long programs, on a test thread's small stack.

use scheme::Datum;

use crate::printing::print_with;
use crate::{expand, outcome, reprint};

/// Returns the printed text, once it has been shown to give the result.
fn survives(body: &str, expected: &str) -> String {
    let printed = reprint(&format!("(define (main) (let ((x 0)) {body}))"));
    assert_eq!(outcome(&expand(&printed)), expected);
    printed
}

#[test]
fn forms_nest_deeply_and_print_in_linear_space() {
    const DEPTH: usize = 3000;
    let wrappers = [
        ("(+ 1 ", ")"),
        ("(let ((x (+ x 1))) (cons x x) ", ")"),
        ("(let loop ((x (+ x 1))) ", ")"),
        ("(let () (define (f y) (set! x y)) (f (+ x 1)) ", ")"),
        ("(if (< x 0) x (+ 1 ", "))"),
    ];
    for (before, after) in wrappers {
        let body = format!("{}x{}", before.repeat(DEPTH), after.repeat(DEPTH));
        assert!(survives(&body, &DEPTH.to_string()).len() < 500 * DEPTH);
    }
}

#[test]
fn forms_have_many_parts() {
    const COUNT: usize = 20_000;
    let many = |part: fn(usize) -> String| (1..=COUNT).map(part).collect::<Vec<_>>().join(" ");
    survives(&format!("(cond {} (else 'none))", many(|n| format!("((= x {n}) {n})"))), "none");
    survives(&format!("(case x (({}) 'some) (else 'none))", many(|n| n.to_string())), "none");
    survives(&format!("(or {} 'none)", many(|n| format!("(memv x '({n}))"))), "none");
    survives(&format!("{} x", many(|n| format!("(define v{n} {n}) (set! x v{n})"))), "20000");
    survives(&format!("(length `({} . ,'(end)))", many(|n| format!("{n} ,x"))), "40001");
}

#[test]
fn deep_and_shared_data_can_be_read_again() {
    let deep = (0..50_000).fold(Datum::Null, |inner, _| Datum::list([inner]));
    let text = "(define (main) (let down ((d 0) (n '())) (if (null? d) (length n) (down (car d) (cons d n)))))";
    assert_eq!(outcome(&expand(&print_with(text, &[deep]))), "50000");
    let doubled = (0..200).fold(Datum::Null, |half, _| Datum::cons(half.clone(), half));
    assert_eq!(outcome(&expand(&print_with(text, &[doubled]))), "200");
}
