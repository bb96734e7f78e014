//! The tokens of R7RS's lexical syntax. A malformed atom is recorded and reading goes on, so that
//! all of them are reported at once.

use super::error;
use super::spelling::{self, CHARACTER_NAMES, ESCAPES, OTHER_CHARACTER_NAMES};
use crate::{Datum, Diagnostic, Source, Span};

/// After this many errors the text is not Scheme, and reading stops.
const MOST_ERRORS: usize = 100;

pub(super) enum Token {
    Atom(Datum),
    Open { closer: char, is_vector: bool },
    Close(char),
    Dot,
    Abbreviation(&'static str),
    DatumComment,
}

pub(super) struct Tokens {
    source: &'static Source,
    rest: &'static str,
    fold_case: bool,
    pub errors: Vec<Diagnostic>,
}

impl Tokens {
    pub fn new(source: &'static Source, fold_case: bool) -> Tokens {
        Tokens { source, rest: source.text(), fold_case, errors: Vec::new() }
    }

    pub fn next(&mut self) -> Result<Option<(Token, Span)>, Diagnostic> {
        self.skip_blanks_and_comments()?;
        let start = self.offset();
        let Some(first) = self.rest.chars().next() else { return Ok(None) };
        if self.errors.len() >= MOST_ERRORS {
            return Err(error(self.since(start), "too many errors to read on"));
        }
        let token = if first == '#' {
            self.hash_token(start)
        } else if first == '"' {
            let mut text = String::new();
            self.quoted('"', &mut text)?;
            Token::Atom(Datum::string(&text))
        } else if spelling::ends_word(first) {
            self.advance();
            match first {
                '(' => Token::Open { closer: ')', is_vector: false },
                '[' => Token::Open { closer: ']', is_vector: false },
                '\'' => Token::Abbreviation("quote"),
                '`' => Token::Abbreviation("quasiquote"),
                ',' if self.eat("@") => Token::Abbreviation("unquote-splicing"),
                ',' => Token::Abbreviation("unquote"),
                closer => Token::Close(closer),
            }
        } else {
            self.word_token(start)?
        };
        Ok(Some((token, self.since(start))))
    }

    fn offset(&self) -> usize {
        self.source.text().len() - self.rest.len()
    }

    fn since(&self, start: usize) -> Span {
        self.source.span(start, self.offset())
    }

