//! Times a benchmark as a user would: whole processes, interpreted, compiled in memory and built.

use std::ffi::{OsStr, OsString};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use scheme::Diagnostic;
use tempfile::TempDir;

use super::best_times;
use super::suite::{Benchmark, Kind};
use super::table::{Cell, Table};
use crate::error::{Error, Result, say};

const VARIANTS: [&str; 3] = ["interpreted", "JIT", "native"];

pub(super) struct SpeedUp {
    pub name: String,
    /// One for each of `VARIANTS`.
    times: [Duration; 3],
}

impl SpeedUp {
    pub fn ratio(&self) -> f64 {
        self.times[0].div_duration_f64(self.times[2])
    }
}

pub(super) fn table(speed_ups: &[SpeedUp]) -> Option<Table> {
    let row = |speed_up: &SpeedUp| {
        let [interpreted, jit, native] = speed_up.times.map(Cell::Time);
        vec![Cell::text(&speed_up.name), interpreted, jit, native, Cell::Ratio(speed_up.ratio())]
    };
    (!speed_ups.is_empty()).then(|| Table {
        title: "Interpreted and compiled, as whole processes".to_owned(),
        columns: [&["benchmark"], &VARIANTS[..], &["speed-up"]].concat(),
        rows: speed_ups.iter().map(row).collect(),
    })
}

/// A temporary folder for what is built, and the means to build it.
pub(super) struct Workbench {
    folder: TempDir,
    own_executable: PathBuf,
    rounds: u32,
}

impl Workbench {
    pub fn new(rounds: u32) -> Result<Workbench> {
        let folder = tempfile::tempdir();
        Ok(Workbench {
            folder: folder.map_err(|cause| Error::io("make a temporary folder", &cause))?,
            own_executable: std::env::current_exe()
                .map_err(|cause| Error::io("find the executable of futamura", &cause))?,
            rounds,
        })
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn measure(&self, benchmark: &Benchmark) -> Result<SpeedUp> {
        let mut commands = self.prepare(benchmark)?;
        let mut first_output = None;
        let times = best_times(self.rounds, |variant| {
            let start = Instant::now();
            let output = run(&mut commands[variant], benchmark)?;
            let time = start.elapsed();
            if *first_output.get_or_insert_with(|| output.clone()) != output {
                let (name, variant) = (&benchmark.name, VARIANTS[variant]);
                let message =
                    format!("{name}: the {variant} run gave another result than the first");
                return Err(Error::failed(message));
            }
            Ok(time)
        })?;
        Ok(SpeedUp { name: benchmark.name.clone(), times })
    }

    /// Builds what the benchmark needs, and returns the command for each of `VARIANTS`.
    fn prepare(&self, benchmark: &Benchmark) -> Result<[Command; 3]> {
        let Benchmark { file, arguments, .. } = benchmark;
        let [compiler, general, residual, native] =
            ["compiler", "general", "residual.scm", "native"].map(|name| self.folder().join(name));
        let build = |mut command: Command, source: &Path, output: &Path| {
            run(command.arg("-o").arg(output).arg(operand(source)), benchmark)
        };
        let running = |mut command: Command, source: &Path| {
            command.arg(operand(source)).args(arguments);
            command
        };
        let compiled = |compiler: &dyn Fn(&[&str]) -> Command, source: &Path| {
            build(compiler(&[]), source, &native)?;
            Ok::<_, Error>(["--interpret", "--run"].map(|mode| running(compiler(&[mode]), source)))
        };
        let [interpreted, jit] = match &benchmark.kind {
            Kind::Program(tool) => compiled(&|options| self.tool(tool, options), file)?,
            Kind::Language(program) => {
                build(self.tool("futamura", &["compiler"]), file, &compiler)?;
                compiled(&|options| command(&compiler, options), program)?
            }
            Kind::Application(words) => {
                let mut specialize =
                    self.tool("futamura", &["specialize", "--goal", "repeat", "-o"]);
                run(specialize.args([&residual, file]).args(words), benchmark)?;
                build(self.tool("futamura", &["build", "--goal", "repeat"]), file, &general)?;
                build(self.tool("futamura", &["build"]), &residual, &native)?;
                let jit = running(self.tool("futamura", &["run"]), &residual);
                [command(&general, &fill_in(words, arguments)), jit]
            }
        };
        Ok([interpreted, jit, command(&native, arguments)])
    }

    /// This executable is whichever of the three tools it is called as.
    fn tool(&self, name: &str, words: &[&str]) -> Command {
        let mut command = command(&self.own_executable, words);
        command.arg0(name);
        command
    }
}

fn command(program: &Path, words: &[impl AsRef<OsStr>]) -> Command {
    let mut command = Command::new(program);
    command.args(words);
    command
}

/// A path that cannot be taken for an option.
fn operand(path: &Path) -> PathBuf {
    let is_ambiguous = path.as_os_str().as_encoded_bytes().starts_with(b"-");
    if is_ambiguous { Path::new(".").join(path) } else { path.to_owned() }
}

/// The general program's arguments: those for `specialize`, with a dynamic one for each `_`.
fn fill_in(words: &[String], dynamic: &[OsString]) -> Vec<OsString> {
    let mut dynamic = dynamic.iter().cloned();
    let values = words.iter().filter(|word| !word.starts_with("--"));
    values.filter_map(|word| if word == "_" { dynamic.next() } else { Some(word.into()) }).collect()
}

/// The standard output of a command that succeeds. One that fails has its say first.
fn run(command: &mut Command, benchmark: &Benchmark) -> Result<Vec<u8>> {
    let output = command.current_dir(&benchmark.folder).stdin(Stdio::null()).output();
    let program = command.get_program().display();
    let output = output.map_err(|cause| Error::io(&format!("run {program}"), &cause))?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    say(&String::from_utf8_lossy(&output.stderr));
    let error = Error::from(Diagnostic::error(None, format!("cannot time {}", benchmark.name)));
    Err(if output.status.code() == Some(2) { error.blame_command_line() } else { error })
}
