//! `futamura run`.

use std::ffi::OsString;
use std::process::ExitCode;

use scheme::tree::{Definition, Expr, ExprKind, Global, GlobalId, Lambda, Program};
use scheme::{Source, Symbol};

use super::program_command_line;
use crate::error::Result;
use crate::native::Native;
use crate::subject::{Subject, SubjectOptions};
use crate::timings::Timings;

const EXAMPLES: &str = "\
Examples:
  futamura run power.scm 2 10
  futamura run sort.scm --goal merge '(1 4)' @@numbers.txt";

/// Run a Scheme-core program and write its goal's result
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Run {
    #[command(flatten)]
    subject: SubjectOptions,

    /// A datum, @FILE for the one in that file, or @@FILE for the list of all in it
    #[arg(value_name = "ARG")]
    arguments: Vec<OsString>,

    /// Use the reference evaluator instead of the JIT
    #[arg(long)]
    interpret: bool,
}

impl Run {
    pub fn execute(self, timings: &Timings) -> Result<ExitCode> {
        let subject = self.subject.load(timings)?;
        let command_line = program_command_line(&self.subject.file, Vec::new(), &self.arguments);
        if self.interpret {
            let (program, start) = timings.time("link", || with_launcher(subject))?;
            let words = Vec::from_iter(command_line.iter().map(|word| word.display().to_string()));
            return Ok(timings
                .time("run", || scheme::evaluator::run(&program, start, &words))
                .into());
        }
        let host = Native::new(None, timings)?;
        let image = host.link(subject.launch(), &host.compile(&subject.program, subject.goal)?)?;
        host.run(&image, &command_line)
    }
}

/// Does to the tree what linking does to machine code: adds the launcher and a call of it.
fn with_launcher(subject: Subject) -> Result<(Program, GlobalId)> {
    let text = Source::new("launchers", include_str!(concat!(env!("OUT_DIR"), "/launchers.scm")));
    let launchers = scheme::expand_system(&[text], &[])?;
    let details = subject.launch().details.into_iter().map(ExprKind::Constant);
    let operands = std::iter::once(ExprKind::Global(subject.goal)).chain(details);
    let mut program = subject.program;
    let launcher = program.import(&launchers, &[launchers.goal(Some("launch-goal"))?])[0];
    let launcher = Box::new(ExprKind::Global(launcher).into());
    let body = Box::new(ExprKind::Call(launcher, operands.map(Expr::from).collect()).into());
    let start = program.add_global(Global {
        name: Symbol::new("start"),
        span: None,
        definition: Definition::Procedure(Lambda { parameters: Vec::new(), rest: None, body }),
        assigned: false,
    });
    Ok((program, start))
}
