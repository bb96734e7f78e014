//! Properties of random Scheme-core programs.
//!
//! Each runs a few seeded cases. `FUTAMURA_CASES=5000` asks for a long run, and `FUTAMURA_SEED`
//! for other programs.

mod annotating;
mod engines;
mod generator;
mod hosts;
mod printing;
mod specializing;
#[path = "../support/mod.rs"]
mod support;
mod templates;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};
use scheme::evaluator::{Stop, capture};
use scheme::tree::Program;
use scheme::{Datum, Source};

use generator::Sample;
use support::is_installed;

fn setting<T: std::str::FromStr>(name: &str) -> Option<T> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

fn runner(quick_cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases: setting("FUTAMURA_CASES").unwrap_or(quick_cases),
        rng_seed: RngSeed::Fixed(setting("FUTAMURA_SEED").unwrap_or(1)),
        max_shrink_iters: 20_000,
        max_shrink_time: 30_000,
        failure_persistence: None,
        ..Config::default()
    })
}

fn check<S: Strategy>(quick_cases: u32, inputs: S, property: impl Fn(S::Value) -> TestCaseResult) {
    if let Err(failure) = runner(quick_cases).run(&inputs, property) {
        panic!("{failure}");
    }
}

fn expand(text: &str) -> Program {
    scheme::expand(&[Source::new("sample.scm", text)]).unwrap()
}

impl Sample {
    fn data(&self) -> Vec<Datum> {
        self.arguments.iter().map(|text| scheme::read_datum("argument", text).unwrap()).collect()
    }
}

/// What a run shows, whatever the program's names and positions are.
#[derive(Debug, PartialEq)]
struct Behaviour {
    output: String,
    result: Result<String, String>,
}

fn behaviour(program: &Program, arguments: &[Datum]) -> Behaviour {
    let run = capture(program, program.goal(None).unwrap(), arguments, &[], &[]);
    let result = run.result.map(|value| value.to_string()).map_err(|stop| match stop {
        // This message starts with the name of a procedure.
        Stop::Failed(failure) if failure.message.contains(" argument") => "wrong count".to_owned(),
        Stop::Failed(failure) => failure.message,
        Stop::Exited(status) => format!("exit {status}"),
    });
    Behaviour { output: run.output, result }
}
