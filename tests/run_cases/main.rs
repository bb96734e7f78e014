//! Runs every case in `tests/cases` and `samples` through the built tools, in every mode.

mod case;
mod shape;
#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::path::Path;

use case::{Case, find_cases};
use libtest_mimic::{Arguments, Trial};
use support::{FUTAMURA, Outcome, Scratch, in_repository, is_installed, run_in};

fn main() {
    let cases = ["tests/cases", "samples"].map(|folder| find_cases(&in_repository(folder)));
    let files = cases.map(Vec::leak).into_iter();
    let trials = files.flat_map(|cases| cases.chunk_by(|a, b| a.path == b.path)).map(|cases| {
        let name = cases[0].path.strip_prefix(in_repository("")).unwrap().display().to_string();
        Trial::test(name, move || {
            cases.iter().for_each(|case| Trying { case, scratch: Scratch::new() }.check());
            Ok(())
        })
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}

struct Trying<'a> {
    case: &'a Case,
    scratch: Scratch,
}

impl Trying<'_> {
    fn check(&self) {
        let path = self.case.path.to_str().unwrap();
        if let Some(arguments) = self.case.setting("specialize") {
            let specialize = [FUTAMURA, "specialize", path];
            let residual = self.scratch.path("residual.scm");
            self.run(&[&specialize[..], &["-o", &residual]].concat(), arguments, "").success();
            let text = fs::read_to_string(&residual).unwrap();
            shape::check(self.case, &text);
            for via in ["compiler", "cogen"] {
                let other = self.run(&[&specialize[..], &["--via", via]].concat(), arguments, "");
                assert_eq!(other.success(), text, "--via {via}");
            }
            self.check_every_mode(FUTAMURA, &residual);
            let portable = self.run(&[&specialize[..], &["--portable"]].concat(), arguments, "");
            self.check_other_schemes(&text, &portable.success());
        } else if let Some([program, options @ ..]) = self.case.setting("compile") {
            let compiler = self.scratch.path("compiler");
            self.run(&[FUTAMURA, "compiler", path, "-o", &compiler], options, "").success();
            let residual = self.run(&[&compiler, program, "--emit", "scheme"], &[], "");
            shape::check(self.case, &residual.stdout);
            self.check_every_mode(&compiler, program);
        } else {
            self.check_every_mode(self.case.tool, path);
        }
    }

    fn run(&self, command: &[&str], arguments: &[String], stdin: &str) -> Outcome {
        let words = command.iter().copied().chain(arguments.iter().map(String::as_str));
        run_in(self.case.path.parent().unwrap(), &Vec::from_iter(words), stdin)
    }

    fn check_runs(&self, mode: &str, command: &[&str]) {
        for run in &self.case.runs {
            run.check(mode, &self.run(command, &run.arguments, &run.stdin));
        }
    }

    fn check_every_mode(&self, tool: &str, source: &str) {
        let (interpret, jit, build): (&[&str], &[&str], &[&str]) = match tool {
            FUTAMURA => (&["run", "--interpret"], &["run"], &["build"]),
            _ => (&["--interpret"], &["--run"], &[]),
        };
        self.check_runs("interpreted", &[&[tool], interpret, &[source]].concat());
        self.check_runs("JIT", &[&[tool], jit, &[source]].concat());
        for target in ["x86_64", "aarch64"] {
            let executable = self.scratch.path(target);
            let options = [source, "-o", &executable, "--target", target];
            let built = self.run(&[&[tool], build, &options].concat(), &[], "");
            let emulator = format!("qemu-{target}");
            if built.status != Some(0) {
                assert!(!Path::new(&executable).exists(), "a failed compile left a file");
                self.case.runs.iter().for_each(|run| run.check(target, &built));
            } else if target == std::env::consts::ARCH {
                self.check_runs(target, &[&executable]);
            } else if is_installed(&emulator) {
                self.check_runs(target, &[&emulator, &executable]);
            }
        }
    }

    /// Repeats in Chez Scheme and Guile the runs whose arguments are plain data.
    fn check_other_schemes(&self, residual: &str, portable: &str) {
        let source = scheme::Source::new("residual", residual);
        let program = scheme::expand(&[source]).unwrap();
        let goal = scheme::Datum::Symbol(program[scheme::tree::GlobalId(0)].name);
        let is_plain = |word: &String| !word.starts_with('@') && !word.starts_with("--");
        let script = self.scratch.path("portable.scm");
        for run in self.case.runs.iter().filter(|run| run.status < 2) {
            if !run.arguments.iter().all(is_plain) {
                continue;
            }
            let call = format!("(apply {goal} '({}))", run.arguments.join(" "));
            let show = "(if (not (eq? result (if #f #f))) (begin (write result) (newline)))";
            fs::write(&script, format!("{portable}\n(let ((result {call})) {show})")).unwrap();
            let chez = ["scheme", "--script", &script];
            let guile = ["guile-3.0", "--no-auto-compile", &script];
            for command in [chez, guile].iter().filter(|command| is_installed(command[0])) {
                let Outcome { status, stdout, stderr } = self.run(command, &[], &run.stdin);
                let context = format!("{} {call}\n{stderr}\n{portable}", command[0]);
                assert_eq!(status == Some(0), run.status == 0, "{context}");
                assert_eq!(stdout, run.stdout, "{context}");
            }
        }
    }
}
