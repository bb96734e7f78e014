//! The reader: from text to data with positions. It keeps its own stack of what is open, so depth
//! costs no machine stack.

pub(crate) mod spelling;
mod tokens;

use std::path::Path;

use crate::{Datum, Diagnostic, Diagnostics, Source, Span, Syntax, SyntaxKind};
use tokens::{Token, Tokens};

/// How deeply the parentheses of a program may nest.
pub const NESTING_LIMIT: usize = 10_000;

/// Reads all the data of a program. A source named `.sim` or `.adt` has its letter case folded.
pub fn read_syntax(source: &'static Source) -> Result<Vec<Syntax>, Diagnostics> {
    let extension = Path::new(source.name()).extension().unwrap_or_default();
    let fold_case = extension.eq_ignore_ascii_case("sim") || extension.eq_ignore_ascii_case("adt");
    Reader::read(Tokens::new(source, fold_case), NESTING_LIMIT)
}

/// Reads all the data of an input, in which lists may nest to any depth.
pub fn read_data(source: &'static Source) -> Result<Vec<Datum>, Diagnostics> {
    Ok(Reader::read(Tokens::new(source, false), usize::MAX)?.iter().map(Syntax::to_datum).collect())
}

/// Reads an input that holds exactly one datum.
pub fn read_datum(name: &str, text: &str) -> Result<Datum, Diagnostics> {
    let source = Source::new(name, text);
    match Reader::read(Tokens::new(source, false), usize::MAX)?.as_slice() {
        [datum] => Ok(datum.to_datum()),
        [] => Err(error(source.span(0, 0), "expected a datum, found nothing").into()),
        [_, extra, ..] => Err(error(extra.span, "expected one datum, found more")
            .with_help("a list is written in parentheses")
            .into()),
    }
}

fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Some(span), message)
}

/// Something begun and not yet finished.
struct Open {
    span: Span,
    kind: OpenKind,
}

enum OpenKind {
    /// Its items start at `first` in [`Reader::finished`]; `dot` is where its tail goes there.
    List {
        closer: char,
        is_vector: bool,
        first: usize,
        dot: Option<(usize, Span)>,
    },
    Abbreviation(&'static str),
    DatumComment,
}

struct Reader {
    tokens: Tokens,
    open: Vec<Open>,
    open_vectors: usize,
    finished: Vec<Syntax>,
}

impl Reader {
    fn read(tokens: Tokens, limit: usize) -> Result<Vec<Syntax>, Diagnostics> {
        let mut reader = Reader { tokens, open: Vec::new(), open_vectors: 0, finished: Vec::new() };
        let outcome = reader.read_all(limit);
        let mut errors = reader.tokens.errors;
        errors.extend(outcome.err());
        if errors.is_empty() { Ok(reader.finished) } else { Err(errors.into()) }
    }

    fn read_all(&mut self, limit: usize) -> Result<(), Diagnostic> {
        while let Some((token, span)) = self.tokens.next()? {
            match token {
                Token::Atom(datum) => self.finish(Syntax { kind: SyntaxKind::Atom(datum), span }),
                Token::Open { closer, is_vector } => {
                    let first = self.finished.len();
                    self.open_vectors += usize::from(is_vector);
                    self.begin(span, OpenKind::List { closer, is_vector, first, dot: None });
                }
                Token::Abbreviation(name) => self.begin(span, OpenKind::Abbreviation(name)),
                Token::DatumComment => self.begin(span, OpenKind::DatumComment),
                Token::Dot => self.dot(span)?,
                Token::Close(closer) => self.close(closer, span)?,
            }
            if self.open.len() > limit || self.open_vectors > NESTING_LIMIT {
                let message = format!("nesting is too deep: the limit is {NESTING_LIMIT} levels");
                return Err(error(span, message));
            }
        }
        self.open.last().map_or(Ok(()), |open| Err(self.unfinished(open)))
    }

    fn begin(&mut self, span: Span, kind: OpenKind) {
        self.open.push(Open { span, kind });
    }

    fn finish(&mut self, mut datum: Syntax) {
        while let Some(open) = self.open.pop_if(|open| !matches!(open.kind, OpenKind::List { .. }))
        {
            let OpenKind::Abbreviation(name) = open.kind else { return };
            let span = Span { end: datum.span.end, ..open.span };
            let keyword = Syntax { kind: SyntaxKind::Atom(Datum::symbol(name)), span: open.span };
            datum = Syntax { kind: SyntaxKind::List(vec![keyword, datum]), span };
        }
        self.finished.push(datum);
    }

    fn dot(&mut self, span: Span) -> Result<(), Diagnostic> {
        let next = self.finished.len();
        match self.open.last_mut().map(|open| &mut open.kind) {
            Some(OpenKind::List { is_vector: false, first, dot: dot @ None, .. })
                if *first < next =>
            {
                *dot = Some((next, span));
                Ok(())
            }
            _ => Err(error(span, "unexpected `.`")
                .with_label("a dot stands only before the last item of a list")),
        }
    }

    fn close(&mut self, found: char, at: Span) -> Result<(), Diagnostic> {
        let Some(open) = self.open.pop() else {
            return Err(error(at, format!("unexpected `{found}`")).with_label("nothing is open"));
        };
        let OpenKind::List { closer, is_vector, first, dot } = open.kind else {
            return Err(self.unfinished(&open));
        };
        if found != closer {
            return Err(error(at, format!("expected `{closer}`, found `{found}`"))
                .with_note(Some(open.span), "the list starts here"));
        }
        let tail = match dot {
            Some((index, _)) if index + 1 == self.finished.len() => self.finished.pop(),
            Some((_, span)) => return Err(error(span, "expected exactly one datum after `.`")),
            None => None,
        };
        let items = self.finished.drain(first..).collect();
        self.open_vectors -= usize::from(is_vector);
        let kind = match tail {
            Some(tail) => with_tail(items, tail),
            None if is_vector => SyntaxKind::Vector(items),
            None => SyntaxKind::List(items),
        };
        self.finish(Syntax { kind, span: Span { end: at.end, ..open.span } });
        Ok(())
    }

    fn unfinished(&self, open: &Open) -> Diagnostic {
        let opener = open.span.text();
        let OpenKind::List { closer, first, .. } = open.kind else {
            return error(open.span, format!("expected a datum after `{opener}`"));
        };
        let unclosed = error(open.span, format!("this `{opener}` is never closed"))
            .with_label(format!("expected a matching `{closer}` before the end"));
        let starts_line = |item: &&Syntax| {
            item.as_list().is_some()
                && item.span.source.text()[..item.span.start as usize].ends_with('\n')
        };
        match self.finished[first..].iter().find(starts_line) {
            Some(next) => unclosed.with_note(Some(next.span), "it may belong before this"),
            None => unclosed,
        }
    }
}

/// `(a . (b c))` is `(a b c)`.
fn with_tail(mut items: Vec<Syntax>, tail: Syntax) -> SyntaxKind {
    let span = tail.span;
    match tail.into_kind() {
        SyntaxKind::List(more) => {
            items.extend(more);
            SyntaxKind::List(items)
        }
        SyntaxKind::Dotted(more, tail) => {
            items.extend(more);
            SyntaxKind::Dotted(items, tail)
        }
        kind => SyntaxKind::Dotted(items, Box::new(Syntax { kind, span })),
    }
}
