//! MP and Tiny text to checked syntax trees. The grammar of each tree heads its interpreter, which
//! alone says what the tree means.

mod mp;
mod scope;
mod tiny;

use scheme::{Datum, Diagnostic, Diagnostics, Source, Span, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Mp,
    Tiny,
}

/// A well-formed program in which every name is declared once.
#[derive(Debug)]
pub struct Checked {
    pub tree: Datum,
    /// In the order of their declaration.
    pub variables: Vec<Symbol>,
    /// How many of the first variables are MP's `pars`.
    pub parameters: usize,
}

impl Language {
    pub fn parse(self, source: &'static Source) -> Result<Checked, Diagnostics> {
        let parsed = match self {
            Language::Mp => mp::parse(source),
            Language::Tiny => tiny::parse(source),
        };
        parsed.map_err(|errors| wrong_tool(source, Some(self)).map_or(errors, Diagnostics::from))
    }
}

/// The error for a text that begins like a program in another language than `expected`, where
/// `None` stands for Scheme-core.
pub fn wrong_tool(source: &'static Source, expected: Option<Language>) -> Option<Diagnostic> {
    let (found, opening) = opening_words(source)?;
    let (kind, tool) = match found {
        _ if found == expected => return None,
        Some(Language::Mp) => ("an MP", "mpc"),
        Some(Language::Tiny) => ("a Tiny", "tinyc"),
        None => ("a Scheme-core", "futamura"),
    };
    Some(
        error(opening, format!("this is {kind} program")).with_help(format!("use `{tool}` for it")),
    )
}

/// The language that the first line of code belongs to, past the comments of any of the three.
fn opening_words(source: &'static Source) -> Option<(Option<Language>, Span)> {
    let mut rest = source.text().trim_start_matches(scheme::is_blank);
    while rest.starts_with([';', '#']) {
        let end = if rest.starts_with("#|") { "|#" } else { "\n" };
        rest = rest.split_once(end)?.1.trim_start_matches(scheme::is_blank);
    }
    let openings =
        [("(program", Some(Language::Mp)), ("variables", Some(Language::Tiny)), ("(def", None)];
    let (words, language) = openings.into_iter().find(|(words, _)| {
        rest.get(..words.len()).is_some_and(|start| start.eq_ignore_ascii_case(words))
    })?;
    let start = source.text().len() - rest.len();
    Some((language, source.span(start, start + words.len())))
}

fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Some(span), message)
}

/// The tree `(keyword part ...)`.
fn node(keyword: &str, parts: impl IntoIterator<Item = Datum>) -> Datum {
    Datum::cons(Datum::symbol(keyword), Datum::list(parts))
}

/// Wraps an operation that can fail in the position at which to report that.
fn at(span: Span, operation: Datum) -> Datum {
    node("at", [Datum::string(&span.to_string()), operation])
}
