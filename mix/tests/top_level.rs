//! Specializing programs whose top level is out of the ordinary.

use mix::{Evaluator, Options, specialize};
use scheme::{Dialect, Source, expand, print_program};

/// The residual text or the error, for the goal `f` with its one parameter dynamic.
fn residual(text: &str) -> Result<String, String> {
    let program = expand(&[Source::new("test.scm", text)]).unwrap();
    let options = Options { budget: 0.001, ..Options::default() };
    specialize(&program, program.goal(Some("f")).unwrap(), &[None], &options, &Evaluator)
        .map(|generated| print_program(&generated.program, Dialect::Core))
        .map_err(|error| error.to_string())
}

#[test]
fn a_failing_constant_is_reported_though_nothing_needs_it() {
    let error = residual("(define k (car 5)) (define (f x) (if #f k x))").unwrap_err();
    assert!(error.contains("test.scm:1:11") && error.contains("car"), "{error}");
    let text = "(defprim (call g) (g)) (define k (call (lambda () (make-cell (car 5)))))";
    assert!(residual(&format!("{text} (define (f x) x)")).unwrap_err().contains("car"));
}

#[test]
fn a_constant_that_never_ends_is_stopped() {
    let error = residual("(define (spin) (spin)) (define k (spin)) (define (f x) k)").unwrap_err();
    assert!(error.contains("spin") && error.contains("--budget"), "{error}");
}

#[test]
fn a_helper_named_main_does_not_become_the_goal() {
    let text = residual("(define (f x) (g x)) (defprim (g x) (main x)) (define (main x) x)");
    let program = expand(&[Source::new("residual.scm", text.unwrap())]).unwrap();
    assert_eq!(program[program.goal(None).unwrap()].name.as_str(), "f");
}
