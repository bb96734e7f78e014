//! How atoms are spelt: what the reader and the writer must agree on.

use num_bigint::BigInt;

use crate::{Datum, Diagnostic, Span};

pub(crate) const CHARACTER_NAMES: [(&str, char); 9] = [
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("delete", '\x7f'),
    ("escape", '\x1b'),
    ("newline", '\n'),
    ("null", '\0'),
    ("return", '\r'),
    ("space", ' '),
    ("tab", '\t'),
];

/// Names from other Schemes, which are read and never written.
pub(super) const OTHER_CHARACTER_NAMES: [(&str, char); 7] = [
    ("altmode", '\x1b'),
    ("esc", '\x1b'),
    ("linefeed", '\n'),
    ("nul", '\0'),
    ("page", '\x0c'),
    ("rubout", '\x7f'),
    ("vtab", '\x0b'),
];

pub(crate) const ESCAPES: [(char, char); 5] =
    [('a', '\x07'), ('b', '\x08'), ('t', '\t'), ('n', '\n'), ('r', '\r')];

/// White space, and the invisible characters that come along with pasted text.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

pub(crate) fn ends_word(character: char) -> bool {
    matches!(character, '(' | ')' | '[' | ']' | '"' | ';' | '\'' | '`' | ',') || is_blank(character)
}

/// For a typographic character, its name and what a program has in its place.
pub(crate) fn lookalike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '‘' | '’' | '‚' => ("curly quote", "'"),
        '“' | '”' | '„' => ("curly double quote", "\""),
        '′' => ("prime", "'"),
        '´' => ("acute accent", "'"),
        '−' => ("minus sign", "-"),
        '‐' | '‑' => ("typographic hyphen", "-"),
        '–' | '—' => ("dash", "-"),
        '≔' => ("colon-equals sign", ":="),
        '∗' => ("asterisk operator", "*"),
        '（' => ("full-width parenthesis", "("),
        '）' => ("full-width parenthesis", ")"),
        _ => return None,
    })
}

/// The error for a typographic character at `span`, as pasted from a PDF, if this is one.
pub fn lookalike_error(character: char, span: Span) -> Option<Diagnostic> {
    let (name, replacement) = lookalike(character)?;
    let message = format!("unexpected {name} `{character}` (U+{:04X})", u32::from(character));
    Some(
        Diagnostic::error(Some(span), message)
            .with_help(format!("replace it with `{replacement}`")),
    )
}

pub(super) fn integer(word: &str, radix: u32) -> Option<Datum> {
    let digits = unsigned(word);
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return None;
    }
    match i64::from_str_radix(word, radix) {
        Ok(small) => Some(Datum::Int(small)),
        Err(_) => BigInt::parse_bytes(word.as_bytes(), radix).map(Datum::integer),
    }
}

fn unsigned(word: &str) -> &str {
    word.strip_prefix(['+', '-']).unwrap_or(word)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn is_fraction(word: &str) -> bool {
    unsigned(word)
        .split_once('/')
        .is_some_and(|(above, below)| is_digits(above) && is_digits(below))
}

/// Whether the word is a decimal number, with or without a point and an exponent.
pub(super) fn is_decimal(word: &str) -> bool {
    unsigned(word).starts_with(|first: char| first.is_ascii_digit() || first == '.')
        && word.parse::<f64>().is_ok()
        || matches!(word, "+inf.0" | "-inf.0" | "+nan.0" | "-nan.0")
}

/// Whether a symbol of this name reads back without vertical bars around it.
pub(crate) fn is_plain_symbol(name: &str) -> bool {
    let is_special = |c: char| ends_word(c) || c.is_control() || c == '|' || lookalike(c).is_some();
    !(name.is_empty()
        || name == "."
        || name.starts_with('#')
        || name.contains(is_special)
        || is_decimal(name)
        || is_fraction(name))
}
