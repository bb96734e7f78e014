//! What each form means, as written and as printed again.

use scheme::{Dialect, print_program};

use crate::{examples, expand, outcome};

#[test]
fn each_example_gives_its_result() {
    for example in examples(include_str!("forms.scm")) {
        let (text, expected) = example.rsplit_once(";; => ").expect(example);
        let program = expand(text);
        assert_eq!(outcome(&program), expected, "{text}");
        let printed = print_program(&program, Dialect::Core);
        assert_eq!(outcome(&expand(&printed)), expected, "{printed}");
    }
}

#[test]
fn the_goal_is_the_one_named_or_main_or_the_first() {
    let name = |text, wanted| {
        let program = expand(text);
        program.goal(wanted).map(|id| program[id].name.as_str()).map_err(|error| error.to_string())
    };
    let text = "(define n 1) (defprim (op) 1) (define (first) 1) (define (second) 2)";
    assert_eq!(name(text, None), Ok("first"));
    assert_eq!(name(text, Some("second")), Ok("second"));
    assert_eq!(name("(define (first) 1) (define main (lambda () 2))", None), Ok("main"));
    assert!(name(text, Some("secnod")).unwrap_err().contains("did you mean `second`?"));
    assert!(name(text, Some("n")).unwrap_err().contains("test.scm:1:9"));
    assert!(name("(define n 1)", None).unwrap_err().contains("no procedure"));
}
