//! Portable text in Chez Scheme, in Guile and in Scheme-core again.

use std::fmt::Write;
use std::process::Command;

use proptest::strategy::{Strategy, ValueTree};
use scheme::{Dialect, print_program};

use crate::generator::{Sample, samples};
use crate::{Behaviour, behaviour, expand, is_installed, runner};

/// Each host's command, and its way to turn an error in `(thunk)` into `(handler)`.
const HOSTS: [(&[&str], &str); 2] = [
    (&["scheme", "--script"], "(guard (e ((not (warning? e)) (handler))) (thunk))"),
    (&["guile-3.0", "--no-auto-compile"], "(catch #t thunk (lambda e (handler)))"),
];

/// Hosts word their errors in their own ways.
fn transcript(run: Behaviour) -> String {
    format!("{} => {}", run.output, run.result.unwrap_or_else(|_| "failed".to_owned()))
}

/// One process runs all the programs, since starting a host takes longer than any of them.
fn assert_hosts_agree(programs: &[Sample]) {
    let folder = tempfile::tempdir().unwrap();
    let (mut calls, mut expected) = (String::new(), Vec::new());
    for (index, sample) in programs.iter().enumerate() {
        let program = expand(&sample.text);
        let text = print_program(&program, Dialect::Portable);
        expected.push(transcript(behaviour(&program, &sample.data())));
        let at_home = transcript(behaviour(&expand(&text), &sample.data()));
        assert_eq!(at_home, expected[index], "{sample:?}\n{text}");
        let path = folder.path().join(format!("{index}.scm"));
        std::fs::write(&path, text).unwrap();
        writeln!(calls, "(try {path:?} '({}))", sample.arguments.join(" ")).unwrap();
    }
    for (command, catch) in HOSTS.into_iter().filter(|(command, _)| is_installed(command[0])) {
        let driver = format!(
            "(define (try file arguments)
               (define (thunk)
                 (load file)
                 (let ((result (apply (eval 'main (interaction-environment)) arguments)))
                   (display \" => \")
                   (write result)))
               (define (handler) (display \" => failed\"))
               {catch}
               (display \"\\n--\\n\"))
             {calls}"
        );
        let path = folder.path().join("driver.scm");
        std::fs::write(&path, driver).unwrap();
        let host = Command::new(command[0])
            .args(&command[1..])
            .arg(path)
            .env("LC_ALL", "C.UTF-8")
            .output();
        let host = host.unwrap();
        assert!(host.status.success(), "{}", String::from_utf8_lossy(&host.stderr));
        let output = String::from_utf8_lossy(&host.stdout);
        let runs: Vec<_> = output.split_terminator("\n--\n").collect();
        assert_eq!(runs.len(), programs.len());
        let wrong = (0..runs.len()).filter(|&index| runs[index] != expected[index]);
        if let Some(index) = wrong.min_by_key(|&index| programs[index].text.len()) {
            assert_eq!(runs[index], expected[index], "in {}: {:?}", command[0], programs[index]);
        }
    }
}

#[test]
fn random_programs_do_the_same_in_other_schemes() {
    let mut runner = runner(100);
    let count = runner.config().cases;
    let sample = |_| samples().new_tree(&mut runner).unwrap().current();
    assert_hosts_agree(&(0..count).map(sample).collect::<Vec<_>>());
}

#[test]
fn each_replaced_built_in_does_the_same_in_other_schemes() {
    let lines = include_str!("portable_expressions.scm").lines();
    let sample = |line| Sample {
        text: format!("(define (main) {line})"),
        arguments: Vec::new(),
        is_static: Vec::new(),
    };
    assert_hosts_agree(&lines.filter(|line| line.starts_with('(')).map(sample).collect::<Vec<_>>());
}
