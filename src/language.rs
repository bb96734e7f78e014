//! A language, as its compiler knows it: the way from a source text to a residual program.

use std::borrow::Cow;

use scheme::tree::{Expr, Program};
use scheme::{Datum, Diagnostic, Diagnostics, Failure, Included, Source, Span, Symbol};

use crate::error::{Result, show};
use crate::native::{Launch, Native};
use crate::precompiled::Launcher;

pub(crate) struct Language<'a> {
    /// The name of its compiler's command.
    pub tool: &'a str,
    pub front_end: FrontEnd<'a>,
    /// The interpreter's files, for the operators that residual programs call.
    pub files: Cow<'a, [Included<'a>]>,
    /// The object of `run`, for the host.
    pub interpreter: &'a [u8],
    /// The object of the generated compiler, for the host.
    pub compiler: &'a [u8],
    /// Whether the compiler was generated with `--cps`.
    pub cps: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum FrontEnd<'a> {
    BuiltIn(frontends::Language),
    /// The object of the interpreter's `parse`.
    Parse(&'a [u8]),
    /// A source file is one datum.
    Datum,
}

impl Language<'_> {
    /// The tree that the interpreter takes, and how a program made from it starts.
    pub fn parse(&self, source: &'static Source, host: &Native) -> Result<(Datum, Launch)> {
        let tree = match self.front_end {
            FrontEnd::BuiltIn(language) => return Ok(parse_built_in(language, source)?),
            FrontEnd::Datum => scheme::read_datum(source.name(), source.text())?,
            FrontEnd::Parse(object) => {
                let parsed = host.load_object(object)?.call(&[Datum::string(source.text())]);
                parsed.map_err(|failure| syntax_error(source, failure))?
            }
        };
        Ok((
            tree,
            Launch { launcher: Launcher::Language, details: Vec::new(), file: Some(source.name()) },
        ))
    }

    /// Runs the generated compiler. The goal of its result is the first global, `(run args)`.
    pub fn compile(&self, source: &Source, tree: &Datum, host: &Native) -> Result<Program> {
        let timings = host.timings;
        let interpreter = timings.time("load", || scheme::expand_recorded(&self.files))?;
        let compiler = host.load_object(self.compiler)?;
        let call = |arguments: &[Datum]| timings.time("specialize", || compiler.call(arguments));
        let options = mix::Options { cps: self.cps, ..mix::Options::default() };
        let generate = || mix::run_compiler(&interpreter, &call, tree, &options, host);
        let mut residual = timings.time("post-process", generate).map_err(|error| {
            error.with_note(None, format!("this happened in compiling {}", source.name()))
        })?;
        show(&residual.notes.into());
        forget_positions(&mut residual.program);
        Ok(residual.program)
    }
}

/// A run-time error is to name the compiled program, whose user has never seen the interpreter.
pub(crate) fn forget_positions(program: &mut Program) {
    fn forget(expression: &mut Expr) {
        expression.span = None;
        expression.for_each_child_mut(forget);
    }
    program.globals.iter_mut().filter_map(|global| global.definition.body_mut()).for_each(forget);
}

/// `parse` does not know its file's name, so it may give just `LINE:COLUMN` as a position.
fn syntax_error(source: &'static Source, Failure { position, message }: Failure) -> Diagnostic {
    if let Some(span) = position.as_deref().and_then(|position| place(source, position)) {
        return Diagnostic::error(Some(span), message);
    }
    let error = Diagnostic::error(None, format!("{}: {message}", source.name()));
    position.iter().fold(error, |error, at| error.with_note(None, format!("raised at {at}")))
}

fn place(source: &'static Source, position: &str) -> Option<Span> {
    let (line, column) = position.split_once(':')?;
    let from_zero = |number: &str| number.parse::<usize>().ok()?.checked_sub(1);
    let text = source.text();
    let mut starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1));
    let start = starts.nth(from_zero(line)?)?;
    let line = text[start..].split('\n').next()?;
    let offset = line.char_indices().nth(from_zero(column)?).map_or(line.len(), |(at, _)| at);
    Some(source.span(start + offset, start + offset))
}

fn parse_built_in(
    language: frontends::Language,
    source: &'static Source,
) -> Result<(Datum, Launch), Diagnostics> {
    let frontends::Checked { tree, variables, parameters } = language.parse(source)?;
    let names = |names: &[Symbol]| Datum::list(names.iter().copied().map(Datum::Symbol));
    let (pars, vars) = variables.split_at(parameters);
    let (launcher, details) = match language {
        frontends::Language::Mp => (Launcher::Mp, vec![names(pars), names(vars)]),
        frontends::Language::Tiny => (Launcher::Tiny, vec![names(vars)]),
    };
    Ok((tree, Launch { launcher, details, file: None }))
}