    fn advance(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn take_until(&mut self, stop: impl Fn(char) -> bool) -> &'static str {
        let (taken, rest) = self.rest.split_at(self.rest.find(stop).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// Records an error, and gives a datum to stand for what could not be read.
    fn refuse(&mut self, start: usize, message: impl Into<String>) -> Datum {
        self.errors.push(error(self.since(start), message));
        Datum::Bool(false)
    }

    fn skip_blanks_and_comments(&mut self) -> Result<(), Diagnostic> {
        loop {
            self.take_until(|character| !spelling::is_blank(character));
            if self.rest.starts_with(';') {
                self.take_until(|character| character == '\n');
            } else if !self.rest.starts_with('#') {
                return Ok(());
            } else if self.eat("#|") {
                self.skip_block_comment()?;
            } else if self.eat("#!fold-case") {
                self.fold_case = true;
            } else if self.eat("#!no-fold-case") {
                self.fold_case = false;
            } else {
                return Ok(());
            }
        }
    }

    fn skip_block_comment(&mut self) -> Result<(), Diagnostic> {
        let opener = self.since(self.offset() - 2);
        let mut depth = 1;
        while depth > 0 {
            if self.eat("|#") {
                depth -= 1;
            } else if self.eat("#|") {
                depth += 1;
            } else if self.advance().is_none() {
                return Err(error(opener, "this comment is never closed")
                    .with_label("expected a matching `|#`"));
            }
        }
        Ok(())
    }

    fn word_token(&mut self, start: usize) -> Result<Token, Diagnostic> {
        let word = self.plain_part();
        if self.rest.starts_with('|') {
            let mut name = self.folded(word);
            while self.rest.starts_with('|') {
                self.quoted('|', &mut name)?;
                let more = self.plain_part();
                name += &self.folded(more);
            }
            return Ok(Token::Atom(Datum::symbol(&name)));
        }
        if word == "." {
            return Ok(Token::Dot);
        }
        Ok(Token::Atom(match self.number(start, word, 10) {
            Some(number) => number,
            None if self.fold_case => Datum::symbol(&word.to_lowercase()),
            None => Datum::symbol(word),
        }))
    }

    fn folded(&self, word: &str) -> String {
        if self.fold_case { word.to_lowercase() } else { word.to_owned() }
    }

    /// The part of a word up to its end or a vertical bar.
    fn plain_part(&mut self) -> &'static str {
        let start = self.offset();
        let word = self.take_until(|character| spelling::ends_word(character) || character == '|');
        let is_stray = |c: char| c.is_control() || spelling::lookalike(c).is_some();
        if let Some((at, stray)) = word.char_indices().find(|&(_, c)| is_stray(c)) {
            let span = self.source.span(start + at, start + at + stray.len_utf8());
            self.errors.push(spelling::lookalike_error(stray, span).unwrap_or_else(|| {
                error(span, format!("unexpected control character U+{:04X}", u32::from(stray)))
            }));
        }
        word
    }

    fn number(&mut self, start: usize, word: &str, radix: u32) -> Option<Datum> {
        spelling::integer(word, radix).or_else(|| {
            let kind = match word {
                _ if spelling::is_decimal(word) => "inexact numbers",
                _ if spelling::is_fraction(word) => "fractions",
                _ => return None,
            };
            Some(
                self.refuse(start, format!("{kind} are not supported: `{word}` is not an integer")),
            )
        })
    }

    fn hash_token(&mut self, start: usize) -> Token {
        if self.eat("#(") {
            return Token::Open { closer: ')', is_vector: true };
        }
        if self.eat("#;") {
            return Token::DatumComment;
        }
        if self.eat("#\\") {
            return Token::Atom(self.character(start));
        }
        let word = self.take_until(spelling::ends_word);
        Token::Atom(match word.to_ascii_lowercase().as_str() {
            "#t" | "#true" => Datum::Bool(true),
            "#f" | "#false" => Datum::Bool(false),
            "#u8" | "#vu8" => self.refuse(start, "bytevectors are not supported"),
            label if label[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                self.refuse(start, format!("datum labels such as `{word}` are not supported"))
            }
            number => self
                .prefixed_number(start, number)
                .unwrap_or_else(|| self.refuse(start, format!("unknown syntax `{word}`"))),
        })
    }

    fn prefixed_number(&mut self, start: usize, mut word: &str) -> Option<Datum> {
        let mut radix = 10;
        while let Some(rest) = word.strip_prefix('#') {
            match rest.chars().next()? {
                'b' => radix = 2,
                'o' => radix = 8,
                'x' => radix = 16,
                'd' | 'e' => {}
                'i' if spelling::is_decimal(&rest[1..]) => {
                    return Some(self.refuse(start, "inexact numbers are not supported"));
                }
                _ => return None,
            }
            word = &rest[1..];
        }
        if radix == 10 { self.number(start, word, 10) } else { spelling::integer(word, radix) }
    }

    fn character(&mut self, start: usize) -> Datum {
        let Some(first) = self.advance() else {
            return self.refuse(start, "expected a character after `#\\`");
        };
        if spelling::ends_word(first) || self.take_until(spelling::ends_word).is_empty() {
            return Datum::Char(first);
        }
        let name = &self.since(start).text()[2..];
        let mut names = CHARACTER_NAMES.iter().chain(&OTHER_CHARACTER_NAMES);
        let named = names.find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, c)| c);
        match named.or_else(|| scalar_value(name.strip_prefix(['x', 'X'])?)) {
            Some(character) => Datum::Char(character),
            None => self.refuse(start, format!("unknown character `#\\{name}`")),
        }
    }

    /// Appends the content of a string, or of a symbol between vertical bars.
    fn quoted(&mut self, quote: char, text: &mut String) -> Result<(), Diagnostic> {
        let start = self.offset();
        self.advance();
        let opener = self.since(start);
        loop {
            *text += self.take_until(|character| character == quote || character == '\\');
            match self.advance() {
                Some('\\') => text.extend(self.escape()),
                Some(_) => return Ok(()),
                None => {
                    let what = if quote == '"' { "string" } else { "symbol" };
                    let unclosed = error(opener, format!("this {what} is never closed"))
                        .with_label(format!("expected a matching `{quote}`"));
                    return Err(match text.chars().find(|c| matches!(c, '“' | '”')) {
                        Some(curly) => unclosed
                            .with_help(format!("replace the curly quote `{curly}` with `\"`")),
                        None => unclosed,
                    });
                }
            }
        }
    }

    /// What the escape after a backslash stands for; nothing where it joins two lines.
    fn escape(&mut self) -> Option<char> {
        const INDENT: [char; 2] = [' ', '\t'];
        let start = self.offset() - 1;
        if let Some(next_line) = self.rest.trim_start_matches(INDENT).strip_prefix('\n') {
            self.rest = next_line.trim_start_matches(INDENT);
            return None;
        }
        let meant = match self.advance()? {
            same @ ('"' | '\\' | '|' | '\'') => Some(same),
            'x' | 'X' => {
                let digits = self.take_until(|character| !character.is_ascii_hexdigit());
                scalar_value(digits).filter(|_| self.eat(";"))
            }
            letter => ESCAPES.iter().find(|&&(known, _)| known == letter).map(|&(_, meant)| meant),
        };
        if meant.is_none() && self.errors.len() < MOST_ERRORS {
            let span = self.since(start);
            let help = r#"the escapes are \a \b \t \n \r \" \\ \| and \xHEX;"#;
            self.errors
                .push(error(span, format!("unknown escape `{}`", span.text())).with_help(help));
        }
        meant
    }
}

fn scalar_value(hexadecimal: &str) -> Option<char> {
    let value = u32::from_str_radix(hexadecimal, 16).ok().filter(|_| !hexadecimal.starts_with('+'));
    char::from_u32(value?)
}
