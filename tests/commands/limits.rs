//! What `docs/limits.md` promises, each under a cap on memory and on time.

use crate::support::{Outcome, Scratch};

const TOOL_MEGABYTES: usize = 2048;
const PROGRAM_MEGABYTES: usize = 256;

fn capped(scratch: &Scratch, megabytes: usize, line: &str) -> Outcome {
    scratch.shell(&format!("ulimit -v {}; {line}", megabytes << 10))
}

fn nested(opening: &str, core: &str, closing: &str, depth: usize) -> String {
    format!("{}{core}{}", opening.repeat(depth), closing.repeat(depth))
}

/// Runs a program compiled and interpreted.
#[track_caller]
fn prints(tool: &str, text: &str, inputs: &str, expected: &str) {
    let scratch = Scratch::with("p.txt", text);
    for line in [format!("{tool} p.txt && ./p"), format!("{tool} --interpret p.txt")] {
        let output = capped(&scratch, TOOL_MEGABYTES, &format!("{line} {inputs}")).success();
        assert!(output == expected, "{line}: {output:.200}");
    }
}

#[test]
fn expressions_nest_2000_deep() {
    let tiny = format!("variables x; x := {}", nested("(x + ", "1", ")", 2000));
    prints("tinyc", &tiny, "x=2", "x = 4001\n");
    let mp = format!("(program (pars x) (vars) (:= x {}))", nested("(cdr ", "x", ")", 2000));
    prints("mpc", &mp, "--unary 2003", "x = 3\n");
    let scheme = format!("(define (main x) {})", nested("(+ x ", "1", ")", 2000));
    let scratch = Scratch::with("p.scm", scheme);
    let line = "futamura run p.scm 2 && futamura specialize p.scm _ -o q.scm \
        && futamura run --interpret q.scm 3";
    assert_eq!(capped(&scratch, TOOL_MEGABYTES, line).success(), "4001\n6001\n");
}

#[test]
fn commands_nest_2000_deep() {
    let tiny = nested("if x then { while x do {", "x := x - 1; y := y + 1", "}}", 1000);
    prints("tinyc", &format!("variables x y; {tiny}"), "x=2", "x = 0\ny = 2\n");
    let mp = nested("(if x (while x ", "(:= x (cdr x))", "))", 1000);
    prints("mpc", &format!("(program (pars x) (vars) {mp})"), "'(a b)'", "x = ()\n");
}

#[test]
fn a_sum_has_20000_terms() {
    let text = format!("variables x; x := x{}", " + x".repeat(19_999));
    prints("tinyc", &text, "x=3", "x = 60000\n");
}

#[test]
fn a_quoted_list_has_200000_items() {
    let items = Vec::from_iter((0..200_000).map(|item| item.to_string())).join(" ");
    let text = format!("(program (pars) (vars x) (:= x '({items})))");
    prints("mpc", &text, "", &format!("x = ({items})\n"));
}

#[test]
fn a_program_has_5000_variables() {
    let names = String::from_iter((0..5000).map(|i| format!(" v{i}")));
    let tiny = String::from_iter((1..5000).map(|i| format!("v{i} := v{} + 1\n", i - 1)));
    prints("tinyc", &format!("variables{names}\n{tiny}"), "v0=1 --show v4999", "v4999 = 5000\n");
    let mp = String::from_iter((1..5000).map(|i| format!("(:= v{i} (cons 1 v{}))\n", i - 1)));
    let mp = format!("(program (pars) (vars{names}) {mp})");
    prints("mpc", &mp, "--unary --show v4999", "v4999 = 4999\n");
}

#[test]
fn input_nests_a_million_deep() {
    let scratch = Scratch::with("p.mp", "(program (pars a b) (vars same) (:= same (equal a b)))");
    let deep = nested("(", "x", ")", 1_000_000);
    scratch.write("deep", &deep);
    let line = "mpc p.mp && ./p @deep @deep --show same,a";
    assert!(capped(&scratch, TOOL_MEGABYTES, line).success() == format!("same = #t\na = {deep}\n"));
}

#[test]
fn a_number_has_100000_digits() {
    let text = format!("variables x; x := {} + x", "9".repeat(100_000));
    prints("tinyc", &text, "x=1", &format!("x = 1{}\n", "0".repeat(100_000)));
}

