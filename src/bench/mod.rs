//! `futamura bench`: what compiling gains over interpreting, measured side by side.

mod chart;
mod projections;
mod speed_ups;
mod stopwatch;
mod suite;
mod table;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::error::{Error, Result};
use crate::output::Output;
use speed_ups::Workbench;
use suite::Benchmark;
use table::Format;

const EXAMPLES: &str = "\
Examples:
  futamura bench
  futamura bench --only tiny/ --format markdown --plot speed-ups.svg
  futamura bench power.mp --unary 10 6 --show out";

const FOR_THE_PROGRAM: &str = "Options of FILE";

/// Time interpreters against the code compiled from them, and mix against generated compilers
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Bench {
    /// An MP or Tiny program to time instead of the built-in benchmarks
    file: Option<PathBuf>,

    /// Its inputs, as for `mpc` and `tinyc`
    #[arg(value_name = "INPUT")]
    inputs: Vec<OsString>,

    /// How to print the tables
    #[arg(long, default_value = "text")]
    format: Format,

    /// Also draw the speed-ups as an SVG chart
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Run only the benchmarks whose names contain TEXT, such as papers/ or projections/mp
    #[arg(long, value_name = "TEXT", conflicts_with = "file")]
    only: Option<String>,

    /// Take the best of N runs, or of fewer once they have taken two seconds
    #[arg(long, value_name = "N", default_value = "5")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,

    /// Print only these variables
    #[arg(long, value_name = "NAME,...", requires = "file", help_heading = FOR_THE_PROGRAM)]
    show: Vec<OsString>,

    /// Print no store
    #[arg(long, requires = "file", help_heading = FOR_THE_PROGRAM)]
    quiet: bool,

    /// MP: read an integer n as a list of n 1s, and print the length of each list
    #[arg(long, requires = "file", help_heading = FOR_THE_PROGRAM)]
    unary: bool,
}

impl Bench {
    pub fn execute(self) -> Result<()> {
        let sources = Vec::from_iter(self.file.as_deref());
        let plot = self.plot.as_deref().map(|path| Output::for_text(Some(path), &sources));
        let plot = plot.transpose()?;
        let workbench = Workbench::new(self.rounds)?;
        let (benchmarks, languages) = self.selection(&workbench)?;

        let progress = progress_bar(benchmarks.len() + languages.len());
        let mut speed_ups = Vec::new();
        for benchmark in benchmarks.iter() {
            progress.set_message(benchmark.name.clone());
            speed_ups.push(workbench.measure(benchmark)?);
            progress.inc(1);
        }
        let mut tables = Vec::from_iter(speed_ups::table(&speed_ups));
        for language in languages {
            progress.set_message(language.name);
            tables.push(projections::table(language, self.rounds)?);
            progress.inc(1);
        }
        drop(progress);

        Output::Standard.write_text(&self.format.render(&tables))?;
        plot.map_or(Ok(()), |plot| plot.write_text(&chart::draw(&speed_ups)))
    }

    fn selection(
        &self,
        workbench: &Workbench,
    ) -> Result<(Vec<Benchmark>, Vec<&'static projections::Subject>)> {
        if let Some(file) = &self.file {
            return Ok((vec![Benchmark::of_user(file, self.for_program())?], Vec::new()));
        }
        let only = self.only.as_deref().unwrap_or_default();
        let mut benchmarks = suite::unpack(workbench.folder())?;
        benchmarks.retain(|benchmark| benchmark.name.contains(only));
        let languages = projections::SUBJECTS.iter().filter(|subject| subject.name.contains(only));
        let languages = Vec::from_iter(languages);
        if benchmarks.is_empty() && (languages.is_empty() || self.plot.is_some()) {
            let what = if languages.is_empty() { "benchmark" } else { "benchmark to plot" };
            return Err(Error::usage(
                format!("no {what} has `{only}` in its name"),
                "the names start with mp/, tiny/, languages/, papers/ or projections/",
            ));
        }
        Ok((benchmarks, languages))
    }

    fn for_program(&self) -> Vec<OsString> {
        let flags = [("--quiet", self.quiet), ("--unary", self.unary)];
        let flags = flags.into_iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag.into());
        let shown = self.show.iter().flat_map(|names| ["--show".into(), names.clone()]);
        flags.chain(shown).chain(["--".into()]).chain(self.inputs.iter().cloned()).collect()
    }
}

/// It is drawn only on a terminal, and leaves nothing behind.
fn progress_bar(steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}");
    let style = style.expect("the template is well formed");
    ProgressBar::new(steps as u64).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Noise matters least in the runs that take longest.
const ENOUGH: Duration = Duration::from_secs(2);

/// The least time of each contender. They take turns, so that all meet the same noise.
fn best_times<const N: usize>(
    rounds: u32,
    mut time: impl FnMut(usize) -> Result<Duration>,
) -> Result<[Duration; N]> {
    let (mut best, mut spent) = ([Duration::MAX; N], [Duration::ZERO; N]);
    for contender in (0..rounds).flat_map(|_| 0..N) {
        if spent[contender] < ENOUGH {
            let taken = time(contender)?;
            best[contender] = best[contender].min(taken);
            spent[contender] += taken;
        }
    }
    Ok(best)
}
