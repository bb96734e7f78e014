//! The machine code that `build.rs` made.

use std::borrow::Cow;

use backend::{Object, Runtime, Target};
use interpreters::Interpreter;
use scheme::Included;

use crate::error::Result;
use crate::language::{FrontEnd, Language};

macro_rules! built {
    ($($name:literal),+) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/", $($name),+)).as_slice()
    };
}

macro_rules! built_for {
    ($target:expr, $name:literal) => {
        match $target {
            Target::X86_64 => built!($name, ".x86_64"),
            Target::Aarch64 => built!($name, ".aarch64"),
        }
    };
}

pub(crate) static MP: Language = Language {
    tool: "mpc",
    front_end: FrontEnd::BuiltIn(frontends::Language::Mp),
    files: Cow::Borrowed(&[only_file(interpreters::MP)]),
    interpreter: built!("mp-interpreter"),
    compiler: built!("mp-compiler"),
    cps: false,
};

pub(crate) static TINY: Language = Language {
    tool: "tinyc",
    front_end: FrontEnd::BuiltIn(frontends::Language::Tiny),
    files: Cow::Borrowed(&[only_file(interpreters::TINY)]),
    interpreter: built!("tiny-interpreter"),
    compiler: built!("tiny-compiler"),
    cps: false,
};

const fn only_file(interpreter: Interpreter) -> Included<'static> {
    Included { load: 0, name: interpreter.path, text: interpreter.text }
}

pub(crate) fn runtime(target: Target) -> Result<Runtime> {
    Ok(Runtime::from_bytes(built_for!(target, "runtime"))?)
}

/// The procedures in `src/launch`, which read a program's command line and print its result.
#[derive(Clone, Copy)]
pub(crate) enum Launcher {
    Mp,
    Tiny,
    Goal,
    Language,
    Interpreter,
}

impl Launcher {
    pub fn object(self, target: Target) -> Result<Object> {
        Ok(Object::from_bytes(match self {
            Launcher::Mp => built_for!(target, "launch-mp"),
            Launcher::Tiny => built_for!(target, "launch-tiny"),
            Launcher::Goal => built_for!(target, "launch-goal"),
            Launcher::Language => built_for!(target, "launch-language"),
            Launcher::Interpreter => built_for!(target, "launch-interpreter"),
        })?)
    }
}
