//! The expander, the importer and the printers.

mod diagnostics;
mod files;
mod forms;
mod limits;
mod printing;

use scheme::evaluator::{Stop, capture};
use scheme::tree::Program;
use scheme::{Dialect, Source, print_program};

fn expand(text: &str) -> Program {
    scheme::expand(&[Source::new("test.scm", text)]).unwrap()
}

fn reprint(text: &str) -> String {
    print_program(&expand(text), Dialect::Core)
}

/// What the goal prints, and then its result or its error's message.
fn outcome(program: &Program) -> String {
    let run = capture(program, program.goal(None).unwrap(), &[], &[], &[]);
    match run.result {
        Ok(value) => format!("{}{value}", run.output),
        Err(Stop::Failed(failure)) => format!("{}error: {}", run.output, failure.message),
        Err(Stop::Exited(status)) => format!("{}exit {status}", run.output),
    }
}

/// The parts of a file of examples, which blank lines separate, but for the header.
fn examples(file: &str) -> impl Iterator<Item = &str> {
    file.split("\n\n").skip(1).map(str::trim_end)
}
