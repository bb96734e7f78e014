//! What the cases in `samples/languages` cannot say: syntax errors, and input that is not text.

use crate::support::{FUTAMURA, Scratch, in_repository};

/// A folder with a compiler named `compiler`.
fn compiler(language: &str) -> Scratch {
    let scratch = Scratch::new();
    let interpreter = in_repository(&format!("samples/languages/{language}.scm"));
    scratch.run(&[FUTAMURA, "compiler", interpreter.to_str().unwrap(), "-o", "compiler"]).success();
    scratch
}

fn check_errors(scratch: &Scratch, wrong_programs: &[(&str, &str, &str)]) {
    for (text, position, message) in wrong_programs {
        scratch.write("wrong.txt", text);
        let position = format!("wrong.txt:{position}");
        scratch.run(&["./compiler", "wrong.txt"]).failure(1, &[&position, message]);
    }
}

#[test]
fn brainfuck() {
    let scratch = compiler("brainfuck");
    check_errors(&scratch, &[("+[\n é[-]", "1:2", "never closed"), ("[]\né ]", "2:3", "no loop")]);

    // Cells wrap both ways, bytes pass unchanged, and the end of the input leaves the cell alone.
    scratch.write("bytes.bf", "-.+.,.,.,.");
    scratch.write("input", [0xc3, 0x80]);
    scratch.write("left.bf", "<");
    for mode in ["--run", "--interpret"] {
        scratch.shell(&format!("./compiler {mode} bytes.bf <input >output")).success();
        assert_eq!(scratch.read("output"), [0xff, 0, 0xc3, 0x80, 0x80]);
        scratch.run(&["./compiler", mode, "left.bf"]).failure(1, &["left.bf", "off the tape"]);
    }
}

#[test]
fn stack_machine() {
    let wrong_programs = [
        ("frame 0\n  pusj 1", "2:3", "expected an instruction"),
        ("frame 0 push", "1:13", "expected an integer"),
        ("frame 0 call 1 1", "1:14", "expected a label"),
        ("frame 0 # start\njump nowhere", "2:6", "not defined"),
        ("a: frame 0 a: return", "1:12", "already defined"),
    ];
    check_errors(&compiler("stack_machine"), &wrong_programs);
}

#[test]
fn functional() {
    let wrong_programs = [
        ("let f x = x in\n  f y", "2:5", "not defined"),
        ("let f x = f x in f", "1:11", "not defined"),
        ("if 1 < 2 then 3", "1:16", "expected `else`"),
        ("(1 + ) * 2", "1:6", "expected an expression"),
        ("1 + 2) * 3", "1:6", "expected the end"),
    ];
    check_errors(&compiler("functional"), &wrong_programs);
}
