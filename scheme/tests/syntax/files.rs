//! Programs of several files, and copying between programs.

use std::fs;

use scheme::tree::{Definition, Program};
use scheme::{Diagnostics, Dialect, Importer, Source, expand_system, print_program};

use crate::{expand, outcome};

/// Expands the first of the files.
fn expand_files(files: &[(&str, &str)]) -> Result<Program, Diagnostics> {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("parts")).unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    scheme::expand(&[Source::load(&folder.path().join(files[0].0)).unwrap()])
}

#[test]
fn a_load_is_relative_to_its_file_and_happens_once() {
    let program = expand_files(&[
        (
            "a.sim",
            r#"(LOADT "scheme.adt") (Loads "parts/b") (loadt "parts/c.adt") (DEFINE (Go) (B))"#,
        ),
        ("parts/b.sim", r#"(loadt "c.adt") (define (b) (list (c) 'Folded "Kept"))"#),
        ("parts/c.adt", "(defprim (C) 1)"),
    ]);
    assert_eq!(outcome(&program.unwrap()), r#"(1 folded "Kept")"#);
}

#[test]
fn a_later_file_overrides_an_operator() {
    let program = expand_files(&[
        ("a.scm", r#"(loadt "b.adt") (define (go) (op)) (defprim (op) 'new)"#),
        ("b.adt", "(defprim (op) 'old)"),
    ]);
    assert_eq!(outcome(&program.unwrap()), "new");
}

#[test]
fn a_cycle_of_loads_is_an_error() {
    let files = [("a.scm", r#"(load "parts/b.scm")"#), ("parts/b.scm", r#" (load "../a.scm")"#)];
    let error = expand_files(&files).unwrap_err().to_string();
    assert!(error.contains("a cycle of loads") && error.contains("b.scm:1:2"), "{error}");
}

#[test]
fn an_import_brings_what_it_reaches_once_with_values_in_order() {
    let from = expand(
        "(define (unused) 0) (define a 1) (define b (+ a 1)) (define-data t (box contents))
         (define (helper) (contents (box b))) (define (root) (list (helper) a))",
    );
    let mut into = Program::default();
    let mut importer = Importer::new(&from);
    importer.global(&mut into, from.find("root").unwrap());
    importer.global(&mut into, from.find("helper").unwrap());
    let names: Vec<_> = into.globals.iter().map(|global| global.name.as_str()).collect();
    assert_eq!(names, ["root", "a", "b", "helper"]);
    assert_eq!(outcome(&into), "(2 1)");
}

#[test]
fn machine_operators_belong_to_the_system_alone() {
    let source = Source::new("system.scm", "(define (length x) (%peek (length x)))");
    let system = expand_system(&[source], &[("%poke", 2), ("%peek", 1)]).unwrap();
    let Definition::Procedure(lambda) = &system.globals[0].definition else { panic!() };
    assert_eq!(lambda.body.span, None);
    assert!(print_program(&system, Dialect::Core).contains("(length-1 x) (%machine-1 (length x))"));
    assert!(scheme::expand(&[source]).unwrap_err().to_string().contains("`%peek` is not defined"));
}
