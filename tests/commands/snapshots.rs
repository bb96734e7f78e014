//! Texts that a person should look at when they change: `INSTA_UPDATE=always` accepts new ones.

use crate::support::Scratch;

#[test]
fn residual_programs() {
    for (path, line) in [
        ("samples/power.mp", "mpc power.mp --emit scheme"),
        ("samples/factorial.tiny", "tinyc factorial.tiny --emit scheme"),
        ("tests/cases/specialize/ackermann.scm", "futamura specialize ackermann.scm 2 _"),
    ] {
        let name = path.rsplit(['/', '.']).nth(1).unwrap();
        insta::assert_snapshot!(name, Scratch::with_copy(path).shell(line).success(), line);
    }
}

#[test]
fn messages() {
    let scratch = Scratch::with("p.mp", "(program (pars x) (vars y)\n  (:= y (car x)))");
    scratch.write("p.tiny", "variables x;\nprint 1 / x");
    scratch.write("p.scm", "(define (main items)\n  (length itmes))");
    scratch.write("f.scm", "(define (f a b) (car a))");
    let lines = [
        "mpc absent.mp",
        "mpc p.mp a",
        "mpc p.mp --target riscv64",
        "mpc p.mp -o p.mp",
        "mpc p.tiny",
        "mpc --run p.mp",
        "mpc --run p.mp a",
        "mpc --run p.mp '(a'",
        "mpc --run p.mp z=1",
        "tinyc --run p.tiny",
        "tinyc --run p.tiny x=one",
        "futamura run p.scm",
        "futamura run f.scm 1",
        "futamura run f.scm 1 2",
        "futamura specialize f.scm _",
        "futamura specialize f.scm '(a' _",
        "futamura compiler f.scm",
    ];
    let transcript = lines.map(|line| {
        let outcome = scratch.shell(line);
        format!("$ {line}\n{}exit {}\n", outcome.stderr, outcome.status.unwrap())
    });
    insta::assert_snapshot!(transcript.join("\n"));
}
