//! The back end against the reference evaluator: in memory, under collector stress, and as
//! executables for both processors.

mod arithmetic;
mod calls;
mod loops;
mod processes;
mod programs;

use std::path::Path;
use std::process::Command;

use backend::{Argument, Compiled, Image, Object, Runtime, Target};
use scheme::tree::Program;
use scheme::{Datum, Source};

fn expand(text: &str) -> Program {
    scheme::expand(&[Source::new("test.scm", text)]).unwrap()
}

fn data(text: &str) -> Vec<Datum> {
    scheme::read_datum("arguments", &format!("({text})")).unwrap().items().cloned().collect()
}

fn host() -> Target {
    Target::host().unwrap()
}

fn object(program: &Program, target: Target) -> Object {
    backend::compile(program, program.goal(None).unwrap(), Runtime::shared(target)).unwrap()
}

fn compiled(program: &Program) -> Compiled {
    Compiled::new(Runtime::shared(host()), &object(program, host())).unwrap()
}

/// The text of a result or a failure, as the reference evaluator has it.
fn expected(program: &Program, arguments: &[Datum]) -> String {
    shown(scheme::evaluator::call(program, program.goal(None).unwrap(), arguments))
}

fn shown(result: Result<Datum, scheme::Failure>) -> String {
    result.map_or_else(|failure| failure.to_string(), |value| value.to_string())
}

/// Writes an executable that calls the goal and writes its result, and returns the words that run
/// it; none if that takes an emulator which is not installed.
fn executable(
    program: &Program,
    arguments: &[Datum],
    target: Target,
    folder: &Path,
) -> Option<Vec<String>> {
    let launcher = expand("(define (main goal arguments) (write (apply goal arguments)))");
    let (launcher, goal) = (object(&launcher, target), object(program, target));
    let arguments = [Argument::Goal(&goal), Argument::Datum(Datum::list(arguments.to_vec()))];
    let image = Image::link(Runtime::shared(target), &launcher, &arguments).unwrap();
    let (bytes, path) = (folder.join("bytes"), folder.join("program"));
    std::fs::write(&bytes, image.executable()).unwrap();
    // Another process writes it, or it could be busy: other tests' children inherit open files.
    assert!(Command::new("install").args([&bytes, &path]).status().unwrap().success());

    let path = path.to_str().unwrap().to_owned();
    if target == host() {
        return Some(vec![path]);
    }
    let emulator = format!("qemu-{}", target.to_string().split('-').next().unwrap());
    if Command::new(&emulator).arg("--version").output().is_err() {
        assert!(std::env::var_os("CI").is_none(), "{emulator} is not installed");
        eprintln!("SKIPPED: {emulator} is not installed");
        return None;
    }
    Some(vec![emulator, path])
}

/// Checks every engine's result or failure against the reference evaluator's.
fn agree_everywhere(program: &Program, arguments: &[Datum], context: &str) {
    let wanted = expected(program, arguments);
    let plain = compiled(program);
    assert_eq!(shown(plain.call(arguments)), wanted, "{context}");
    assert_eq!(shown(plain.with_stress().call(arguments)), wanted, "{context}, stressed");
    for target in Target::ALL {
        let folder = tempfile::tempdir().unwrap();
        let Some(words) = executable(program, arguments, target, folder.path()) else { continue };
        let mut command = Command::new(&words[0]);
        let output = command.args(&words[1..]).env("FUTAMURA_GC_STRESS", "1").output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(text.trim_end(), wanted, "{context}, on {target}");
    }
}
