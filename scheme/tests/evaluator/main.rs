//! The reference evaluator and the standard library.

mod examples;
mod machine;
mod text;

use scheme::evaluator::{Captured, capture};
use scheme::{Datum, Source, expand};

/// Calls the goal of a program named `test.scm`.
fn run(text: &str, arguments: &[Datum], input: &str) -> Captured {
    let program = expand(&[Source::new("test.scm", text)]).unwrap();
    capture(&program, program.goal(None).unwrap(), arguments, &[], input.as_bytes())
}
