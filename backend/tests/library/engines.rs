//! Compiled code against the reference evaluator, on the library's examples and on every built-in
//! procedure with operands of every kind.

use std::path::Path;

use scheme::{Builtin, Effect, evaluator};

use crate::{compiled, program};

/// Gives the text of a thunk's value or failure.
const OUTCOME: &str = "
    (define (outcome thunk)
      (let ((port (open-output-string)))
        (write (%catch thunk (lambda (message) (list 'failed message))) port)
        (get-output-string port)))";

/// The goal gives a list with an outcome for each of the `titles`.
fn assert_engines_agree(text: &str, titles: &[&str]) {
    let program = program(&format!("{text} {OUTCOME}"));
    let expected = evaluator::call(&program, program.goal(None).unwrap(), &[]).unwrap();
    let found = compiled(&program).call(&[]).unwrap();
    assert_eq!(found.items().count(), titles.len());
    let mut differences = Vec::new();
    for (title, (found, expected)) in titles.iter().zip(found.items().zip(expected.items())) {
        let first = found.items().zip(expected.items()).find(|(a, b)| a != b);
        let (found, expected) = first.unwrap_or((found, expected));
        if found != expected {
            differences.push(format!("{title}\n  {found}\n  not {expected}"));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn the_examples_give_the_same_text() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../scheme/tests/evaluator");
    for name in ["standard.txt", "particular.txt"] {
        let file = std::fs::read_to_string(folder.join(name)).unwrap();
        let examples: Vec<_> =
            file.lines().filter_map(|l| Some(l.rsplit_once(" => ")?.0)).collect();
        let thunks: String = examples.iter().map(|body| format!("(lambda () {body})\n")).collect();
        assert_engines_agree(&format!("(define (main) (map outcome (list {thunks})))"), &examples);
    }
}

#[test]
fn every_built_in_treats_every_kind_of_operand_alike() {
    // These may differ between engines, or would fill the memory on a huge operand.
    let left_out = [Builtin::Catch, Builtin::Hash, Builtin::IsEq, Builtin::Expt, Builtin::MakeList];
    let is_testable = |builtin: &&Builtin| {
        !matches!(builtin.effect(), Effect::Io | Effect::Aborts) && !left_out.contains(builtin)
    };
    let names: Vec<_> = Builtin::ALL.iter().filter(is_testable).map(|each| each.name()).collect();
    let text = format!(
        "(define (main) (map outcomes (list {})))
         (define (operands)
           (list 0 2 -1 (expt 2 64) #\\a (string #\\a #\\b #\\c) 'a '() (list (list 1) 2)
                 (vector 1 2 3) (make-cell 1) list))
         (define (each try) (apply append (map try (operands))))
         (define (outcomes procedure)
           (define (try . operands) (list (outcome (lambda () (apply procedure operands)))))
           (append (try)
                   (each try)
                   (each (lambda (a) (each (lambda (b) (try a b)))))
                   (each (lambda (a) (each (lambda (b) (append (try a 1 b) (try a b 1))))))))",
        names.join(" ")
    );
    assert_engines_agree(&text, &names);
}
