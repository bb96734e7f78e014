//! The files beside this one, in which each line is `EXPRESSION => TEXT`: what `write` prints of
//! the value, or `error: ` and the message.

use std::io::Write;
use std::process::{Command, Stdio};

const STANDARD: &str = include_str!("standard.txt");
const PARTICULAR: &str = include_str!("particular.txt");

fn examples(file: &str) -> impl Iterator<Item = (&str, &str)> {
    let lines = file.lines().filter(|line| !line.is_empty() && !line.starts_with(';'));
    lines.map(|line| line.rsplit_once(" => ").expect("an example has an arrow"))
}

/// A call of `show` on a thunk for each example.
fn calls(file: &str) -> String {
    examples(file).map(|(expression, _)| format!("(show (lambda () {expression}))\n")).collect()
}

fn assert_printed(file: &str, output: &str) {
    let wrong: Vec<String> = examples(file)
        .zip(output.lines().chain(std::iter::repeat("nothing")))
        .filter(|((_, expected), printed)| expected != printed)
        .map(|((expression, expected), printed)| {
            format!("{expression}\n  {printed}\n  not {expected}")
        })
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn assert_evaluated(file: &str) {
    let show = "(define (show thunk)
                  (%catch (lambda () (write (thunk)))
                          (lambda (message) (display \"error: \") (display message)))
                  (newline))";
    let captured = crate::run(&format!("(define (main) {}) {show}", calls(file)), &[], "");
    captured.result.unwrap();
    assert_printed(file, &captured.output);
}

#[test]
fn standard_procedures() {
    assert_evaluated(STANDARD);
}

#[test]
fn particular_procedures_and_failures() {
    assert_evaluated(PARTICULAR);
}

#[test]
fn chez_scheme_agrees_on_the_standard_procedures() {
    let chez =
        Command::new("scheme").arg("-q").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let Ok(mut chez) = chez else {
        assert!(std::env::var_os("CI").is_none(), "Chez Scheme is not installed");
        return writeln!(std::io::stderr(), "SKIPPED: Chez Scheme is not installed").unwrap();
    };
    let script = format!("(define (show thunk) (write (thunk)) (newline))\n{}", calls(STANDARD));
    chez.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    assert_printed(STANDARD, &String::from_utf8_lossy(&chez.wait_with_output().unwrap().stdout));
}
