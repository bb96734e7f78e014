//! Weaves a listing's marks into its source text. What is inserted pushes the lines below it to
//! the right, so that they stay aligned.

use std::collections::BTreeMap;

use scheme::Span;

use super::Point;
use super::listings::Listing;
use crate::analysis::cause::Cause;

pub enum Piece<'a> {
    Source(&'a str),
    /// The keyword or operator of a form that goes into the residual program.
    Residual(&'a str),
    /// The opening or the closing part of `(lift ...)`.
    Lift(&'static str),
    /// Begins an expression with a dynamic value.
    Open(Span, &'a Cause),
    Close,
    /// At the end of the line on which they start.
    Points(Vec<usize>),
    /// A line break and this much indentation.
    Line(usize),
}

const LIFT: &str = "(lift ";

struct Line {
    /// Columns are those of the source.
    indentation: usize,
    /// How far the line moves.
    shift: isize,
    /// The column and width of each insertion.
    insertions: Vec<(usize, usize)>,
}

struct Layout<'a> {
    text: &'a str,
    at: usize,
    column: usize,
    /// The current line, after the less indented ones that it hangs from.
    lines: Vec<Line>,
    points: Vec<usize>,
    pieces: Vec<Piece<'a>>,
}

/// `mark_width` is the number of columns that marking a residual form adds.
pub fn lay_out<'a>(
    listing: &'a Listing,
    points: &BTreeMap<Span, Point>,
    mark_width: usize,
) -> Vec<Piece<'a>> {
    let form = listing.form;
    let column = form.line_and_column().1 - 1;
    let mut layout = Layout {
        text: form.source.text(),
        at: form.start as usize,
        column,
        lines: vec![Line { indentation: 0, shift: -(column as isize), insertions: Vec::new() }],
        points: Vec::new(),
        pieces: Vec::new(),
    };
    let mut closers: Vec<(u32, Piece)> = Vec::new();
    for (&span, mark) in &listing.marks {
        while let Some((end, closer)) = closers.pop_if(|(end, _)| *end <= span.start) {
            layout.close(end, closer);
        }
        layout.copy_to(span.start as usize);
        layout.points.extend(points.get(&span).filter(|_| mark.is_point).map(|it| it.number));
        if mark.is_lifted {
            layout.insert(Piece::Lift(LIFT), LIFT.len());
            closers.push((span.end, Piece::Lift(")")));
        }
        if let Some(cause) = &mark.cause {
            layout.pieces.push(Piece::Open(span, cause));
            closers.push((span.end, Piece::Close));
        }
        if mark.is_residual {
            layout.mark_head(span, mark_width);
        }
    }
    closers.into_iter().rev().for_each(|(end, closer)| layout.close(end, closer));
    layout.copy_to(form.end as usize);
    layout.end_line();
    layout.pieces
}

impl<'a> Layout<'a> {
    fn insert(&mut self, piece: Piece<'a>, width: usize) {
        self.pieces.push(piece);
        let line = self.lines.last_mut().expect("the first line stays");
        line.insertions.push((self.column, width));
    }

    fn close(&mut self, end: u32, closer: Piece<'a>) {
        self.copy_to(end as usize);
        let width = if let Piece::Lift(text) = closer { text.len() } else { 0 };
        self.insert(closer, width);
    }

    /// The head is the first word of a form. If a list stands there, the mark goes before it.
    fn mark_head(&mut self, span: Span, width: usize) {
        self.copy_to(span.start as usize + usize::from(span.text().starts_with(['(', '['])));
        let rest = &self.text[self.at..self.at.max(span.end as usize)];
        let is_delimiter = |it: char| it.is_whitespace() || "()[]\";".contains(it);
        let head = &rest[..rest.find(is_delimiter).unwrap_or(rest.len())];
        self.insert(Piece::Residual(head), width);
        self.at += head.len();
        self.column += head.chars().count();
    }

    fn copy_to(&mut self, end: usize) {
        while self.at < end {
            let rest = &self.text[self.at..end];
            let part = rest.split('\n').next().unwrap_or_default();
            self.pieces.push(Piece::Source(part));
            self.at += part.len();
            self.column += part.chars().count();
            if part.len() < rest.len() {
                self.end_line();
                self.start_line();
            }
        }
    }

    fn end_line(&mut self) {
        if !self.points.is_empty() {
            self.pieces.push(Piece::Points(std::mem::take(&mut self.points)));
        }
    }

    fn start_line(&mut self) {
        let rest = &self.text[self.at + 1..];
        let content = rest.trim_start_matches([' ', '\t']);
        let blank = &rest[..rest.len() - content.len()];
        self.at += 1 + blank.len();
        if content.starts_with('\n') {
            return self.pieces.push(Piece::Line(0));
        }
        let advance = |column, blank| if blank == '\t' { column / 8 * 8 + 8 } else { column + 1 };
        self.column = blank.chars().fold(0, advance);
        while self.lines.len() > 1 && self.lines[self.lines.len() - 1].indentation >= self.column {
            self.lines.pop();
        }
        let above = &self.lines[self.lines.len() - 1];
        let before = above.insertions.iter().filter(|&&(column, _)| column < self.column);
        let shift = above.shift + before.map(|&(_, width)| width as isize).sum::<isize>();
        self.pieces.push(Piece::Line(self.column.saturating_add_signed(shift)));
        self.lines.push(Line { indentation: self.column, shift, insertions: Vec::new() });
    }
}

/// The comment for the points that start on a line.
pub fn points_comment(numbers: &[usize]) -> String {
    let list = numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
    format!("  ; point{} {list}", if numbers.len() == 1 { "" } else { "s" })
}
