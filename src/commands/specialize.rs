//! `futamura specialize`.

use std::path::PathBuf;

use scheme::Dialect;

use crate::error::{Result, show};
use crate::native::Native;
use crate::output::Output;
use crate::subject::{SubjectOptions, argument_file, paths};
use crate::timings::Timings;

const EXAMPLES: &str = "\
Examples:
  futamura specialize power.scm _ 10
  futamura specialize interpreter.scm @program.txt _ -o compiled.scm
  futamura specialize matcher.scm '(x y)' _ --cps --portable";

/// Print a program specialized to some of its goal's arguments
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Specialize {
    #[command(flatten)]
    subject: SubjectOptions,

    /// `_` for a dynamic parameter; for a static one a datum, @FILE or @@FILE
    #[arg(value_name = "ARG")]
    arguments: Vec<String>,

    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Carry static contexts into the arms of dynamic conditionals
    #[arg(long)]
    cps: bool,

    /// Print a program that also loads in Chez Scheme and Guile
    #[arg(long)]
    portable: bool,

    /// The projection to use; all print the same bytes
    #[arg(long, value_name = "ROUTE", default_value = "mix")]
    via: Via,

    /// Multiply the limits on the growth of static values by N
    #[arg(long, value_name = "N", default_value = "1", value_parser = positive)]
    budget: f64,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Via {
    /// mix(program, static)
    Mix,
    /// mix(mix, program), applied to the static arguments
    Compiler,
    /// cogen(program), applied to the static arguments
    Cogen,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text.parse::<f64>().ok().filter(|number| *number > 0.0 && number.is_finite());
    number.ok_or("expected a positive number")
}

impl Specialize {
    pub fn execute(self, timings: &Timings) -> Result<()> {
        let subject = self.subject.load(timings)?;
        let division = timings.time("parse", || subject.division(&self.arguments))?;
        let mut sources = paths(&subject.files);
        sources.extend(self.arguments.iter().filter_map(|word| argument_file(word)));
        let output = Output::for_text(self.output.as_deref(), &sources)?;
        let via = match self.via {
            Via::Mix => mix::Via::Mix,
            Via::Compiler => mix::Via::Compiler,
            Via::Cogen => mix::Via::Cogen,
        };
        let options = mix::Options { cps: self.cps, via, budget: self.budget };
        let host = Native::new(None, timings)?;
        let residual = timings.time("analyse and post-process", || {
            mix::specialize(&subject.program, subject.goal, &division, &options, &host)
        })?;
        show(&residual.notes.into());
        let dialect = if self.portable { Dialect::Portable } else { Dialect::Core };
        output.write_text(
            &timings.time("print", || scheme::print_program(&residual.program, dialect)),
        )
    }
}
