//! Tiny text to tokens, each with what the layout rule needs to know about its line.

use scheme::{Source, Span, is_blank};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Integer,
    /// A keyword, operator or punctuation mark, in its standard spelling.
    Word(&'static str),
    /// Text that is no token. The parser reports it when it gets there.
    Invalid,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// Whether it is first on a line that does not continue the one before.
    pub starts_line: bool,
    /// The indentation of the line that it stands on or continues.
    pub indent: usize,
}

impl Token {
    pub fn is(&self, word: &str) -> bool {
        matches!(self.kind, Kind::Word(own) if own == word)
    }

    pub fn is_any(&self, words: &[&str]) -> bool {
        matches!(self.kind, Kind::Word(own) if words.contains(&own))
    }

    pub fn standard_spelling(&self) -> &'static str {
        match self.kind {
            Kind::Word(word) => word,
            _ => self.text(),
        }
    }

    pub fn text(&self) -> &'static str {
        self.span.text()
    }
}

pub(super) const KEYWORDS: &[&str] =
    &["variables", "skip", "print", "while", "do", "if", "then", "else", "and", "or", "not"];

/// Each comes before its own prefixes.
const SIGNS: &[&str] =
    &[":=", "!=", "<=", ">=", "=", "<", ">", "+", "-", "*", "/", "%", "(", ")", "{", "}", ",", ";"];

/// Other spellings of signs, most of them from typeset text.
const SYNONYMS: &[(&str, &str)] = &[
    ("==", "="),
    ("<>", "!="),
    ("≔", ":="),
    ("−", "-"),
    ("×", "*"),
    ("∗", "*"),
    ("≠", "!="),
    ("≤", "<="),
    ("≥", ">="),
];

const CONTINUE_A_LINE: &[&str] =
    &["+", "-", "*", "/", "%", "=", "!=", "<", "<=", ">", ">=", "and", "or", "not", ":=", ","];

const TAB_STOP: usize = 8;

/// The last token is [`Kind::End`].
pub(super) fn tokens(source: &'static Source) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let (mut line_start, mut indent, mut open_parentheses) = (0, 0, 0usize);
    for line in source.text().split_inclusive('\n') {
        let code = line.split('#').next().unwrap_or_default();
        let mut rest = code.trim_start_matches(is_blank);
        let mut starts_line = open_parentheses == 0
            && !tokens.last().is_some_and(|last| last.is_any(CONTINUE_A_LINE));
        if starts_line {
            indent = width(&code[..code.len() - rest.len()]);
        }
        while let Some((kind, length)) = first_token(rest) {
            let start = line_start + code.len() - rest.len();
            tokens.push(Token {
                kind,
                span: source.span(start, start + length),
                starts_line,
                indent,
            });
            match kind {
                Kind::Word("(") => open_parentheses += 1,
                Kind::Word(")") => open_parentheses = open_parentheses.saturating_sub(1),
                _ => {}
            }
            starts_line = false;
            rest = rest[length..].trim_start_matches(is_blank);
        }
        line_start += line.len();
    }
    // Just after the last token, so that an error about what is missing shows a line of code.
    let end = tokens.last().map_or(0, |last| last.span.end as usize);
    tokens.push(Token {
        kind: Kind::End,
        span: source.span(end, end),
        starts_line: true,
        indent: 0,
    });
    tokens
}

fn width(blanks: &str) -> usize {
    blanks.chars().fold(0, |column, blank| match blank {
        '\t' => (column / TAB_STOP + 1) * TAB_STOP,
        visible if visible.is_whitespace() => column + 1,
        _ => column,
    })
}

/// The kind and the length in bytes of the token that `text` begins with.
fn first_token(text: &str) -> Option<(Kind, usize)> {
    let first = text.chars().next()?;
    let run = |belongs: fn(char) -> bool| &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())];
    if first.is_ascii_digit() {
        let word = run(|c| c == '.' || unicode_ident::is_xid_continue(c));
        let is_integer = word.bytes().all(|byte| byte.is_ascii_digit());
        return Some((if is_integer { Kind::Integer } else { Kind::Invalid }, word.len()));
    }
    if first == '_' || unicode_ident::is_xid_start(first) {
        let word = run(unicode_ident::is_xid_continue);
        let keyword = KEYWORDS.iter().find(|keyword| keyword.eq_ignore_ascii_case(word));
        return Some((keyword.map_or(Kind::Name, |keyword| Kind::Word(keyword)), word.len()));
    }
    let mut spellings = SYNONYMS.iter().copied().chain(SIGNS.iter().map(|&sign| (sign, sign)));
    Some(match spellings.find(|(spelling, _)| text.starts_with(spelling)) {
        Some((spelling, sign)) => (Kind::Word(sign), spelling.len()),
        None => (Kind::Invalid, first.len_utf8()),
    })
}
