//! The expander: from the text of a program to its core tree.
//!
//! Derived forms become core nodes directly, never other text, so nothing that a program defines
//! changes their meaning. A malformed form is reported and replaced by a constant, so that one run
//! finds every independent error.

mod bindings;
mod body;
mod build;
mod conditionals;
mod expression;
mod files;
mod keyword;
mod operators;
mod patterns;
mod quasiquote;
mod records;
mod scope;
mod top_level;
mod unknown;

use rustc_hash::FxHashMap;

use crate::tree::{Definition, GlobalId, Program};
use crate::{Diagnostic, Diagnostics, Source, Span, Symbol, Syntax, nearest_name};
pub(crate) use build::yields_boolean;
pub use files::Included;
pub(crate) use keyword::Keyword;
use scope::{Binding, Scope};
pub(crate) use top_level::ANONYMOUS;

/// Expands the files, and those that they load, as one program.
pub fn expand(sources: &[&'static Source]) -> Result<Program, Diagnostics> {
    Expander::default().program(&files::read_all(sources, None)?.0, sources)
}

/// Expands a file, and also gives it and the files that it loads, for [`expand_recorded`].
pub fn expand_recording(
    root: &'static Source,
) -> Result<(Program, Vec<Included<'static>>), Diagnostics> {
    let (forms, included) = files::read_all(&[root], None)?;
    Ok((Expander::default().program(&forms, &[root])?, included))
}

/// The very program that [`expand_recording`] gave, from its record alone.
pub fn expand_recorded(files: &[Included]) -> Result<Program, Diagnostics> {
    let root = Vec::from_iter(files.first().map(|root| Source::new(root.name, root.text)));
    Expander::default().program(&files::read_all(&root, Some(files))?.0, &root)
}

/// Expands the library or the run-time system, leaving out source positions. A call of one of the
/// `machine` operators, given with their arities, becomes [`crate::tree::ExprKind::Machine`]. A
/// definition of a built-in's name implements it: uses of the name still mean the built-in.
pub fn expand_system(
    sources: &[&'static Source],
    machine: &[(&str, usize)],
) -> Result<Program, Diagnostics> {
    let mut expander = Expander { is_system: true, ..Expander::default() };
    for (index, &(name, arity)) in machine.iter().enumerate() {
        expander.scope.bind(Symbol::new(name), Binding::Machine { index: index as u32, arity });
    }
    expander.program(&files::read_all(sources, None)?.0, sources)
}

#[derive(Default)]
struct Expander {
    program: Program,
    scope: Scope,
    errors: Vec<Diagnostic>,
    is_system: bool,
    is_in_operator: bool,
    /// The bodies with definitions that enclose the form being expanded.
    groups: Vec<body::Group>,
    unknown: FxHashMap<Symbol, unknown::Unknown>,
    suggestions_sought: usize,
}

type Expansion<T> = Result<T, Diagnostic>;

impl Expander {
    fn program(
        mut self,
        forms: &[Syntax],
        sources: &[&'static Source],
    ) -> Result<Program, Diagnostics> {
        self.top_level(forms, sources);
        self.report_unknown_names();
        if self.errors.is_empty() {
            return Ok(self.program);
        }
        let place = |span: Span| (span.source.name(), span.start);
        self.errors.sort_by_key(|error| error.span().map(place));
        self.errors.dedup();
        Err(self.errors.into())
    }

    /// The position that the tree records for something written at `span`.
    fn place(&self, span: Span) -> Option<Span> {
        (!self.is_system).then_some(span)
    }

    fn recover<T>(&mut self, outcome: Expansion<T>) -> Option<T> {
        outcome.map_err(|error| self.errors.push(error)).ok()
    }
}

fn error(at: &Syntax, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Some(at.span), message)
}

/// A name where it is written.
#[derive(Clone, Copy)]
struct Name {
    symbol: Symbol,
    span: Span,
}

impl Name {
    fn of(syntax: &Syntax) -> Expansion<Name> {
        match syntax.as_symbol() {
            Some(symbol) => Ok(Name { symbol, span: syntax.span }),
            None => Err(error(syntax, "expected a name")),
        }
    }

    fn repeats(self, first: Span, verb: &str) -> Diagnostic {
        Diagnostic::error(Some(self.span), format!("`{}` is {verb} twice", self.symbol))
            .with_note(Some(first), format!("it is first {verb} here"))
    }
}

/// A list that starts with a keyword.
#[derive(Clone, Copy)]
struct Form<'a> {
    keyword: Keyword,
    whole: &'a Syntax,
    operands: &'a [Syntax],
}

impl Form<'_> {
    fn malformed(self) -> Diagnostic {
        self.malformed_at(self.whole)
    }

    fn malformed_at(self, part: &Syntax) -> Diagnostic {
        error(part, format!("malformed `{}`", self.keyword.name()))
            .with_help(format!("it is written {}", self.keyword.usage()))
    }
}

impl Program {
    /// The procedure that a run calls: the one named, else `main`, else the first.
    pub fn goal(&self, name: Option<&str>) -> Result<GlobalId, Diagnostic> {
        let is_procedure = |&id: &GlobalId| matches!(self[id].definition, Definition::Procedure(_));
        let mut procedures = self.global_ids().filter(is_procedure);
        match (self.find(name.unwrap_or("main")), name) {
            (Some(id), _) => match self[id].definition {
                Definition::Procedure(_) | Definition::Operator(..) => Ok(id),
                _ => {
                    let name = self[id].name;
                    let message = format!("the goal `{name}` is not defined as a procedure");
                    let help = format!("write (define ({name} PARAMETER ...) BODY ...)");
                    Err(Diagnostic::error(self[id].span, message).with_help(help))
                }
            },
            (None, None) => procedures.next().ok_or_else(|| {
                Diagnostic::error(None, "the program defines no procedure to run")
                    .with_help("write (define (main PARAMETER ...) BODY ...)")
            }),
            (None, Some(name)) => {
                let missing = Diagnostic::error(None, format!("no procedure is named `{name}`"));
                Err(match nearest_name(name, procedures.map(|id| self[id].name.as_str())) {
                    Some(near) => missing.with_help(format!("did you mean `{near}`?")),
                    None => missing,
                })
            }
        }
    }
}
