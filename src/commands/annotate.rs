//! `futamura annotate`.

use std::path::PathBuf;

use scheme::Diagnostic;

use crate::error::{Error, Result, show, wants_colour};
use crate::native::Native;
use crate::output::Output;
use crate::specialization::Specialization;
use crate::timings::Timings;

const EXAMPLES: &str = "\
Examples:
  futamura annotate power.scm _ 10
  futamura annotate interpreter.scm @program.txt _ --why counter
  futamura annotate interpreter.scm @program.txt _ --html interpreter.html";

/// Show what specializing leaves to run time, and why
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Annotate {
    #[command(flatten)]
    specialization: Specialization,

    /// Say instead why each variable of this name is dynamic
    #[arg(long, value_name = "NAME")]
    why: Option<String>,

    /// Write a web page instead, with the residual program and every reason
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
}

impl Annotate {
    pub fn execute(self, timings: &Timings) -> Result<()> {
        let (subject, division) = self.specialization.load(timings)?;
        let page = self.specialization.output(&subject, self.html.as_deref())?;
        let (options, host) = (self.specialization.options(), Native::new(None, timings)?);
        let annotation = timings.time("analyse and post-process", || {
            mix::annotate(&subject.program, subject.goal, &division, &options, &host)
        })?;
        let colour = wants_colour(&std::io::stdout());
        let why = self.why.map(|name| annotation.why(&name)).transpose();
        let text = match why.map_err(|error| Error::Usage(error.into()))? {
            Some(answers) => answers.render(colour),
            None if self.html.is_some() => String::new(),
            None => annotation.text(colour),
        };
        show(&match &annotation.residual {
            Ok(residual) => residual.notes.clone().into(),
            Err(error) => Diagnostic::warning(error.span(), error.message())
                .with_note(None, "specializing stopped here; this is the annotation that it had")
                .with_help("`futamura specialize` with the same arguments says what to do")
                .into(),
        });
        if self.html.is_some() {
            page.write_text(&annotation.html())?;
        }
        Output::Standard.write_text(&text)
    }
}
