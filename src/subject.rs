//! The Scheme-core program that a `futamura` command works on, and the arguments for its goal.

use std::path::{Path, PathBuf};

use scheme::tree::{Definition, GlobalId, Lambda, LocalId, Program};
use scheme::{Datum, Diagnostics, Included, Source};

use crate::error::{Error, Result};
use crate::native::Launch;
use crate::precompiled::Launcher;
use crate::timings::Timings;

#[derive(clap::Args)]
pub(crate) struct SubjectOptions {
    /// A Scheme-core program
    pub file: PathBuf,

    /// The procedure to start from [default: main, else the first]
    #[arg(long, value_name = "NAME")]
    goal: Option<String>,
}

pub(crate) struct Subject {
    pub program: Program,
    pub goal: GlobalId,
    pub files: Vec<Included<'static>>,
}

impl SubjectOptions {
    pub fn load(&self, timings: &Timings) -> Result<Subject> {
        let (program, files) = timings.time("parse", || load_program(&self.file))?;
        let goal = program.goal(self.goal.as_deref()).map_err(|error| match self.goal {
            Some(_) => Error::Usage(error.into()),
            None => error.with_note(None, format!("in {}", self.file.display())).into(),
        })?;
        Ok(Subject { program, goal, files })
    }
}

pub(crate) fn load_program(path: &Path) -> Result<(Program, Vec<Included<'static>>)> {
    let source = Source::load(path)?;
    let wrong_tool = || frontends::wrong_tool(source, None).map(Diagnostics::from);
    Ok(scheme::expand_recording(source).map_err(|errors| wrong_tool().unwrap_or(errors))?)
}

pub(crate) fn paths<'a>(files: &[Included<'a>]) -> Vec<&'a Path> {
    files.iter().map(|file| Path::new(file.name)).collect()
}

pub(crate) fn lambda(program: &Program, procedure: GlobalId) -> &Lambda {
    match &program[procedure].definition {
        Definition::Procedure(lambda) | Definition::Operator(_, lambda) => lambda,
        _ => unreachable!("`Program::goal` gives only procedures and operators"),
    }
}

impl Subject {
    pub fn launch(&self) -> Launch {
        let lambda = lambda(&self.program, self.goal);
        let name = |&local: &LocalId| Datum::Symbol(self.program[local].name);
        let parameters = Datum::list(lambda.parameters.iter().map(name));
        let rest = lambda.rest.as_ref().map_or(Datum::Bool(false), name);
        Launch { launcher: Launcher::Goal, details: vec![parameters, rest], file: None }
    }

    /// A value for each static parameter and `None` for each dynamic one.
    pub fn division(&self, words: &[String]) -> Result<Vec<Option<Datum>>> {
        let lambda = lambda(&self.program, self.goal);
        let (wanted, given) = (lambda.parameters.len(), words.len());
        if given < wanted || given > wanted && lambda.rest.is_none() {
            let mut heading = self.program[self.goal].name.to_string();
            heading
                .extend(lambda.parameters.iter().map(|&id| format!(" {}", self.program[id].name)));
            heading.extend(lambda.rest.map(|id| format!(" . {}", self.program[id].name)));
            let least = if lambda.rest.is_some() { "at least " } else { "" };
            let plural = if wanted == 1 { "" } else { "s" };
            return Err(Error::usage(
                format!(
                    "the goal `({heading})` takes {least}{wanted} argument{plural}, not {given}"
                ),
                "give a datum for each static parameter and `_` for each dynamic one",
            ));
        }
        let value = |(index, word): (usize, &String)| match word.as_str() {
            "_" | "***" => Ok(None),
            _ => argument(index + 1, word).map(Some).map_err(Error::blame_command_line),
        };
        words.iter().enumerate().map(value).collect()
    }
}

/// The file that an `@FILE` or `@@FILE` argument names.
pub(crate) fn argument_file(word: &str) -> Option<&Path> {
    let name = word.strip_prefix("@@").or_else(|| word.strip_prefix('@'))?;
    Some(Path::new(if name == "-" { "/dev/stdin" } else { name }))
}

fn argument(number: usize, word: &str) -> Result<Datum> {
    let Some(path) = argument_file(word) else {
        return Ok(scheme::read_datum(&format!("argument {number}"), word)?);
    };
    let source = Source::load(path)?;
    Ok(match word.starts_with("@@") {
        true => Datum::list(scheme::read_data(source)?),
        false => scheme::read_datum(source.name(), source.text())?,
    })
}
