//! `futamura specialize`.

use std::path::PathBuf;

use scheme::Dialect;

use crate::error::{Result, show};
use crate::native::Native;
use crate::specialization::Specialization;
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
    specialization: Specialization,

    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Print a program that also loads in Chez Scheme and Guile
    #[arg(long)]
    portable: bool,

    /// The projection to use; all print the same bytes
    #[arg(long, value_name = "ROUTE", default_value = "mix")]
    via: Via,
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

impl Specialize {
    pub fn execute(self, timings: &Timings) -> Result<()> {
        let (subject, division) = self.specialization.load(timings)?;
        let output = self.specialization.output(&subject, self.output.as_deref())?;
        let via = match self.via {
            Via::Mix => mix::Via::Mix,
            Via::Compiler => mix::Via::Compiler,
            Via::Cogen => mix::Via::Cogen,
        };
        let options = mix::Options { via, ..self.specialization.options() };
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
