//! Calling compiled code from Rust, objects as bytes, and programs of great size.

use std::sync::Arc;

use backend::{Compiled, Error, Image, Object, Runtime, Target};
use scheme::Datum;

use crate::{compiled, data, expand, expected, host, object, shown};

#[test]
fn each_call_starts_afresh_on_any_thread() {
    let counter = compiled(&expand(
        "(define count 0)
         (define (main n)
           (let ((seen '(0)))
             (do ((i 0 (+ i 1))) ((= i n) (list count seen))
               (set! count (+ count 1))
               (set-car! seen (list (if (pair? (car seen)) (+ (caar seen) 1) 1))))))",
    ));
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| assert_eq!(shown(counter.call(&data("100000"))), "(100000 ((100000)))"));
        }
    });
}

#[test]
fn threads_that_collect_do_not_disturb_one_another() {
    let program = expand(
        "(define (main) (do ((i 0 (+ i 1)) (kept '() (cons i kept))) ((= i 400) (length kept))))",
    );
    let stressed = compiled(&program).with_stress();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| (0..50).for_each(|_| assert_eq!(shown(stressed.call(&[])), "400")));
        }
    });
}

#[test]
fn sharing_and_depth_survive_the_way_in_and_out() {
    let identity = compiled(&expand("(define (main x) (make-vector 9000000) x)"));
    let shared = (0..200).fold(Datum::string("leaf"), |tree, _| Datum::cons(tree.clone(), tree));
    let Ok(Datum::Pair(result)) = identity.call(&[shared]) else { panic!("no pair") };
    let (Datum::Pair(car), Datum::Pair(cdr)) = (&result.car, &result.cdr) else {
        panic!("no pairs")
    };
    assert!(Arc::ptr_eq(car, cdr));

    let deep = (0..300_000).fold(Datum::symbol("new"), |tree, _| Datum::cons(tree, Datum::Null));
    assert!(identity.call(std::slice::from_ref(&deep)) == Ok(deep));
}

#[test]
fn exhaustion_and_results_that_are_not_data_are_failures() {
    let program = compiled(&expand(
        "(define (forever) (+ 1 (forever)))
         (define (main which)
           (case which
             ((stack) (%catch forever list))
             ((heap) (make-vector 100000000000000))
             ((cycle) (let ((pair (list 1))) (set-cdr! pair pair) pair))
             ((procedure) (list car))
             (else (exit 3))))",
    ));
    for (which, message) in [
        ("stack", "stack overflow: recursion is too deep"),
        ("heap", "out of memory"),
        ("cycle", "the result is not plain data: it is cyclic"),
        ("procedure", "the result is not plain data: it holds a procedure"),
        ("exit", "the program exited with status 3"),
    ] {
        assert_eq!(program.call(&data(which)).unwrap_err().message, message);
    }
}

#[test]
fn bytes_give_the_same_code_back_or_are_refused() {
    let runtime = Runtime::from_bytes(Runtime::shared(host()).to_bytes().leak()).unwrap();
    let mut bytes = object(&expand("(define (main x) (car x))"), host()).to_bytes();
    let program = Compiled::new(&runtime, &Object::from_bytes(&bytes).unwrap()).unwrap();
    assert_eq!(shown(program.call(&data("(7)"))), "7");
    assert_eq!(
        shown(program.call(&data("7"))),
        "test.scm:1:18: error: car: expected a pair, got 7"
    );

    bytes[40] ^= 1;
    assert!(matches!(Object::from_bytes(&bytes), Err(Error::Damaged)));
    assert!(matches!(Object::from_bytes(&[]), Err(Error::Damaged)));
}

#[test]
fn targets_are_named_or_refused() {
    assert_eq!("arm64".parse().ok(), Some(Target::Aarch64));
    assert_eq!("x86_64-unknown-linux-musl".parse().ok(), Some(Target::X86_64));
    for other in ["riscv64", "aarch64-apple-darwin", "x86_64-pc-windows-gnu", ""] {
        assert!(other.parse::<Target>().is_err(), "{other}");
    }
    let foreign = object(&expand("(define (main) 0)"), Target::Aarch64);
    let image = Image::link(Runtime::shared(Target::X86_64), &foreign, &[]);
    assert!(matches!(image, Err(Error::WrongTarget { .. })));
}

#[test]
fn functions_that_are_split_mean_the_same() {
    let repeat =
        |count: usize, part: &dyn Fn(usize) -> String| (0..count).map(part).collect::<String>();
    let bindings = repeat(900, &|i| format!("(v{} (begin (set! n (+ n 1)) (+ v{i} n)))", i + 1));
    let uses = repeat(900, &|i| format!("v{i} "));
    let clauses = repeat(900, &|i| format!("((= v0 {i}) (loop (+ v0 1) (+ n {i})))"));
    let states = repeat(500, &|i| {
        format!(
            "(define (s{i} n) (cond ((= n 0) {i}) ((odd? n) (s{} (- n 1))) (else (s{} (- n 1)))))",
            (i + 1) % 500,
            i * 7 % 500
        )
    });
    let program = expand(&format!(
        "(define (main v0 n)
           (list (let* ({bindings}) (list {uses}))
                 (let loop ((v0 v0) (n n)) (cond {clauses} (else n)))
                 (s0 1000)))
         {states}"
    ));
    let arguments = data("1 2");
    assert_eq!(shown(compiled(&program).call(&arguments)), expected(&program, &arguments));
}