#[test]
fn past_a_limit_there_is_a_short_error() {
    let scratch = Scratch::with("deep", format!("variables x; x := {}", "(".repeat(1 << 20)));
    scratch.write("parentheses", "(".repeat(1 << 20));
    scratch.write("wide", format!("variables x; {} x := y", "skip; ".repeat(100_000)));
    scratch.write("binary", b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x02\0>\0\x01\0\0\0");
    for (line, cause) in [
        ("tinyc deep -o out", "nesting"),
        ("mpc parentheses -o out", "nesting"),
        ("futamura run parentheses", "nesting"),
        ("tinyc wide -o out", "wide:1:600020"),
        ("mpc binary -o out", "binary file"),
        ("futamura run binary", "binary file"),
        ("yes | tinyc --check /dev/stdin", "size limit"),
    ] {
        let message = capped(&scratch, TOOL_MEGABYTES, line).failure(1, &[cause]);
        assert!(message.len() < 1000, "{line}: {message}");
    }
}

#[test]
fn a_program_starts_in_little_memory_and_says_when_it_runs_out() {
    let scratch = Scratch::with("grow.mp", "(program (pars x) (vars) (while x (:= x (cons x x))))");
    scratch.write("recur.scm", "(define (main n) (+ 1 (main n)))");
    scratch.shell("mpc grow.mp && futamura build recur.scm").success();
    for line in ["./grow nil", "mpc --run grow.mp nil", "mpc --interpret grow.mp nil"] {
        assert_eq!(capped(&scratch, PROGRAM_MEGABYTES, line).success(), "x = ()\n");
    }
    for (line, cause) in [
        ("./grow a", "memory"),
        ("mpc --run grow.mp a", "memory"),
        ("./recur 1", "stack"),
        ("futamura run recur.scm 1", "stack"),
    ] {
        let message = capped(&scratch, PROGRAM_MEGABYTES, line).failure(1, &[cause]);
        assert_eq!(message.lines().count(), 1, "{message}");
    }
}

#[test]
fn an_environment_variable_caps_the_heap() {
    let scratch = Scratch::with("p.mp", "(program (pars x) (vars))");
    scratch.shell("mpc p.mp").success();
    let run = |cap| scratch.shell(&format!("FUTAMURA_HEAP={cap} ./p --unary 2000000"));
    run("16M").failure(1, &["memory"]);
    assert_eq!(run("256M").success(), "x = 2000000\n");
}

#[test]
fn printing_and_comparing_cyclic_data_ends() {
    let text = "(define (ring) (let ((pair (list 1))) (set-cdr! pair pair) pair))
                (define (main) (list (equal? (ring) (ring)) (ring)))";
    let scratch = Scratch::with("p.scm", text);
    for line in ["futamura run p.scm", "futamura run --interpret p.scm"] {
        assert_eq!(capped(&scratch, TOOL_MEGABYTES, line).success(), "(#t #0=(1 . #0#))\n");
    }
}

#[test]
fn a_cycle_of_loads_is_an_error() {
    let scratch = Scratch::with("a.scm", "(load \"b.scm\") (define (main) 1)");
    scratch.write("b.scm", "(load \"./a.scm\")");
    capped(&scratch, TOOL_MEGABYTES, "futamura run a.scm").failure(1, &["b.scm:1:", "a.scm"]);
}

#[test]
fn specializing_performs_no_effect_of_the_program() {
    let text = "(defprim-opaque (stop! status) (exit status))
                (define (main n) (display n) (write (read)) (stop! n))";
    let scratch = Scratch::with("p.scm", text);
    let line = "echo in | { futamura specialize p.scm 7 -o q.scm && futamura run q.scm; }";
    let outcome = scratch.shell(line);
    assert_eq!((outcome.status, outcome.stdout.as_str()), (Some(7), "7in"), "{}", outcome.stderr);
}

#[test]
fn no_memory_is_both_writable_and_executable() {
    let text = "(define (main) (display \"ready\n\") (flush-output-port) (read) (exit 0))";
    let scratch = Scratch::with("p.scm", text);
    scratch.shell("futamura build p.scm && mkfifo in out").success();
    for command in ["./p", "futamura run p.scm"] {
        let line = format!("{command} <in >out & exec 3>in; read _ <out; cat /proc/$!/maps");
        let maps = scratch.shell(&line).success();
        assert!(maps.contains(" r-x") && !maps.contains(" rwx"), "{maps}");
    }
}
