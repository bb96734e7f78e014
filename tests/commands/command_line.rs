//! Options, their order, help, and the refusal of a wrong command line.

use crate::support::Scratch;

const ECHO: &str = "(program (pars x) (vars y) (:= y x))";

#[test]
fn every_command_has_a_version_and_help_with_examples() {
    let scratch = Scratch::new();
    for tool in ["mpc", "tinyc", "futamura"] {
        let version = scratch.shell(&format!("{tool} --version")).success();
        assert_eq!(version, format!("{tool} {}\n", env!("CARGO_PKG_VERSION")));
        scratch.shell(tool).failure(2, &["Usage"]);
    }
    let subcommands = ["run", "build", "specialize", "compiler", "cogen", ""];
    let subcommands = subcommands.map(|name| format!("futamura {name}"));
    for command in subcommands.iter().map(String::as_str).chain(["mpc", "tinyc"]) {
        let help = scratch.shell(&format!("{command} --help")).success();
        assert!(help.contains("Example"), "{help}");
    }
    assert!(scratch.shell("futamura help run").success().contains("--interpret"));
}

#[test]
fn the_main_job_needs_nothing_on_the_path() {
    let scratch = Scratch::with_copy("samples/power.mp");
    let line = "mpc=$(command -v mpc); PATH=; $mpc power.mp && ./power --unary 10 6 --show out";
    assert_eq!(scratch.shell(line).success(), "out = 1000000\n");
    assert!(scratch.read("power").len() < 200_000);
}

#[test]
fn options_stand_anywhere_and_a_minus_before_a_digit_is_a_value() {
    let scratch = Scratch::with("echo.mp", ECHO);
    scratch.shell("mpc echo.mp").success();
    for (before, after, value) in [
        ("--show y", "-7", "-7"),
        ("", "-7up --show=y", "-7up"),
        ("--show y", "-- --run", "--run"),
        ("", "--show y -- -", "-"),
    ] {
        for line in [
            format!("./echo {before} {after}"),
            format!("mpc {before} echo.mp --run {after}"),
            format!("mpc --interpret {before} echo.mp {after}"),
        ] {
            assert_eq!(scratch.shell(&line).success(), format!("y = {value}\n"), "{line}");
        }
    }
    scratch.write("two.scm", "(define (main) 0) (define (both a b) (list a b))");
    let line = "futamura --goal both run two.scm -1 --interpret -- --x";
    assert_eq!(scratch.shell(line).success(), "(-1 --x)\n");
}

#[test]
fn help_with_a_program_is_that_of_its_executable() {
    let scratch = Scratch::with_copy("samples/power.mp");
    let usage = scratch.shell("mpc power.mp && ./power --help").success();
    assert!(usage.contains('x') && usage.contains("--unary"), "{usage}");
    for mode in ["--run", "--interpret"] {
        let own = scratch.shell(&format!("mpc {mode} power.mp --help")).success();
        assert_eq!(own, usage);
    }
}

#[test]
fn a_wrong_command_line_exits_with_2() {
    let scratch = Scratch::with("echo.mp", ECHO);
    scratch.write("f.scm", "(define (f a b) a)");
    scratch.write("t.tiny", "variables x");
    for (line, words) in [
        ("mpc absent.mp", &["absent.mp"][..]),
        ("mpc .", &["directory"]),
        ("mpc echo.mp a", &["--run"]),
        ("mpc echo.mp --quiet", &["--run"]),
        ("mpc echo.mp --run --check", &["--check"]),
        ("mpc echo.mp --run a -o out", &["--run"]),
        ("mpc echo.mp --emit llvm", &["llvm", "clif"]),
        ("mpc echo.mp --target riscv64", &["riscv64", "aarch64"]),
        ("mpc echo.mp --target x86_64-apple-darwin", &["darwin", "Linux"]),
        ("mpc echo.mp --frob", &["--frob"]),
        ("tinyc --run t.tiny --unary", &["--unary"]),
        ("futamura rum f.scm", &["run"]),
        ("futamura run f.scm --goal g 1 2", &["`g`"]),
        ("futamura specialize f.scm 1", &["2", "a b"]),
        ("futamura specialize f.scm '(1' _", &["("]),
        ("futamura specialize f.scm @absent _", &["absent"]),
        ("futamura specialize f.scm 1 _ --budget 0", &["--budget"]),
        ("futamura cogen --via compiler", &["compiler"]),
    ] {
        let outcome = scratch.shell(line);
        assert_eq!(outcome.stdout, "", "{line}");
        outcome.failure(2, words);
    }
    assert_eq!(scratch.file_names(), ["echo.mp", "f.scm", "t.tiny"]);
}

#[test]
fn a_program_for_another_tool_names_that_tool() {
    let scratch = Scratch::with("echo.mp", ECHO);
    scratch.write("t.tiny", "# Tiny\nvariables x");
    scratch.write("f.scm", "(define (f) 1)");
    scratch.shell("tinyc echo.mp").failure(1, &["`mpc`"]);
    scratch.shell("mpc --run t.tiny").failure(1, &["`tinyc`"]);
    scratch.shell("mpc f.scm").failure(1, &["`futamura`"]);
    scratch.shell("futamura run echo.mp").failure(1, &["`mpc`"]);
    scratch.shell("futamura build t.tiny").failure(1, &["`tinyc`"]);
}

#[test]
fn each_stage_can_be_shown_and_timed() {
    let scratch = Scratch::with_copy("samples/factorial.tiny");
    assert_eq!(scratch.shell("tinyc --check factorial.tiny").success(), "");
    for (options, word) in [
        ("--emit scheme", "(define (run"),
        ("--emit clif", "brif"),
        ("--emit asm --target x86_64", "%r"),
        ("--emit asm --target arm64", "x0"),
    ] {
        let text = scratch.shell(&format!("tinyc factorial.tiny {options}")).success();
        assert!(text.contains(word), "{text}");
    }
    assert_eq!(scratch.file_names(), ["factorial.tiny"]);
    let timed = scratch.shell("tinyc --run factorial.tiny x=3 --show result --timings");
    assert!(timed.stderr.contains("ms  parse") && timed.stderr.contains("ms  total"), "{timed:?}");
    assert_eq!(timed.success(), "result = 6\n");
}

#[test]
fn a_residual_program_can_be_specialized_again() {
    let scratch = Scratch::with("f.scm", "(define (f a b c) (list a b c))");
    scratch.write("one", "\u{feff}(1\r\n 2)");
    scratch.write("many", "x y");
    let line = "futamura specialize f.scm @one _ '***' -o g.scm \
        && futamura specialize g.scm _ @@many -o h.scm && futamura run h.scm 3";
    assert_eq!(scratch.shell(line).success(), "((1 2) 3 (x y))\n");
}

#[test]
fn colour_is_off_in_a_pipe_and_under_no_color() {
    let scratch = Scratch::with("wrong.tiny", "variables x; y := 1");
    for (settings, is_coloured) in
        [("", false), ("CLICOLOR_FORCE=1", true), ("CLICOLOR_FORCE=1 NO_COLOR=1", false)]
    {
        let message = scratch.shell(&format!("{settings} tinyc wrong.tiny")).failure(1, &[]);
        assert_eq!(message.contains('\x1b'), is_coloured, "{settings}");
    }
}

#[test]
fn the_overflow_check_of_a_product_loads_no_constant() {
    let scratch = Scratch::with_copy("benchmarks/tiny/collatz.tiny");
    let listing = scratch.shell("tinyc collatz.tiny --emit asm --target x86_64").success();
    assert!(listing.contains("cmov") && !listing.contains("cmpq (%rip)"), "{listing}");
}
