//! Output is written whole or not at all, and a failed write is told.

use crate::support::Scratch;

const ONE: &str = "variables x; print 1";
const FOREVER: &str = "variables x; while 1 do { x := x + 1; print x }";

#[test]
fn a_failed_compile_leaves_the_old_output() {
    let scratch = Scratch::with("p.tiny", ONE);
    scratch.shell("tinyc p.tiny").success();
    let old = scratch.read("p");
    scratch.shell("ulimit -f 8; tinyc p.tiny").failure(1, &["cannot write p"]);
    scratch.write("p.tiny", "variables x; y := 1");
    scratch.shell("tinyc p.tiny").failure(1, &["`y`"]);
    assert!(scratch.read("p") == old);
    assert_eq!(scratch.file_names(), ["p", "p.tiny"]);
}

#[test]
fn a_running_program_can_be_compiled_again() {
    let scratch = Scratch::with("p.tiny", FOREVER);
    scratch.write("q.tiny", ONE);
    let line = "tinyc p.tiny && ./p | { read first && tinyc q.tiny -o p && ./p --quiet; }";
    assert_eq!(scratch.shell(line).success(), "1\n");
}

#[test]
fn a_source_is_never_overwritten() {
    let scratch = Scratch::with("bare", ONE);
    scratch.write("main.scm", "(load \"part.scm\") (define (main x) (part x))");
    scratch.write("part.scm", "(define (part x) x)");
    scratch.write("datum", "1");
    for line in [
        "tinyc bare",
        "tinyc bare --emit scheme -o ./bare",
        "ln -s bare link && tinyc bare -o link",
        "futamura build main.scm -o part.scm",
        "futamura specialize main.scm _ -o main.scm",
        "futamura specialize main.scm @datum -o datum",
    ] {
        scratch.shell(line).failure(2, &["overwrite", "-o"]);
    }
    assert_eq!(scratch.read("bare"), ONE.as_bytes());
}

#[test]
fn an_impossible_output_is_named() {
    let scratch = Scratch::with("p.tiny", ONE);
    scratch.shell("tinyc p.tiny -o absent/p").failure(1, &["absent/p", "No such"]);
    scratch.shell("mkdir p && tinyc p.tiny").failure(2, &["folder"]);
}

#[test]
fn a_link_or_a_pipe_stays_what_it_is() {
    let scratch = Scratch::with("p.tiny", ONE);
    let line = "touch real && ln -s real link && tinyc p.tiny -o link && test -L link && ./real";
    assert_eq!(scratch.shell(line).success(), "1\nx = 0\n");
    let line = "mkfifo pipe; tinyc p.tiny -o pipe & cmp pipe real && test -p pipe";
    scratch.shell(line).success();
}

/// Every way to print much.
const PRINTERS: [&str; 6] = [
    "./p",
    "tinyc --run p.tiny",
    "tinyc --interpret p.tiny",
    "futamura run p.scm",
    "futamura run --interpret p.scm",
    "futamura cogen",
];

fn printers() -> Scratch {
    let scratch = Scratch::with("p.tiny", FOREVER);
    scratch.write("p.scm", "(define (main) (display 1) (newline) (main))");
    scratch.shell("tinyc p.tiny").success();
    scratch
}

#[test]
fn a_full_disk_is_an_error() {
    let scratch = printers();
    scratch.write("one.tiny", ONE);
    for line in PRINTERS.iter().chain(&["tinyc --run one.tiny", "tinyc p.tiny --emit scheme"]) {
        let message = scratch.shell(&format!("{line} >/dev/full")).failure(1, &["write"]);
        assert!(message.to_lowercase().contains("space"), "{line}: {message}");
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let scratch = printers();
    for line in PRINTERS {
        let outcome = scratch.shell(&format!("{line} | head -n 1"));
        assert_eq!(outcome.stderr, "", "{line}");
        assert_eq!(outcome.success().lines().count(), 1, "{line}");
    }
}
