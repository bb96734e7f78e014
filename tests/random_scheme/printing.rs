//! The reader, the expander and the printers against one another.

use proptest::prelude::*;
use scheme::{Datum, Dialect, Source, pretty, print_program, read_datum};

use crate::generator::samples;
use crate::{behaviour, check, expand};

#[test]
fn most_programs_return_and_some_fail_or_print() {
    let counts = std::cell::Cell::new([0, 0, 0]);
    check(300, samples(), |sample| {
        let run = behaviour(&expand(&sample.text), &sample.data());
        let [all, failed, printed] = counts.get();
        let (fails, prints) = (run.result.is_err(), !run.output.is_empty());
        counts.set([all + 1, failed + usize::from(fails), printed + usize::from(prints)]);
        Ok(())
    });
    let [all, failed, printed] = counts.get();
    assert!(failed > all / 50 && failed < all / 3 && printed > all / 5, "{:?}", counts.get());
}

#[test]
fn a_printed_program_means_the_same_and_prints_the_same() {
    check(300, samples(), |sample| {
        let program = expand(&sample.text);
        let again = expand(&print_program(&program, Dialect::Core));
        prop_assert_eq!(behaviour(&again, &sample.data()), behaviour(&program, &sample.data()));
        // The first printing may still find a shorter form for what was written at length.
        let text = print_program(&again, Dialect::Core);
        prop_assert_eq!(print_program(&expand(&text), Dialect::Core), text);
        Ok(())
    });
}

fn data() -> impl Strategy<Value = Datum> {
    let words = prop::sample::select(vec!["quote", "let", "cond", "define", "do", "else", "."]);
    let atom = prop_oneof![
        Just(Datum::Null),
        any::<bool>().prop_map(Datum::Bool),
        any::<i128>().prop_map(|value| Datum::integer(value.into())),
        any::<char>().prop_map(Datum::Char),
        ".{0,6}".prop_map(|text| Datum::string(&text)),
        ".{0,3}|[-+.#0-9a-f|/']{0,4}".prop_map(|text| Datum::symbol(&text)),
        words.prop_map(Datum::symbol),
    ];
    atom.prop_recursive(6, 200, 8, |inner| {
        let items = || prop::collection::vec(inner.clone(), 0..8);
        prop_oneof![
            4 => items().prop_map(Datum::list),
            1 => items().prop_map(|items| Datum::Vector(items.into())),
            1 => (items(), inner.clone()).prop_map(|(items, tail)| Datum::dotted(items, tail)),
        ]
    })
}

#[test]
fn printing_then_reading_is_the_identity() {
    check(500, data(), |datum| {
        for text in [datum.to_string(), pretty(&datum)] {
            prop_assert_eq!(read_datum("text", &text), Ok(datum.clone()), "{}", text);
        }
        Ok(())
    });
}

#[test]
fn mutated_text_is_a_program_or_an_error_with_a_position() {
    const PIECES: &str = "( ) () ' ` , ,@ . #( #; #| \" | #\\ 1.5 é else => _ * define lambda let \
        let* letrec do case cond set! quote begin defprim defconstr caseconstr casematch \
        define-record-type define-data define-syntax 0 x";
    let piece = prop::sample::select(PIECES.split(' ').collect::<Vec<_>>());
    let edits = prop::collection::vec((any::<prop::sample::Index>(), piece, 0..4), 1..4);
    check(500, (samples(), edits), |(sample, edits)| {
        let spaced = sample.text.replace('(', " ( ").replace(')', " ) ");
        let mut words: Vec<&str> = spaced.split_whitespace().collect();
        for (index, piece, edit) in edits {
            let (at, other) = (index.index(words.len()), index.index(words.len() / 2));
            match edit {
                0 => words[at] = piece,
                1 => words.insert(at, piece),
                2 => words.swap(at, other),
                _ => _ = words.remove(at),
            }
        }
        match scheme::expand(&[Source::new("sample.scm", words.join(" "))]) {
            Ok(program) => {
                expand(&print_program(&program, Dialect::Core));
                expand(&print_program(&program, Dialect::Portable));
            }
            Err(errors) => prop_assert!(errors.to_string().contains("sample.scm:1:"), "{errors}"),
        }
        Ok(())
    });
}
