//! `futamura compiler`, and the stand-alone compilers that it writes.

use crate::support::Scratch;

const SUMS: &str = r#"
(load "digits.scm")
(define (parse text) (map digit (filter (lambda (c) (not (char-whitespace? c))) (string->list text))))
(define (run program args)
  (cond ((null? program) (car args))
        ((zero? (car program)) (error "zero is unlucky"))
        (else (+ (car program) (run (cdr program) args)))))"#;

const DIGITS: &str = r#"(define (digit c) (or (digit-value c) (error "not a digit:" c)))"#;

/// A folder that holds a compiler named `sums` and nothing that it was made from.
fn compiler() -> Scratch {
    let scratch = Scratch::with("sums.scm", SUMS);
    scratch.write("digits.scm", DIGITS);
    scratch.shell("futamura compiler sums.scm && rm sums.scm digits.scm").success();
    scratch
}

#[test]
fn it_stands_alone_and_has_the_options_of_mpc() {
    let scratch = compiler();
    scratch.write("six.sum", "\u{feff}1 2\r\n3");
    let line = "PATH=; ./sums six.sum && ./six 1 && ./sums --run six.sum -1 \
        && ./sums six.sum 2 --interpret && ./sums --check six.sum";
    assert_eq!(scratch.shell(line).success(), "7\n5\n8\n");
    let residual = scratch.shell("./sums six.sum --emit scheme").success();
    assert!(residual.contains("(define (run") && !residual.contains("zero"), "{residual}");
    assert!(scratch.shell("./sums --help").success().contains("sums --run"));
    assert!(scratch.shell("./sums --version").success().starts_with("sums "));

    scratch.write("typo.sum", "1 x");
    scratch.write("zero.sum", "1 0");
    for line in ["./sums typo.sum", "./sums --check typo.sum", "./sums --interpret typo.sum 1"] {
        scratch.shell(line).failure(1, &["typo.sum", "not a digit"]);
    }
    let modes =
        ["./sums zero.sum && ./zero", "./sums --run zero.sum", "./sums --interpret zero.sum"];
    for line in modes {
        scratch.shell(&format!("{line} 1")).failure(1, &["zero.sum", "unlucky"]);
    }
}

#[test]
fn a_bare_line_and_column_is_a_place_in_the_compiled_file() {
    let text = r#"(define (parse text) (if (equal? text "fine") 0 (error-at "2:3" "early")))
                  (define (run program args) (error-at "1:2" "late"))"#;
    let scratch = Scratch::with("c.scm", text);
    scratch.write("p.txt", "fine");
    scratch.write("q.txt", "one\ntwo");
    scratch.shell("futamura compiler c.scm && ./c q.txt").failure(1, &["q.txt:2:3", "2 | two"]);
    for line in ["./c p.txt && ./p", "./c --run p.txt", "./c --interpret p.txt"] {
        assert_eq!(scratch.shell(line).failure(1, &[]), "p.txt:1:2: error: late\n");
    }
}

#[test]
fn a_damaged_compiler_says_so() {
    let scratch = compiler();
    let mut bytes = scratch.read("sums");
    let version = bytes.len() - b"futamura attachment".len() - 4;
    bytes[version] += 1;
    scratch.write("sums", bytes);
    scratch.shell("./sums --help").failure(1, &["format", "futamura compiler"]);
}

#[test]
fn an_unfit_interpreter_is_explained() {
    let scratch = Scratch::with("none.scm", "(define (rum program args) 1)");
    scratch.shell("futamura compiler none.scm").failure(1, &["none.scm", "run"]);
    scratch.write("unary.scm", "(define (run program) 1)");
    scratch.shell("futamura compiler unary.scm").failure(1, &["unary.scm:1:", "run"]);
    scratch.write("parse.scm", "(define (run program args) 1)\n(define (parse) 1)");
    scratch.shell("futamura compiler parse.scm").failure(1, &["parse.scm:2:", "parse"]);
    assert_eq!(scratch.file_names(), ["none.scm", "parse.scm", "unary.scm"]);
}

#[test]
fn the_text_of_a_compiler_can_be_printed() {
    let scratch = Scratch::with_copy("interpreters/tiny.scm");
    let text = scratch.shell("futamura compiler tiny.scm --emit scheme").success();
    assert!(text.contains("execute-while"), "{text}");
    assert_eq!(scratch.file_names(), ["tiny.scm"]);
}

#[test]
fn an_operator_added_to_the_interpreter_is_compiled() {
    let scratch = Scratch::with_copy("interpreters/tiny.scm");
    let original = String::from_utf8(scratch.read("tiny.scm")).unwrap();
    let clause = "((power) (expt (left operation environment) (right operation environment)))";
    scratch.write("more.scm", original.replacen("((negate)", &format!("{clause} ((negate)"), 1));
    scratch.write("cube.tree", "(program (variables x) ((:= x (power x 3))))");

    let line = "futamura compiler tiny.scm && ./tiny --run cube.tree 5";
    scratch.shell(line).failure(1, &["unknown operator", "power"]);
    let line = "futamura compiler more.scm && ./more cube.tree && ./cube 5";
    assert_eq!(scratch.shell(line).success(), "(125)\n");
    let residual = scratch.shell("./more cube.tree --emit scheme").success();
    assert!(residual.contains("(expt (fetch 0) 3)") && !residual.contains("power"), "{residual}");
}

#[test]
fn a_program_that_turns_out_dynamic_gets_a_warning_that_says_where() {
    let text = "(defprim-opaque (keep! value) (set! kept value))
(defprim-opaque (recall) kept)
(define (run program args) (keep! program) (if (pair? (recall)) args 0))";
    let outcome = Scratch::with("kept.scm", text).shell("futamura compiler kept.scm --emit scheme");
    assert!(outcome.stderr.contains("warning") && outcome.stderr.contains("kept.scm:3:35"));
}
