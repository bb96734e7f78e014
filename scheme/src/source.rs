//! Source texts and positions in them.

use std::cmp::{Ordering, Reverse};
use std::fmt;

/// A decoded text whose lines end in `\n`. It lives as long as the process, so spans are `Copy`.
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> &'static Source {
        let text = text.into();
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        Box::leak(Box::new(Source { name: name.into(), text, line_starts }))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn span(&'static self, start: usize, end: usize) -> Span {
        Span { source: self, start: start as u32, end: end as u32 }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// A range of bytes in a source. It displays as `FILE:LINE:COLUMN`.
#[derive(Clone, Copy)]
pub struct Span {
    pub source: &'static Source,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn text(self) -> &'static str {
        &self.source.text[self.start as usize..self.end as usize]
    }

    pub fn contains(self, inner: Span) -> bool {
        std::ptr::eq(self.source, inner.source)
            && self.start <= inner.start
            && inner.end <= self.end
    }

    /// The line and column of the start, counted from 1 and in characters.
    pub fn line_and_column(self) -> (usize, usize) {
        let starts = &self.source.line_starts;
        let line = starts.partition_point(|&start| start <= self.start);
        let before = &self.source.text[starts[line - 1] as usize..self.start as usize];
        (line, before.chars().count() + 1)
    }
}

impl PartialEq for Span {
    fn eq(&self, other: &Span) -> bool {
        std::ptr::eq(self.source, other.source)
            && (self.start, self.end) == (other.start, other.end)
    }
}

impl Eq for Span {}

/// The order of the text, in which a form comes before its parts.
impl Ord for Span {
    fn cmp(&self, other: &Span) -> Ordering {
        let key = |span: &Span| {
            (span.source.name(), std::ptr::from_ref(span.source), span.start, Reverse(span.end))
        };
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Span {
    fn partial_cmp(&self, other: &Span) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.line_and_column();
        write!(f, "{}:{line}:{column}", self.source.name)
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
