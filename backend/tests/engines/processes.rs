//! What an executable does at the limits of its memory and its output.

use std::process::Command;

use crate::{data, executable, expand, host};

/// Runs a shell command in which `$0` is the program, and returns all that it writes.
fn run(text: &str, script: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let words = executable(&expand(text), &data(""), host(), folder.path()).unwrap();
    let script = format!("exec 2>&1; {script}");
    let output = Command::new("sh").args(["-c", &script, &words[0]]).output().unwrap();
    String::from_utf8(output.stdout).unwrap()
}

const HOARDS: &str = "(define (main) (let grow ((items '())) (grow (cons 0 items))))";
const RECURSES: &str = "(define (main) (+ 1 (main)))";
const CHURNS: &str = "(define (main)
                        (do ((i 0 (+ i 1)) (kept '() (make-list 5000 i)))
                            ((= i 3000) (length kept))))";
const CHATTERS: &str = "(define (main) (display \"line\n\") (main))";

#[test]
fn running_out_of_memory_or_stack_is_one_line() {
    let out_of_memory = "error: out of memory\n1\n";
    assert_eq!(run(HOARDS, "FUTAMURA_HEAP=16M $0; echo $?"), out_of_memory);
    assert_eq!(run(HOARDS, "ulimit -v 262144; $0; echo $?"), out_of_memory);
    let overflow = "error: stack overflow: recursion is too deep\n1\n";
    assert_eq!(run(RECURSES, "ulimit -v 262144; $0; echo $?"), overflow);
}

#[test]
fn garbage_does_not_count_against_a_limit() {
    assert_eq!(run(CHURNS, "FUTAMURA_HEAP=1m $0"), "5000");
    assert_eq!(run(CHURNS, "ulimit -v 262144; $0"), "5000");
}

#[test]
fn a_malformed_cap_is_refused() {
    let refusal = "error: FUTAMURA_HEAP is not a size, such as 64M\n2\n";
    assert_eq!(run(CHURNS, "FUTAMURA_HEAP=lots $0; echo $?"), refusal);
}

#[test]
fn a_failed_write_is_an_error_and_a_closed_pipe_is_not() {
    let full = "error: cannot write the output: No space left on device (os error 28)\n1\n";
    assert_eq!(run(CHATTERS, "$0 >/dev/full; echo $?"), full);
    assert_eq!(run(CHATTERS, "$0 | head -n 1"), "line\n");
}

#[test]
fn the_command_line_and_files_are_decoded() {
    let program = "(define (main)
                     (let ((words (cdr (%command-line))))
                       (list words (string-length (%read-file (car words))) (%read-file \"\"))))";
    let script = r"head -c 70000 /dev/zero | $0 /dev/stdin größe $(printf 'a\377𝄞')";
    assert_eq!(run(program, script), "((\"/dev/stdin\" \"größe\" \"a\u{fffd}𝄞\") 70000 2)");
}
