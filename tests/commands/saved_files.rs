//! A file means the same however an editor saved it.

use crate::support::{FUTAMURA, MPC, Scratch, TINYC};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// Ways to save `text`, whose first line is a comment and whose letters are all in Latin-1.
fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let code = &text[text.find('\n').unwrap()..];
    vec![
        ("plain", text.into()),
        ("byte-order mark and CRLF", marked.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("no final newline", text.trim_end().into()),
        ("script", format!("#!/usr/bin/env tool{code}").into()),
    ]
}

#[test]
fn sources_give_the_same_results_and_positions() {
    let tiny = "# é\nvariables größe n\nwhile größe < 2 do\n  größe := größe + 1 / n\n";
    let mp = "; é\n(program (pars n)\n  (vars größe)\n  (:= größe (car n)))\n";
    let scheme = "; é\n(define (main größe)\n\n  (cons größe (car größe)))\n";
    for (tool, mode, text, good, result, bad, position) in [
        (TINYC, "--run", tiny, "n=1", "größe = 2\nn = 1\n", "n=0", "4:22"),
        (MPC, "--run", mp, "(é)", "n = (é)\ngröße = é\n", "a", "4:13"),
        (FUTAMURA, "run", scheme, "(é)", "((é) . é)\n", "a", "4:15"),
    ] {
        for (variant, bytes) in variants(text) {
            let name = "mon été.txt";
            let scratch = Scratch::with(name, bytes);
            assert_eq!(scratch.run(&[tool, mode, name, good]).success(), result, "{variant}");
            scratch.run(&[tool, mode, name, bad]).failure(1, &[&format!("{name}:{position}")]);
        }
    }
}

#[test]
fn input_files_give_the_same_values() {
    let scratch = Scratch::with("echo.mp", "(program (pars x) (vars))");
    scratch.shell("mpc echo.mp").success();
    for (variant, bytes) in variants("; é\n(größe\n 1)\n").into_iter().filter(|v| v.0 != "script")
    {
        scratch.write("mon été", bytes);
        assert_eq!(scratch.run(&["./echo", "@mon été"]).success(), "x = (größe 1)\n", "{variant}");
    }
}

#[test]
fn typeset_characters_are_understood_or_named() {
    let scratch = Scratch::with("p.tiny", "variables x; x ≔ 1 − 3");
    assert_eq!(scratch.shell("tinyc --run p.tiny").success(), "x = -2\n");
    scratch.write("p.mp", "(program (pars) (vars x) (:= x ’a))");
    scratch.shell("mpc p.mp").failure(1, &["p.mp:1:32", "’", "`'`"]);
}
