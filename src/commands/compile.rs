//! The command line of `mpc`, `tinyc` and every stand-alone compiler.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Arg, CommandFactory};
use frontends::Language::{Mp, Tiny};
use scheme::Source;
use scheme::tree::GlobalId;

use super::build::Product;
use super::program_command_line;
use crate::command_line;
use crate::error::{Error, Result};
use crate::language::{FrontEnd, Language};
use crate::native::Native;
use crate::output::Output;
use crate::timings::Timings;

const FOR_BUILDING: [&str; 3] = ["output", "target", "emit"];
const FOR_THE_PROGRAM: &str = "Options of the program, with --run or --interpret";

#[derive(clap::Parser)]
#[command(version, arg_required_else_help = true, disable_help_flag = true)]
struct Compile {
    /// The program
    #[arg(required_unless_present = "help")]
    file: Option<PathBuf>,

    #[arg(value_name = "INPUT")]
    inputs: Vec<OsString>,

    #[command(flatten)]
    product: Product,

    /// Compile in memory and run
    #[arg(long, group = "mode", conflicts_with_all = FOR_BUILDING)]
    run: bool,

    /// Run the unspecialized interpreter
    #[arg(long, group = "mode", conflicts_with_all = FOR_BUILDING)]
    interpret: bool,

    /// Only report the errors in the program
    #[arg(long, group = "mode", conflicts_with_all = ["output", "emit"])]
    check: bool,

    /// Print the time of each stage on standard error
    #[arg(long)]
    timings: bool,

    /// Print help or, with --run or --interpret, the program's usage
    #[arg(short, long)]
    help: bool,

    /// Print only these variables, in this order
    #[arg(long, value_name = "NAME,...", help_heading = FOR_THE_PROGRAM)]
    show: Vec<OsString>,

    /// Print no store
    #[arg(long, overrides_with = "quiet", help_heading = FOR_THE_PROGRAM)]
    quiet: bool,

    /// Read an integer n as a list of n 1s, and print the length of each list
    #[arg(long, overrides_with = "unary", help_heading = FOR_THE_PROGRAM)]
    unary: bool,
}

pub(crate) fn main(language: &Language) -> Result<ExitCode> {
    let options: Compile = command_line::parse(command(language));
    let runs = options.run || options.interpret;
    let Some(file) = options.file.as_deref().filter(|_| runs || !options.help) else {
        let printed = command(language).print_help();
        printed.map_err(|cause| Error::io("write to standard output", &cause))?;
        return Ok(ExitCode::SUCCESS);
    };
    let for_program = options.for_program();
    if let Some(stray) = for_program.iter().chain(&options.inputs).next().filter(|_| !runs) {
        return Err(Error::usage(
            format!("`{}` is for the program, which is not being run", stray.display()),
            "add `--run`, or give it to the executable",
        ));
    }
    let command_line = program_command_line(file, for_program, &options.inputs);
    Timings::report_if(options.timings, |timings| {
        options.execute(language, file, &command_line, timings)
    })
}

impl Compile {
    fn execute(
        &self,
        language: &Language,
        file: &std::path::Path,
        command_line: &[OsString],
        timings: &Timings,
    ) -> Result<ExitCode> {
        let source = timings.time("parse", || Source::load(file))?;
        let host = Native::new(None, timings)?;
        let (tree, launch) = timings.time("parse", || language.parse(source, &host))?;
        if self.interpret {
            let image = host.link_interpreter(launch, language.interpreter, tree)?;
            return host.run(&image, command_line);
        }
        if self.run {
            let residual = language.compile(source, &tree, &host)?;
            let image = host.link(launch, &host.compile(&residual, GlobalId(0))?)?;
            return host.run(&image, command_line);
        }
        if !self.check {
            let output: Output = self.product.output(&[file])?;
            let residual = language.compile(source, &tree, &host)?;
            let native = host.for_target(self.product.target)?;
            self.product.make(&residual, GlobalId(0), launch, &native, &output)?;
        }
        Ok(ExitCode::SUCCESS)
    }

    /// The options that are passed on to the program.
    fn for_program(&self) -> Vec<OsString> {
        let flags = [("--help", self.help), ("--quiet", self.quiet), ("--unary", self.unary)];
        let flags = flags.into_iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag.into());
        flags.chain(self.show.iter().flat_map(|names| ["--show".into(), names.clone()])).collect()
    }
}

/// The options, described in the terms of one language.
pub(super) fn command(language: &Language) -> clap::Command {
    let (name, file, example, inputs, hidden) = match language.front_end {
        FrontEnd::BuiltIn(Mp) => (
            "the interpreter of MP",
            "power.mp",
            "--unary 10 6 --show out",
            "VALUE or NAME=VALUE for a parameter; the value @FILE is read from that file",
            &[][..],
        ),
        FrontEnd::BuiltIn(Tiny) => (
            "the interpreter of Tiny",
            "factorial.tiny",
            "x=30",
            "NAME=VALUE for a variable's initial value; the value @FILE is read from that file",
            &["unary"][..],
        ),
        _ => (
            language.files.first().map_or(language.tool, |root| root.name),
            "program.txt",
            "1 '(a b)'",
            "A datum, @FILE for the one in that file, or @@FILE for the list of all in it",
            &["show", "quiet", "unary"][..],
        ),
    };
    let tool = language.tool;
    let stem = file.split('.').next().unwrap_or_default();
    let examples = format!(
        "Examples:\n  {tool} {file} && ./{stem} {example}\n  {tool} --run {file} {example}\n  \
         {tool} {file} -o {stem}-arm --target aarch64\n  {tool} {file} --emit scheme"
    );
    let command = Compile::command()
        .name(&*tool.to_owned().leak())
        .about(format!("A native compiler, generated from {name}"))
        .mut_arg("inputs", |argument| argument.help(inputs))
        .after_help(examples);
    hidden.iter().fold(command, |command, id| command.mut_arg(id, |option: Arg| option.hide(true)))
}
