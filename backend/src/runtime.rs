//! The run-time system and the standard library, compiled for one target.

use std::sync::OnceLock;

use scheme::tree::{Definition, GlobalId};
use scheme::{Builtin, Source};

use crate::encoding::{Encode, seal, unseal};
use crate::machine::{Machine, PRIMITIVE_PREFIX, Support};
use crate::pipeline::Job;
use crate::simplify::Role;
use crate::translate::RestParameters;
use crate::{Error, Object, Target, layout};

macro_rules! files {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../runtime/", $name)))),*] };
}

const FILES: &[(&str, &str)] = files! {
    "objects.scm" "system.scm" "frames.scm" "heap.scm" "pages.scm" "collector.scm" "start.scm"
    "failures.scm" "arguments.scm" "arithmetic.scm" "data.scm" "symbols.scm" "output.scm"
    "input.scm"
    "bignum/limbs.scm" "bignum/naturals.scm" "bignum/short-division.scm"
    "bignum/long-division.scm" "bignum/integers.scm" "bignum/numerals.scm"
};

/// What every compiled program is linked with. Compiling it takes a second or so, which is why
/// the tools carry it as bytes.
#[derive(Clone, Debug)]
pub struct Runtime {
    pub(crate) system: Object,
    pub(crate) library: Object,
}

impl Runtime {
    pub fn compile(target: Target) -> Result<Runtime, Error> {
        let library = compile_library(target)?;
        Ok(Runtime { system: compile_system(target, &rest_parameters(&library))?, library })
    }

    /// One for the whole process, compiled on first use.
    pub fn shared(target: Target) -> &'static Runtime {
        static RUNTIMES: [OnceLock<Runtime>; Target::ALL.len()] = [const { OnceLock::new() }; _];
        let compile = || Runtime::compile(target).unwrap_or_else(|error| panic!("{error}"));
        RUNTIMES[target as usize].get_or_init(compile)
    }

    pub fn target(&self) -> Target {
        self.system.contents().target
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        seal([&self.system, &self.library].map(|object| (&*object.bytes).encoded()).concat())
    }

    /// The bytes are used where they lie.
    pub fn from_bytes(bytes: &'static [u8]) -> Result<Runtime, Error> {
        let mut input = unseal(bytes)?;
        let [system, library] =
            [(); 2].map(|()| Object { bytes: <&[u8]>::decode(&mut input).into() });
        Ok(Runtime { system, library })
    }

    pub(crate) fn rest_parameters(&self) -> RestParameters {
        rest_parameters(&self.library)
    }
}

fn rest_parameters(library: &Object) -> RestParameters {
    let exports = library.contents().exports.iter();
    let variadic = exports.filter_map(|export| Some((export.rest_after? as usize, export.name)));
    variadic.filter_map(|(after, name)| Some((Builtin::named(name)?, after))).collect()
}

fn compile_library(target: Target) -> Result<Object, Error> {
    let library = scheme::library();
    let entries: Vec<GlobalId> = Builtin::ALL.iter().map(|&each| library.procedure(each)).collect();
    let program = &library.program;
    let rest_after = |builtin| match &program[library.procedure(builtin)].definition {
        Definition::Procedure(lambda) => lambda.rest.map(|_| (builtin, lambda.parameters.len())),
        _ => None,
    };
    let rest_parameters = &Builtin::ALL.iter().copied().filter_map(rest_after).collect();
    let job = Job {
        program,
        entries: &entries,
        role: Role::Library,
        target,
        rest_parameters,
        emit: None,
    };
    Ok(job.run()?.object)
}

fn compile_system(target: Target, rest_parameters: &RestParameters) -> Result<Object, Error> {
    let is_aarch64 = if target == Target::Aarch64 { "#t" } else { "#f" };
    let constants = format!("(define aarch64? {is_aarch64})\n{}", layout::scheme_definitions());
    let mut sources = vec![Source::new("layout", constants)];
    sources.extend(FILES.iter().map(|&(name, text)| Source::new(name, text)));
    let program = &scheme::expand_system(&sources, Machine::SIGNATURES)
        .map_err(|diagnostics| Error::Internal(diagnostics.to_string()))?;
    let is_exported = |&global: &GlobalId| {
        let name = program[global].name.as_str();
        name.starts_with(PRIMITIVE_PREFIX) || Support::ALL.iter().any(|each| each.name() == name)
    };
    let entries: Vec<GlobalId> = program.global_ids().filter(is_exported).collect();
    let job =
        Job { program, entries: &entries, role: Role::System, target, rest_parameters, emit: None };
    Ok(job.run()?.object)
}
