//! `futamura build`.

use std::path::{Path, PathBuf};

use backend::{Emit, Target};
use scheme::Dialect;
use scheme::tree::{GlobalId, Program};

use crate::error::Result;
use crate::native::{Launch, Native};
use crate::output::Output;
use crate::subject::{SubjectOptions, paths};
use crate::timings::Timings;

const EXAMPLES: &str = "\
Examples:
  futamura build power.scm && ./power 2 10
  futamura build power.scm -o power-arm --target aarch64
  futamura build power.scm --emit asm";

/// Compile a Scheme-core program to an executable that takes its goal's arguments
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Build {
    #[command(flatten)]
    subject: SubjectOptions,

    #[command(flatten)]
    product: Product,
}

impl Build {
    pub fn execute(self, timings: &Timings) -> Result<()> {
        let subject = self.subject.load(timings)?;
        let output = self.product.output(&paths(&subject.files))?;
        let native = Native::new(self.product.target, timings)?;
        self.product.make(&subject.program, subject.goal, subject.launch(), &native, &output)
    }
}

/// What to make of a program: an executable, or the text of a stage on the way to one.
#[derive(clap::Args)]
pub(super) struct Product {
    /// The file to write [default: the source's name without its extension]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// The processor of the Linux executable: x86_64, aarch64 or a triple [default: this one]
    #[arg(long)]
    pub target: Option<Target>,

    /// Print this stage instead, on standard output or into OUT
    #[arg(long, value_name = "STAGE")]
    emit: Option<Stage>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Stage {
    Scheme,
    Ir,
    Clif,
    Asm,
}

impl Product {
    pub fn output(&self, sources: &[&Path]) -> Result<Output> {
        match self.emit {
            Some(_) => Output::for_text(self.output.as_deref(), sources),
            None => Output::for_executable(self.output.as_deref(), sources),
        }
    }

    pub fn make(
        &self,
        program: &Program,
        goal: GlobalId,
        launch: Launch,
        native: &Native,
        output: &Output,
    ) -> Result<()> {
        let text = match self.emit {
            Some(Stage::Scheme) => scheme::print_program(program, Dialect::Core),
            Some(Stage::Ir) => native.listing(program, goal, Emit::Ir)?,
            Some(Stage::Clif) => native.listing(program, goal, Emit::Clif)?,
            Some(Stage::Asm) => native.listing(program, goal, Emit::Asm)?,
            None => {
                let image = native.link(launch, &native.compile(program, goal)?)?;
                return native
                    .timings
                    .time("write", || output.write_executable(&image.executable()));
            }
        };
        output.write_text(&text)
    }
}
