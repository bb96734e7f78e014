//! `futamura compiler`.

use std::path::{Path, PathBuf};

use scheme::tree::{GlobalId, Program};
use scheme::{Diagnostic, Dialect};

use crate::attachment;
use crate::error::{Result, show};
use crate::language::{FrontEnd, Language, forget_positions};
use crate::native::Native;
use crate::output::Output;
use crate::subject::{lambda, load_program, paths};
use crate::timings::Timings;

const EXAMPLES: &str = "\
Examples:
  futamura compiler calculator.scm -o calcc && ./calcc sum.calc && ./sum 10
  futamura compiler calculator.scm --emit scheme";

/// Turn an interpreter into a stand-alone native compiler
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Compiler {
    /// Scheme-core that defines (run program args), and perhaps (parse text)
    interpreter: PathBuf,

    /// The file to write [default: the interpreter's name without its extension]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Carry static contexts into the arms of dynamic conditionals
    #[arg(long)]
    cps: bool,

    /// Print the generated compiler's text instead, on standard output or into OUT
    #[arg(long, value_name = "STAGE", value_parser = ["scheme"])]
    emit: Option<String>,
}

impl Compiler {
    pub fn execute(self, timings: &Timings) -> Result<()> {
        let path = &self.interpreter;
        let (interpreter, files) = timings.time("parse", || load_program(path))?;
        let run = entry(&interpreter, "run", &["program", "args"], path)?;
        let parse =
            interpreter.find("parse").map(|_| entry(&interpreter, "parse", &["text"], path));
        let parse = parse.transpose()?;
        let sources = paths(&files);
        let output = match self.emit {
            Some(_) => Output::for_text(self.output.as_deref(), &sources)?,
            None => Output::for_executable(self.output.as_deref(), &sources)?,
        };

        let host = Native::new(None, timings)?;
        let options = mix::Options { cps: self.cps, ..mix::Options::default() };
        let generate = || mix::generate_compiler(&interpreter, &options, &host);
        let compiler = timings.time("analyse and post-process", generate)?;
        show(&compiler.notes.into());
        if self.emit.is_some() {
            return output.write_text(&scheme::print_program(&compiler.program, Dialect::Core));
        }

        let object =
            |program: &Program, goal| host.compile(program, goal).map(|object| object.to_bytes());
        let parse = parse.map(|parse| object(&interpreter, parse)).transpose()?;
        let mut interpreter = interpreter;
        forget_positions(&mut interpreter);
        let name = self.output.as_ref().map_or(path.file_stem(), |output| output.file_name());
        let language = Language {
            tool: &name.unwrap_or_default().to_string_lossy(),
            front_end: parse.as_deref().map_or(FrontEnd::Datum, FrontEnd::Parse),
            files: files.into(),
            interpreter: &object(&interpreter, run)?,
            compiler: &object(&compiler.program, GlobalId(0))?,
            cps: self.cps,
        };
        timings.time("write", || output.write_executable(&attachment::attach(&language)?))
    }
}

/// A procedure through which the compiler uses the interpreter.
fn entry(interpreter: &Program, name: &str, parameters: &[&str], path: &Path) -> Result<GlobalId> {
    let usage = format!("`({name} {})`", parameters.join(" "));
    let id = interpreter.goal(Some(name)).map_err(|error| {
        error.with_note(
            None,
            format!("to be an interpreter, {} must define {usage}", path.display()),
        )
    })?;
    let lambda = lambda(interpreter, id);
    if lambda.parameters.len() != parameters.len() || lambda.rest.is_some() {
        let message = format!("an interpreter's `{name}` must be {usage}");
        return Err(Diagnostic::error(interpreter[id].span, message).into());
    }
    Ok(id)
}
