//! One file for each command. `compile` is the whole of `mpc`, `tinyc` and a stand-alone compiler;
//! the others are the subcommands of `futamura`, which this file lists.

mod annotate;
mod build;
mod cogen;
pub(crate) mod compile;
mod compiler;
mod run;
mod shell_files;
mod specialize;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::CommandFactory;

use crate::command_line;
use crate::error::Result;
use crate::timings::Timings;

const EXAMPLES: &str = "\
Examples:
  futamura run power.scm 2 10              run a Scheme-core program
  futamura specialize power.scm _ 10       print it specialized to its second argument
  futamura compiler lang.scm -o langc      turn an interpreter into a native compiler";

/// Write an interpreter, get a native compiler
#[derive(clap::Parser)]
#[command(name = "futamura", version, propagate_version = true, arg_required_else_help = true, after_help = EXAMPLES)]
struct Futamura {
    #[command(subcommand)]
    command: Command,

    /// Print the time of each stage on standard error
    #[arg(long, global = true, display_order = 100)]
    timings: bool,
}

#[derive(clap::Subcommand)]
enum Command {
    Run(run::Run),
    Build(build::Build),
    Specialize(specialize::Specialize),
    Annotate(annotate::Annotate),
    Compiler(compiler::Compiler),
    Cogen(cogen::Cogen),
    Bench(crate::bench::Bench),
    ShellFiles(shell_files::ShellFiles),
}

pub(crate) fn main() -> Result<ExitCode> {
    let options: Futamura = command_line::parse(Futamura::command());
    Timings::report_if(options.timings, |timings| {
        match options.command {
            Command::Run(command) => return command.execute(timings),
            Command::Build(command) => command.execute(timings),
            Command::Specialize(command) => command.execute(timings),
            Command::Annotate(command) => command.execute(timings),
            Command::Compiler(command) => command.execute(timings),
            Command::Cogen(command) => command.execute(timings),
            Command::Bench(command) => command.execute(),
            Command::ShellFiles(command) => command.execute(),
        }
        .map(|()| ExitCode::SUCCESS)
    })
}

/// The command line of the executable that `source` would become.
fn program_command_line(
    source: &Path,
    options: Vec<OsString>,
    values: &[OsString],
) -> Vec<OsString> {
    let name = source.file_stem().unwrap_or_default().to_owned();
    [&[name], options.as_slice(), &["--".into()], values].concat()
}
