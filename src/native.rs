//! The back end for one processor, with its stages timed. For the host it is also `mix`'s engine.

use std::ffi::OsString;
use std::process::ExitCode;

use backend::{Argument, Compiled, Emit, Image, Object, Runtime, Target};
use scheme::tree::{GlobalId, Program};
use scheme::{Datum, Failure};

use crate::error::Result;
use crate::precompiled::{self, Launcher};
use crate::timings::Timings;

/// A launcher, and what it needs to know about the goal that it calls.
pub(crate) struct Launch {
    pub launcher: Launcher,
    pub details: Vec<Datum>,
    /// What an error names when it has no file of its own, as in a user's language.
    pub file: Option<&'static str>,
}

pub(crate) struct Native<'a> {
    /// Never freed: that would take a noticeable part of a small compile.
    runtime: &'static Runtime,
    pub timings: &'a Timings,
}

impl<'a> Native<'a> {
    /// For `target`, or else for this machine.
    pub fn new(target: Option<Target>, timings: &'a Timings) -> Result<Native<'a>> {
        let target = target.map_or_else(Target::host, Ok)?;
        let runtime = timings.time("load", || precompiled::runtime(target))?;
        Ok(Native { runtime: Box::leak(Box::new(runtime)), timings })
    }

    pub fn for_target(self, target: Option<Target>) -> Result<Native<'a>> {
        if target.is_none() { Ok(self) } else { Native::new(target, self.timings) }
    }

    pub fn compile(&self, program: &Program, goal: GlobalId) -> Result<Object, backend::Error> {
        Ok(self.compile_with(program, goal, None)?.object)
    }

    pub fn listing(&self, program: &Program, goal: GlobalId, stage: Emit) -> Result<String> {
        Ok(self.compile_with(program, goal, Some(stage))?.listing)
    }

    fn compile_with(
        &self,
        program: &Program,
        goal: GlobalId,
        stage: Option<Emit>,
    ) -> Result<backend::Compilation, backend::Error> {
        let compilation = backend::compile_with(program, goal, self.runtime, stage)?;
        compilation.timings.iter().for_each(|&(pass, time)| self.timings.add(pass, time));
        Ok(compilation)
    }

    /// Makes the bytes of an object callable in this process.
    pub fn load_object(&self, bytes: &[u8]) -> Result<Compiled> {
        self.timings.time("load", || Ok(Compiled::new(self.runtime, &Object::from_bytes(bytes)?)?))
    }

    /// Compiles a program and makes it callable in this process.
    pub fn load_program(&self, program: &Program, goal: GlobalId) -> Result<Compiled, Failure> {
        self.compile(program, goal)
            .and_then(|object| self.timings.time("load", || Compiled::new(self.runtime, &object)))
            .map_err(|error| Failure { position: None, message: error.to_string() })
    }

    /// The process in which a launcher calls `goal`.
    pub fn link(&self, launch: Launch, goal: &Object) -> Result<Image> {
        self.link_main(launch.launcher, vec![Argument::Goal(goal)], launch)
    }

    /// The process in which a launcher calls an interpreter, which is given `tree` as its program.
    pub fn link_interpreter(&self, launch: Launch, run: &[u8], tree: Datum) -> Result<Image> {
        let launcher = launch.launcher.object(self.runtime.target())?;
        let run = Object::from_bytes(run)?;
        let first = vec![Argument::Goal(&launcher), Argument::Goal(&run), Argument::Datum(tree)];
        self.link_main(Launcher::Interpreter, first, launch)
    }

    fn link_main(&self, main: Launcher, first: Vec<Argument>, launch: Launch) -> Result<Image> {
        self.timings.time("link", || {
            let arguments =
                first.into_iter().chain(launch.details.into_iter().map(Argument::Datum));
            let main = main.object(self.runtime.target())?;
            let image = Image::link(self.runtime, &main, &Vec::from_iter(arguments))?;
            Ok(launch.file.into_iter().fold(image, Image::with_default_position))
        })
    }

    pub fn run(&self, image: &Image, command_line: &[OsString]) -> Result<ExitCode> {
        Ok(self.timings.time("run", || image.run(command_line))?.into())
    }
}

impl mix::Engine for Native<'_> {
    fn load<'a>(
        &'a self,
        program: &'a Program,
        goal: GlobalId,
    ) -> Result<mix::Loaded<'a>, Failure> {
        let compiled = self.load_program(program, goal)?;
        Ok(Box::new(move |arguments| self.timings.time("specialize", || compiled.call(arguments))))
    }
}
