//! The reference evaluator: what a Scheme-core program means, in safe Rust.
//!
//! A program and the library are flattened to instructions over numbered slots (`flatten`), which a
//! machine with a stack and a heap of its own runs (`machine`). So tail calls take no space, deep
//! recursion takes no Rust stack, and cyclic data are collected.

mod code;
mod flatten;
mod heap;
mod host;
mod integers;
mod machine;
mod primitives;
mod transfer;

use std::io::{self, Write};

use crate::tree::{GlobalId, Program};
use crate::{Datum, Failure};
use host::Host;
use machine::Machine;

/// How a call ends when it gives no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Failed(Failure),
    Exited(u8),
}

impl Stop {
    /// A failure that is the fault of no one expression.
    fn because(message: impl Into<String>) -> Stop {
        Stop::Failed(Failure { position: None, message: message.into() })
    }
}

/// All that a call did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Captured {
    pub result: Result<Datum, Stop>,
    pub output: String,
    pub errors: String,
}

/// Initializes the program's values and calls `goal`, on the process's standard streams.
pub fn call(program: &Program, goal: GlobalId, arguments: &[Datum]) -> Result<Datum, Failure> {
    call_on_standard_streams(program, goal, arguments, &[]).map_err(|stop| match stop {
        Stop::Failed(failure) => failure,
        Stop::Exited(status) => {
            Failure { position: None, message: format!("the program exited with status {status}") }
        }
    })
}

/// Runs the program as its executable would run, and gives the exit status.
pub fn run(program: &Program, start: GlobalId, command_line: &[String]) -> u8 {
    match call_on_standard_streams(program, start, &[], command_line) {
        Ok(_) => 0,
        Err(Stop::Exited(status)) => status,
        Err(Stop::Failed(failure)) => {
            // There is nowhere left to report a failure of standard error.
            let _ = writeln!(io::stderr(), "{failure}");
            1
        }
    }
}

/// Calls `goal` with the given standard input, and keeps what it prints.
pub fn capture(
    program: &Program,
    goal: GlobalId,
    arguments: &[Datum],
    command_line: &[String],
    mut input: &[u8],
) -> Captured {
    let (mut output, mut errors) = (Vec::new(), Vec::new());
    let host = Host::new(command_line, &mut input, &mut output, &mut errors);
    let result = Machine::call(program, goal, arguments, host);
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Captured { result, output: text(&output), errors: text(&errors) }
}

fn call_on_standard_streams(
    program: &Program,
    goal: GlobalId,
    arguments: &[Datum],
    command_line: &[String],
) -> Result<Datum, Stop> {
    let (mut input, mut output, mut errors) = (io::stdin(), io::stdout(), io::stderr());
    let host = Host::new(command_line, &mut input, &mut output, &mut errors);
    Machine::call(program, goal, arguments, host)
}
