//! The part of the command line that `specialize` and `annotate` share.

use std::path::Path;

use scheme::Datum;

use crate::error::Result;
use crate::output::Output;
use crate::subject::{Subject, SubjectOptions, argument_file, paths};
use crate::timings::Timings;

#[derive(clap::Args)]
pub(crate) struct Specialization {
    #[command(flatten)]
    subject: SubjectOptions,

    /// `_` for a dynamic parameter; for a static one a datum, @FILE or @@FILE
    #[arg(value_name = "ARG")]
    arguments: Vec<String>,

    /// Carry static contexts into the arms of dynamic conditionals
    #[arg(long)]
    cps: bool,

    /// Multiply the limits on the growth of static values by N
    #[arg(long, value_name = "N", default_value = "1", value_parser = positive)]
    budget: f64,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text.parse::<f64>().ok().filter(|number| *number > 0.0 && number.is_finite());
    number.ok_or("expected a positive number")
}

impl Specialization {
    /// The program, and a value for each static parameter of its goal.
    pub fn load(&self, timings: &Timings) -> Result<(Subject, Vec<Option<Datum>>)> {
        let subject = self.subject.load(timings)?;
        let division = timings.time("parse", || subject.division(&self.arguments))?;
        Ok((subject, division))
    }

    pub fn output(&self, subject: &Subject, chosen: Option<&Path>) -> Result<Output> {
        let mut sources = paths(&subject.files);
        sources.extend(self.arguments.iter().filter_map(|word| argument_file(word)));
        Output::for_text(chosen, &sources)
    }

    pub fn options(&self) -> mix::Options {
        mix::Options { cps: self.cps, budget: self.budget, ..mix::Options::default() }
    }
}
