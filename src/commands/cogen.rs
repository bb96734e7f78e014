//! `futamura cogen`.

use std::path::PathBuf;

use scheme::Dialect;

use crate::error::{Result, show};
use crate::native::Native;
use crate::output::Output;
use crate::timings::Timings;

const EXAMPLES: &str = "\
Example:
  futamura cogen -o first.scm && futamura cogen --via cogen | cmp first.scm";

/// Print the compiler generator, the specializer specialized to itself
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Cogen {
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// How to compute it; both print the same bytes
    #[arg(long, value_name = "ROUTE", default_value = "mix")]
    via: Via,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Via {
    /// mix(mix, mix)
    Mix,
    /// cogen(mix)
    Cogen,
}

impl Cogen {
    pub fn execute(self, timings: &Timings) -> Result<()> {
        let output = Output::for_text(self.output.as_deref(), &[])?;
        let via = match self.via {
            Via::Mix => mix::Via::Mix,
            Via::Cogen => mix::Via::Cogen,
        };
        let host = Native::new(None, timings)?;
        let cogen = timings.time("analyse and post-process", || mix::generate_cogen(via, &host))?;
        show(&cogen.notes.into());
        output.write_text(
            &timings.time("print", || scheme::print_program(&cogen.program, Dialect::Core)),
        )
    }
}
