//! Errors and warnings about a program, and how they look on a terminal.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::Span;

/// How many characters of a long line are shown on each side of the place in question.
const WINDOW: usize = 60;

/// Past this many, more diagnostics only bury the first.
const MOST_SHOWN: usize = 50;

/// A message may quote the user's text, which can be of any length.
const LONGEST_MESSAGE: usize = 2000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Parts {
    severity: Severity,
    span: Option<Span>,
    message: String,
    label: Option<String>,
    notes: Vec<(Option<Span>, String)>,
    helps: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Severity {
    Error,
    Warning,
    Note,
}

impl Diagnostic {
    pub fn error(span: Option<Span>, message: impl Into<String>) -> Diagnostic {
        let (message, notes, helps) = (message.into(), Vec::new(), Vec::new());
        Diagnostic(Box::new(Parts {
            severity: Severity::Error,
            span,
            message,
            label: None,
            notes,
            helps,
        }))
    }

    pub fn warning(span: Option<Span>, message: impl Into<String>) -> Diagnostic {
        let mut warning = Diagnostic::error(span, message);
        warning.0.severity = Severity::Warning;
        warning
    }

    pub fn note(span: Option<Span>, message: impl Into<String>) -> Diagnostic {
        let mut note = Diagnostic::error(span, message);
        note.0.severity = Severity::Note;
        note
    }

    /// Adds the words that stand beside the caret.
    pub fn with_label(mut self, text: impl Into<String>) -> Diagnostic {
        self.0.label = Some(text.into());
        self
    }

    pub fn with_note(mut self, span: Option<Span>, text: impl Into<String>) -> Diagnostic {
        self.0.notes.push((span, text.into()));
        self
    }

    pub fn with_help(mut self, text: impl Into<String>) -> Diagnostic {
        self.0.helps.push(text.into());
        self
    }

    pub fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The text for standard error, ending in a newline.
    pub fn render(&self, colour: bool) -> String {
        let Parts { severity, span, message, label, notes, helps } = &*self.0;
        let level = match severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let title = Group::with_title(level.primary_title(shortened(message)));
        let mut last = with_excerpt(title, *span, label.as_deref());
        let mut groups = Vec::new();
        for (span, text) in notes {
            if span.is_some() {
                let title = Group::with_title(Level::NOTE.secondary_title(shortened(text)));
                groups.push(std::mem::replace(&mut last, with_excerpt(title, *span, None)));
            } else {
                last = last.element(Level::NOTE.message(shortened(text)));
            }
        }
        groups.push(last.elements(helps.iter().map(|text| Level::HELP.message(shortened(text)))));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.term_width(4 * WINDOW).render(&groups) + "\n"
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONGEST_MESSAGE) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}

/// Adds the position and the line on which `span` starts, or a window of that line.
fn with_excerpt<'a>(group: Group<'a>, span: Option<Span>, label: Option<&'a str>) -> Group<'a> {
    let Some(span) = span else { return group };
    let (line, column) = span.line_and_column();
    let (before, after) = span.source.text().split_at(span.start as usize);
    let before = &before[before.rfind('\n').map_or(0, |at| at + 1)..];
    let after = &after[..after.find('\n').unwrap_or(after.len())];

    let mut text = match before.char_indices().nth_back(WINDOW + WINDOW / 2) {
        Some((cut, _)) => format!("...{}", &before[before.ceil_char_boundary(cut + WINDOW / 2)..]),
        None => before.to_owned(),
    };
    let shown = after.char_indices().nth(WINDOW + WINDOW / 2).map_or(after.len(), |(cut, _)| cut);
    let marked = text.len()..text.len() + shown.min((span.end - span.start) as usize);
    text += &after[..shown];
    text += if shown < after.len() { "...\n" } else { "\n" };

    let caret = AnnotationKind::Primary.span(marked).label(label);
    let is_cut = !text.starts_with(before);
    let snippet = Snippet::source(text).line_start(line).annotation(caret);
    if is_cut {
        // The renderer would count the column from the start of the window.
        let origin = Origin::path(span.source.name()).line(line).char_column(column);
        group.element(origin).element(snippet)
    } else {
        group.element(snippet.path(span.source.name()))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

impl std::error::Error for Diagnostic {}

/// Everything that is wrong with a program, in the order in which to show it.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Diagnostics(pub Vec<Diagnostic>);

impl Diagnostics {
    /// The text for standard error, ending in a newline.
    pub fn render(&self, colour: bool) -> String {
        let mut parts: Vec<_> = self.0.iter().take(MOST_SHOWN).map(|d| d.render(colour)).collect();
        if self.0.len() > MOST_SHOWN {
            parts.push(format!("... and {} more\n", self.0.len() - MOST_SHOWN));
        }
        parts.join("\n")
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Diagnostics {
        Diagnostics(vec![diagnostic])
    }
}

impl From<Vec<Diagnostic>> for Diagnostics {
    fn from(diagnostics: Vec<Diagnostic>) -> Diagnostics {
        Diagnostics(diagnostics)
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

/// The rendered text, so that `unwrap` and `expect` show something readable.
impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Diagnostics {}

/// A run-time error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// `FILE:LINE:COLUMN`, or only a file's name.
    pub position: Option<String>,
    pub message: String,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(position) = &self.position {
            write!(f, "{position}: ")?;
        }
        write!(f, "error: {}", self.message)
    }
}

impl std::error::Error for Failure {}

/// The candidate of which `wanted` is most likely a misspelling, if any is close enough.
pub fn nearest_name<'a>(
    wanted: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 100;
    let folded = wanted.to_lowercase();
    let length = folded.chars().count();
    if length > LONGEST_COMPARED {
        return None;
    }
    // One edit turns any one-letter name into any other.
    let tolerance = if length == 1 { 0 } else { (length / 3).max(1) };
    candidates
        .into_iter()
        .filter(|name| *name != wanted && name.chars().count().abs_diff(length) <= tolerance)
        .map(|name| (strsim::osa_distance(&folded, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, name)| name)
}
