//! What a case demands of the text of its residual program.

use crate::case::Case;

pub fn check(case: &Case, residual: &str) {
    let tokens = tokens(residual);
    let words: Vec<&str> = tokens.iter().copied().filter(|t| !matches!(*t, "(" | ")")).collect();
    let count = |word: &str| words.iter().filter(|own| **own == word).count();
    let procedures = tokens.windows(3).filter(|three| *three == ["(", "define", "("]).count();
    for (name, values) in &case.settings {
        let bound = || values[0].parse::<usize>().unwrap();
        let holds = match *name {
            "absent" => values.iter().all(|word| count(word) == 0),
            "present" => values.iter().all(|word| count(word) > 0),
            "at most" => count(&values[1]) <= bound(),
            "tokens" => words.len() <= bound(),
            "procedures" => procedures <= bound(),
            _ => true,
        };
        assert!(holds, "`{name}: {}` does not hold of\n{residual}", values.join(" "));
    }
}

/// Parentheses and atoms, without comments and quotation marks.
fn tokens(mut text: &str) -> Vec<&str> {
    let is_skipped = |c: char| c.is_whitespace() || "'`,".contains(c);
    let mut tokens = Vec::new();
    loop {
        text = text.trim_start_matches(is_skipped);
        let end_of_atom = |from: usize| {
            let ends = |c: char| is_skipped(c) || "()\";".contains(c);
            text[from..].find(ends).map_or(text.len(), |length| from + length)
        };
        let length = match text.as_bytes() {
            [] => return tokens,
            [b'(' | b')', ..] => 1,
            [b';', ..] => text.find('\n').unwrap_or(text.len()),
            [b'"', ..] => string_length(text),
            [b'#', b'\\', ..] => end_of_atom(text.ceil_char_boundary(3)),
            _ => end_of_atom(0),
        };
        if !text.starts_with(';') {
            tokens.push(&text[..length]);
        }
        text = &text[length..];
    }
}

fn string_length(text: &str) -> usize {
    let mut at = 1;
    loop {
        match text.as_bytes()[at] {
            b'"' => return at + 1,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}
