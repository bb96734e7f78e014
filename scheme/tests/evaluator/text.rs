//! The library's `read` and `write`, against the reader and the writer of programs.

use scheme::{Datum, read_datum};

use crate::run;

#[test]
fn both_readers_and_both_writers_agree_on_short_words() {
    let letters = ['a', 'e', '1', '+', '.', '/', '#', '|', ' ', '\\', '"', '\n', '\x01', '−', 'é'];
    let longer = |words: &[String]| -> Vec<String> {
        words.iter().flat_map(|word| letters.map(|letter| format!("{word}{letter}"))).collect()
    };
    let mut words = vec![String::new(), "1e+1".to_owned(), "-1.e1".to_owned()];
    for _ in 0..3 {
        words.extend(longer(&words));
    }
    let atoms = words.iter().flat_map(|word| [Datum::symbol(word), Datum::string(word)]);
    let data = Datum::list(atoms.chain(('\0'..'\u{100}').map(Datum::Char)));
    let text = data.to_string();

    let captured =
        run("(define (main data) (write data) (read))", std::slice::from_ref(&data), &text);
    for (ours, theirs) in captured.output.split(' ').zip(text.split(' ')) {
        assert_eq!(ours, theirs);
    }
    assert!(captured.result.unwrap() == data);
    assert!(read_datum("output", &captured.output).unwrap() == data);
}

#[test]
fn deep_data_are_read_compared_and_written() {
    const DEPTH: usize = 100_000;
    let text = format!("{}x{}", "(".repeat(DEPTH), " 1)".repeat(DEPTH));
    let program = "(define (main) (let* ((a (read)) (b (read))) (write a) (equal? a b)))";
    let captured = run(program, &[], &text.repeat(2));
    assert_eq!(captured.result, Ok(Datum::Bool(true)));
    assert!(captured.output == text);
}
