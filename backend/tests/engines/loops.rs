//! Random nests of loops over numbers, which leave their fast versions and come back.
//!
//! `FUTAMURA_CASES=5000` asks for a long run, and `FUTAMURA_SEED` for other programs.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::{compiled, data, expand, expected, shown};

const NUMBERS: &[&str] = &[
    "0",
    "1",
    "-1",
    "2",
    "3",
    "8",
    "-7",
    "100",
    "3037000500",
    "4611686018427387903",
    "-4611686018427387904",
    "2305843009213693952",
    "99999999999999999999",
];

/// Global and local variables, the slots of a promoted store, and those of objects that may be one.
const PLACES: &[(&str, &str)] = &[
    ("g", "set! g"),
    ("h", "set! h"),
    ("x", "set! x"),
    ("y", "set! y"),
    ("(vector-ref store 0)", "vector-set! store 0"),
    ("(vector-ref store 1)", "vector-set! store 1"),
    ("(vector-ref first 0)", "vector-set! first 0"),
    ("(vector-ref first 1)", "vector-set! first 1"),
    ("(vector-ref second 1)", "vector-set! second 1"),
    ("(cell-ref cell)", "cell-set! cell"),
];

fn number() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![
        select(NUMBERS).prop_map(str::to_owned),
        select(PLACES).prop_map(|place| place.0.to_owned()),
        select(PLACES).prop_map(|place| place.0.to_owned()),
        Just("i".to_owned()),
    ];
    leaf.prop_recursive(2, 4, 2, |inner| {
        let operator =
            select(&["+", "+", "-", "-", "*", "quotient", "remainder", "modulo", "min"][..]);
        (operator, inner.clone(), inner).prop_map(|(operator, left, right)| match operator {
            "*" => format!("(remainder (* {left} {right}) 100000000000000000000000)"),
            "quotient" | "remainder" | "modulo" => {
                format!("(let ((d {right})) (if (= d 0) 1 ({operator} {left} d)))")
            }
            _ => format!("({operator} {left} {right})"),
        })
    })
}

fn test() -> impl Strategy<Value = String> {
    let comparison = (select(&["<", "<=", "=", ">", ">=", "eqv?"][..]), number(), number());
    prop_oneof![
        4 => comparison.prop_map(|(operator, left, right)| format!("({operator} {left} {right})")),
        1 => number().prop_map(|value| format!("(even? {value})")),
    ]
}

fn command() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![
        12 => (select(PLACES), number()).prop_map(|((_, set), value)| format!("({set} {value})")),
        1 => number().prop_map(|value| format!("(set! trace (cons {value} trace))")),
        1 => Just("(shuffle! 1)".to_owned()),
    ];
    leaf.prop_recursive(4, 24, 3, |inner| {
        let body = prop::collection::vec(inner, 1..4)
            .prop_map(|steps| format!("(begin {})", steps.concat()));
        prop_oneof![
            (test(), body.clone(), body.clone())
                .prop_map(|(test, yes, no)| format!("(if {test} {yes} {no})")),
            (test(), body.clone()).prop_map(|(test, body)| format!("(when {test} {body})")),
            body.clone().prop_map(|body| format!("(do ((i 0 (+ i 1))) ((= i 4)) {body})")),
            // A loop with two entries.
            (test(), body.clone(), body).prop_map(|(test, first, second)| format!(
                "(letrec ((one (lambda (i) (when (< i 4) {first} (two (+ i 1)))))
                          (two (lambda (i) {second} (one (+ i 1)))))
                   (if {test} (one 0) (two 0)))"
            )),
        ]
    })
}

fn setting<T: std::str::FromStr>(name: &str) -> Option<T> {
    std::env::var(name).ok()?.parse().ok()
}

#[test]
fn random_loops_agree() {
    let mut runner = TestRunner::new(Config {
        cases: setting("FUTAMURA_CASES").unwrap_or(100),
        rng_seed: RngSeed::Fixed(setting("FUTAMURA_SEED").unwrap_or(1)),
        failure_persistence: None,
        ..Config::default()
    });
    let inputs = (command(), command(), select(NUMBERS), select(NUMBERS));
    let verdict = runner.run(&inputs, |(before, after, x, y)| {
        let program = expand(&format!(
            "(define g 5) (define h -3) (define trace '()) (define store (make-vector 2 1))
             (define first (list->vector '(3 4)))
             (define (shuffle! n)
               (when (> n 0) (shuffle! (- n 1)) (set! g (- h g)) (vector-set! first n g)))
             (define (main x y)
               (let ((second (if (odd? x) first (vector 5 6))) (cell (make-cell 7)))
                 (do ((i 0 (+ i 1))) ((= i 3)) {before} {after})
                 (list g h x y (vector-ref store 0) (vector-ref store 1) trace
                       first second (cell-ref cell))))"
        ));
        let (arguments, plain) = (data(&format!("{x} {y}")), compiled(&program));
        let wanted = expected(&program, &arguments);
        prop_assert_eq!(&shown(plain.call(&arguments)), &wanted);
        prop_assert_eq!(&shown(plain.with_stress().call(&arguments)), &wanted);
        Ok(())
    });
    verdict.unwrap_or_else(|failure| panic!("{failure}"));
}
