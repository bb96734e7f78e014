//! The trees and the diagnostics of both front ends.

use frontends::Language::{self, Mp, Tiny};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use scheme::Source;

/// Programs separated by lines of four dashes.
const WRONG_MP: &str = include_str!("wrong.mp.txt");
const WRONG_TINY: &str = include_str!("wrong.tiny.txt");

/// The tree, or else the diagnostics.
fn parse(language: Language, text: &str) -> Result<String, String> {
    match language.parse(Source::new("p", text)) {
        Ok(checked) => Ok(checked.tree.to_string()),
        Err(errors) => Err(errors.render(false)),
    }
}

fn tiny_commands(text: &str) -> String {
    let tree = parse(Tiny, &format!("variables a b c\n{text}")).unwrap();
    tree["(program (variables a b c) (".len()..tree.len() - 2].to_owned()
}

#[test]
fn diagnostics() {
    for (name, language, programs) in [("mp", Mp, WRONG_MP), ("tiny", Tiny, WRONG_TINY)] {
        let errors = programs.split("----\n").map(|text| parse(language, text).unwrap_err());
        insta::assert_snapshot!(name, errors.collect::<Vec<_>>().join("----\n"));
    }
}

#[test]
fn mp_comes_out_in_one_spelling() {
    let text = "(PROGRAM (Pars x) (dec X) (While x (:= X (CDR NIL)) (IF #f (:= x '(Nil a . #f)))))";
    let tree = "(program (pars x) (vars X) \
        (while x (:= X (at \"p:1:42\" (cdr ()))) (if () ((:= x (quote (() a)))) ())))";
    assert_eq!(parse(Mp, text).unwrap(), tree);
}

#[test]
fn tiny_precedence_and_spellings() {
    for (text, tree) in [
        ("a or b and not c == 1", "(or a (and b (not (= c 1))))"),
        ("a - b - -c * 2 <> 0", "(!= (- (- a b) (* (negate c) 2)) 0)"),
        ("a % (b\n+ 1)", "(at \"p:2:9\" (% a (+ b 1)))"),
        ("a − b × c ≤\u{a0}007", "(<= (- a (* b c)) 7)"),
        ("a AND # why\n\nb", "(and a b)"),
    ] {
        assert_eq!(tiny_commands(&format!("print {text}")), format!("(print {tree})"));
    }
}

#[test]
fn tiny_layout() {
    for (text, tree) in [
        (
            "while a do skip; print b\n print c\nskip",
            "(while a ((skip) (print b) (print c))) (skip)",
        ),
        ("if a then if b then skip else print c", "(if a ((if b ((skip)) ((print c)))) ())"),
        ("if a then\n  if b then skip\nelse print c", "(if a ((if b ((skip)) ())) ((print c)))"),
        ("if a then while b do skip else skip", "(if a ((while b ((skip)))) ((skip)))"),
        ("if a\nthen\n{ };; else { } skip", "(if a () ()) (skip)"),
        ("while a do\n  if b then {\nskip\n}\n  skip", "(while a ((if b ((skip)) ()) (skip)))"),
        ("       while a do\n\tskip\n       skip", "(while a ((skip))) (skip)"),
        ("while a do { while b do skip } skip", "(while a ((while b ((skip))))) (skip)"),
    ] {
        assert_eq!(tiny_commands(text), tree, "{text}");
    }
}

#[test]
fn past_a_limit_there_is_one_short_error() {
    let many = |text: &str| text.repeat(200_000);
    for (language, text) in [
        (Tiny, format!("variables x; x := {}1", many("("))),
        (Tiny, format!("variables x; x := {}1", many("-"))),
        (Tiny, format!("variables x; x := {}1", many("not "))),
        (Tiny, format!("variables x; x := {}1", many("1+"))),
        (Tiny, format!("variables x; {}skip", many("while x do "))),
        (Tiny, format!("variables x; {}skip{}", many("if x then {"), many("}"))),
        (Mp, format!("(program (pars x) (vars) (:= x {}", many("(car "))),
    ] {
        let error = parse(language, &text).unwrap_err();
        assert!(error.contains("the limit is") && error.len() < 1000, "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn mutated_text_gives_a_tree_or_an_error_with_a_position(
        text in prop::sample::select(
            [WRONG_MP, WRONG_TINY].map(|all| all.split("----\n").collect::<Vec<_>>()).concat()
        ),
        edits in prop::collection::vec(
            (any::<prop::sample::Index>(), 0..6usize, "[(){};'#\n\t .:=é−x1]{0,2}|else |if x then |\\PC"),
            1..6,
        ),
    ) {
        let mut characters: Vec<char> = text.chars().collect();
        for (place, removed, inserted) in edits {
            let start = place.index(characters.len() + 1);
            characters.splice(start..characters.len().min(start + removed), inserted.chars());
        }
        for language in [Mp, Tiny] {
            if let Err(errors) = parse(language, &String::from_iter(&characters)) {
                prop_assert!(errors.contains("--> p:"), "{errors}");
            }
        }
    }
}
