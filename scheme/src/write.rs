//! Data as text on one line, as Scheme's `write` has them.

use std::fmt::{self, Write};

use crate::reader::spelling::{CHARACTER_NAMES, ESCAPES, is_plain_symbol};
use crate::{Datum, deep};

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Datum::Null => f.write_str("()"),
            Datum::Unspecified => f.write_str("#<unspecified>"),
            Datum::Eof => f.write_str("#<eof>"),
            Datum::Bool(value) => f.write_str(if *value { "#t" } else { "#f" }),
            Datum::Int(value) => write!(f, "{value}"),
            Datum::Big(value) => write!(f, "{value}"),
            Datum::Char(character) => write_character(*character, f),
            Datum::Str(text) => write_quoted(text, '"', f),
            Datum::Symbol(name) if is_plain_symbol(name.as_str()) => f.write_str(name.as_str()),
            Datum::Symbol(name) => write_quoted(name.as_str(), '|', f),
            Datum::Pair(_) => {
                write_items("(", self.items(), f)?;
                match self.tail() {
                    Datum::Null => f.write_char(')'),
                    tail => deep(|| write!(f, " . {tail})")),
                }
            }
            Datum::Vector(items) => {
                write_items("#(", items.iter(), f)?;
                f.write_char(')')
            }
        }
    }
}

fn write_items<'a>(
    opener: &str,
    items: impl Iterator<Item = &'a Datum>,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    f.write_str(opener)?;
    for (index, item) in items.enumerate() {
        if index > 0 {
            f.write_char(' ')?;
        }
        deep(|| fmt::Display::fmt(item, f))?;
    }
    Ok(())
}

fn write_character(character: char, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match CHARACTER_NAMES.iter().find(|&&(_, named)| named == character) {
        Some((name, _)) => write!(f, "#\\{name}"),
        None if character.is_control() => write!(f, "#\\x{:x}", u32::from(character)),
        None => write!(f, "#\\{character}"),
    }
}

fn write_quoted(text: &str, quote: char, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_char(quote)?;
    for character in text.chars() {
        match ESCAPES.iter().find(|&&(_, meant)| meant == character) {
            Some((letter, _)) => write!(f, "\\{letter}")?,
            None if character == quote || character == '\\' => write!(f, "\\{character}")?,
            None if character.is_control() => write!(f, "\\x{:x};", u32::from(character))?,
            None => f.write_char(character)?,
        }
    }
    f.write_char(quote)
}
