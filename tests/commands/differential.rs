//! Random programs do the same in every mode as their interpreter does on the reference evaluator.
//!
//! `FUTAMURA_CASES` and `FUTAMURA_SEED` make a longer or another run, and `FUTAMURA_KEEP` names
//! a folder in which to keep each program as a case file.

use std::cell::Cell;
use std::fmt::Write;
use std::{env, fs};

use frontends::Language;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use scheme::evaluator::{Stop, capture};
use scheme::tree::Program;
use scheme::{Datum, Source};

use crate::random_programs::{self, INPUTS, Subject};
use crate::support::{MPC, Outcome, Scratch, TINYC, is_installed};

#[test]
fn random_mp_programs() {
    Tester::new(Language::Mp).test(random_programs::mp());
}

#[test]
fn random_tiny_programs() {
    Tester::new(Language::Tiny).test(random_programs::tiny());
}

struct Tester {
    language: Language,
    interpreter: Program,
    tool: &'static str,
    file: &'static str,
    comment: &'static str,
    /// The other processor, if it can be emulated.
    foreign: Option<&'static str>,
    kept: Cell<usize>,
}

impl Tester {
    fn new(language: Language) -> Tester {
        let (meaning, tool, file, comment) = match language {
            Language::Mp => (interpreters::MP, MPC, "p.mp", ";;"),
            Language::Tiny => (interpreters::TINY, TINYC, "p.tiny", "#"),
        };
        let interpreter = scheme::expand(&[Source::new(meaning.path, meaning.text)]).unwrap();
        let other = if env::consts::ARCH == "aarch64" { "x86_64" } else { "aarch64" };
        let foreign = is_installed(&format!("qemu-{other}")).then_some(other);
        Tester { language, interpreter, tool, file, comment, foreign, kept: Cell::new(0) }
    }

    fn test(&self, programs: impl Strategy<Value = Subject>) {
        let setting = |name, usual| env::var(name).map_or(usual, |text| text.parse().unwrap());
        let config = ProptestConfig {
            cases: setting("FUTAMURA_CASES", 20),
            rng_seed: RngSeed::Fixed(setting("FUTAMURA_SEED", 1).into()),
            failure_persistence: None,
            max_shrink_iters: 1000,
            max_local_rejects: u32::MAX,
            ..ProptestConfig::default()
        };
        if let Err(failure) = TestRunner::new(config).run(&programs, |one| self.compare(&one)) {
            panic!("{failure}");
        }
    }

    fn compare(&self, subject: &Subject) -> Result<(), TestCaseError> {
        let (tool, file) = (self.tool, self.file);
        let scratch = Scratch::with(file, &subject.text);
        let mut first_turn = vec![vec![tool, "--run", file]];
        let built = scratch.run(&[tool, file]);
        prop_assert_eq!(built.status, Some(0), "{}", built.stderr);
        let emulator = format!("qemu-{}", self.foreign.unwrap_or_default());
        if let Some(target) = self.foreign {
            let built = scratch.run(&[tool, file, "--target", target, "-o", "foreign"]);
            prop_assert_eq!(built.status, Some(0), "{}", built.stderr);
            first_turn.push(vec![&emulator, "./foreign"]);
        }
        let stress = vec!["env", "FUTAMURA_GC_STRESS=1", "./p"];
        // Each set of inputs goes to the host's executable and to the modes of its turn.
        let turns = [first_turn, vec![stress], vec![vec![tool, "--interpret", file]]];
        let mut case = subject.text.clone();
        for (values, turn) in subject.runs.iter().zip(&turns) {
            let expected = self.reference(&subject.text, values);
            let inputs = INPUTS.iter().zip(values).map(|(name, value)| format!("{name}={value}"));
            let inputs = Vec::from_iter(inputs);
            for command in turn.iter().chain([&vec!["./p"]]) {
                let words = command.iter().copied().chain(inputs.iter().map(String::as_str));
                prop_assert_eq!(&scratch.run(&Vec::from_iter(words)), &expected, "{:?}", command);
            }
            case += &self.expectations(&inputs, &expected);
        }
        if let Ok(folder) = env::var("FUTAMURA_KEEP") {
            let number = self.kept.replace(self.kept.get() + 1);
            fs::write(format!("{folder}/{number}{file}"), case).unwrap();
        }
        Ok(())
    }

    fn reference(&self, text: &str, values: &[String]) -> Outcome {
        let checked = self.language.parse(Source::new(self.file, text)).unwrap();
        let given = values.iter().map(|value| scheme::read_datum("input", value).unwrap());
        let initial = given.chain(std::iter::repeat(Datum::Int(0)));
        let count = match self.language {
            Language::Mp => checked.parameters,
            Language::Tiny => checked.variables.len(),
        };
        let arguments = [checked.tree, Datum::list(initial.take(count))];
        let run = self.interpreter.goal(Some("run")).unwrap();
        let captured = capture(&self.interpreter, run, &arguments, &[], &[]);
        let mut stdout = captured.output;
        match captured.result {
            Ok(store) => {
                for (name, value) in checked.variables.iter().zip(store.items()) {
                    writeln!(stdout, "{name} = {value}").unwrap();
                }
                Outcome { status: Some(0), stdout, stderr: String::new() }
            }
            Err(Stop::Failed(failure)) => {
                Outcome { status: Some(1), stdout, stderr: format!("{failure}\n") }
            }
            Err(Stop::Exited(status)) => panic!("the interpreter exited with {status}"),
        }
    }

    /// One run, in the format of a case file.
    fn expectations(&self, inputs: &[String], outcome: &Outcome) -> String {
        let arguments = shlex::try_join(inputs.iter().map(String::as_str)).unwrap();
        let output = outcome.stdout.lines().map(|line| format!("> {line}"));
        let error = outcome.stderr.split_once(' ').map(|(position, _)| format!("! 1 {position}"));
        let lines = std::iter::once(format!("$ {arguments}")).chain(output).chain(error);
        lines.map(|line| format!("{} {line}\n", self.comment)).collect()
    }
}
