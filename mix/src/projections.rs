//! The three Futamura projections, all by running the one specializer.
//!
//! ```text
//! target   = mix(interpreter, source) = compiler(source)
//! compiler = mix(mix, interpreter)    = cogen(interpreter)
//! cogen    = mix(mix, mix)            = cogen(mix)
//! ```

use scheme::tree::{Definition, GlobalId, Program};
use scheme::{Datum, Diagnostic, Failure, Symbol};

use crate::encode::{Encoded, encode};
use crate::engine::Engine;
use crate::interpreter::{check_interpreter, find_run};
use crate::limits::Limits;
use crate::link::{link, specializer};
use crate::literals::structures;
use crate::residual::{self, Meaning};
use crate::staging::Staging;
use crate::termination::Runaway;
use crate::trial::try_constants;

/// Which program does the specializing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Via {
    #[default]
    Mix,
    Compiler,
    Cogen,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub cps: bool,
    pub via: Via,
    /// Scales the limits that stop a runaway specialization.
    pub budget: f64,
}

impl Default for Options {
    fn default() -> Options {
        Options { cps: false, via: Via::Mix, budget: 1.0 }
    }
}

/// A program that stands alone. Its goal is its first global.
pub struct Generated {
    pub program: Program,
    pub notes: Vec<Diagnostic>,
}

pub type Callable<'a> = &'a dyn Fn(&[Datum]) -> Result<Datum, Failure>;

/// A program may need a round for each of its counters, but not this many.
const ROUND_LIMIT: usize = 200;

/// An argument that is `None` is dynamic.
pub fn specialize(
    source: &Program,
    goal: GlobalId,
    arguments: &[Option<Datum>],
    options: &Options,
    engine: &dyn Engine,
) -> Result<Generated, Diagnostic> {
    let mut staging = stage(source, goal, arguments, options)?;
    settle(&mut staging, arguments, options, engine).map(|(generated, _)| generated)
}

pub(crate) fn stage<'a>(
    source: &'a Program,
    goal: GlobalId,
    arguments: &[Option<Datum>],
    options: &Options,
) -> Result<Staging<'a>, Diagnostic> {
    if let Definition::Procedure(lambda) | Definition::Operator(_, lambda) =
        &source[goal].definition
    {
        let (wanted, given) = (lambda.parameters.len(), arguments.len());
        if given < wanted || (given > wanted && lambda.rest.is_none()) {
            let message =
                format!("`{}` takes {wanted} arguments, and was given {given}", source[goal].name);
            return Err(Diagnostic::error(source[goal].span, message));
        }
    }
    Ok(Staging::new(source, goal, arguments.iter().map(Option::is_some).collect(), options.cps))
}

/// Specializes again and again, each time with something more made dynamic, until it ends.
/// Also returns the specializer's last answer.
pub(crate) fn settle(
    staging: &mut Staging,
    arguments: &[Option<Datum>],
    options: &Options,
    engine: &dyn Engine,
) -> Result<(Generated, Datum), Diagnostic> {
    let (source, name) = (staging.source, staging.source[staging.goal].name);
    let inputs = Datum::list(arguments.iter().flatten().cloned());
    let limits = Limits::new(source, inputs.items(), options.budget);
    try_constants(source, &staging.globals.computed_constants(), options.budget, engine)?;
    let mut notes = Vec::<Diagnostic>::new();
    for round in 1.. {
        let division = staging.divide()?;
        let encoded = encode(source, &staging.subject, &division, true);
        let answer = run(source, &encoded, &inputs, limits, options.via, engine)?;
        let Some(runaway) = Runaway::read(&answer) else {
            let program = build(&answer, name, source, Meaning::Own { cps: options.cps })?;
            // A run could mutate such a constant, if it came from an input.
            if !structures(&program).is_empty() && staging.give_up_mutated_inputs() {
                continue;
            }
            return Ok((Generated { program, notes }, answer));
        };
        let remedy =
            runaway.remedy(staging, &division, &encoded.definitions[runaway.definition])?;
        if round == ROUND_LIMIT {
            return Err(runaway.error(None));
        }
        let note = runaway.apply(remedy, staging, &division)?;
        // A note without a position is about the library, and adds nothing to one that has.
        let is_news = notes.iter().all(|known| {
            note.span().is_some()
                && (known.message(), known.span()) != (note.message(), note.span())
        });
        notes.extend(is_news.then_some(note));
    }
    unreachable!("the last round returns")
}

/// Specializes a two-level program to its static inputs, and returns the specializer's answer.
fn run(
    source: &Program,
    encoded: &Encoded,
    inputs: &Datum,
    limits: Limits,
    via: Via,
    engine: &dyn Engine,
) -> Result<Datum, Diagnostic> {
    let (program, known) = match via {
        Via::Mix => (link(source, &encoded.operators), Some(encoded.program.clone())),
        Via::Compiler => (compiler_for(source, encoded, "compile", Via::Mix, engine)?, None),
        Via::Cogen => (compiler_for(source, encoded, "compile", Via::Cogen, engine)?, None),
    };
    let loaded = engine.load(&program, GlobalId(0)).map_err(failed)?;
    call(&|rest| loaded(&[known.as_slice(), rest].concat()), inputs, limits)
}

fn call(compiler: Callable, inputs: &Datum, mut limits: Limits) -> Result<Datum, Diagnostic> {
    loop {
        match compiler(&[inputs.clone(), limits.to_datum()]) {
            Ok(answer) => return Ok(answer),
            Err(failure) => limits = limits.with_less_fuel().ok_or_else(|| failed(failure))?,
        }
    }
}

/// mix(mix, p), or cogen(p).
fn compiler_for(
    source: &Program,
    encoded: &Encoded,
    name: &str,
    via: Via,
    engine: &dyn Engine,
) -> Result<Program, Diagnostic> {
    let inputs = Datum::list([encoded.program.clone()]);
    let answer = if via == Via::Cogen {
        let cogen = crate::generated::cogen()?;
        call(&engine.load(&cogen, GlobalId(0)).map_err(failed)?, &inputs, Limits::NONE)?
    } else {
        with_specializer(|mix| run(specializer(), mix, &inputs, Limits::NONE, Via::Mix, engine))?
    };
    build(
        &answer,
        Symbol::new(name),
        source,
        Meaning::Specializer(specializer(), &encoded.operators),
    )
}

fn with_specializer<T>(
    task: impl FnOnce(&Encoded) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    let mut staging = Staging::of_specializer();
    let division = staging.divide()?;
    task(&encode(specializer(), &staging.subject, &division, false))
}

/// The compiler for an interpreter that defines `(run program args)`.
pub fn generate_compiler(
    interpreter: &Program,
    options: &Options,
    engine: &dyn Engine,
) -> Result<Generated, Diagnostic> {
    let mut staging =
        Staging::new(interpreter, find_run(interpreter)?, vec![true, false], options.cps);
    let division = staging.divide()?;
    let notes = check_interpreter(&staging, &division).into_iter().collect();
    let encoded = encode(interpreter, &staging.subject, &division, true);
    Ok(Generated {
        program: compiler_for(interpreter, &encoded, "compile", options.via, engine)?,
        notes,
    })
}

pub fn generate_cogen(via: Via, engine: &dyn Engine) -> Result<Generated, Diagnostic> {
    let program = with_specializer(|mix| compiler_for(specializer(), mix, "cogen", via, engine))?;
    Ok(Generated { program, notes: Vec::new() })
}

/// Compiles a program with the compiler that was generated from this interpreter, with these
/// options. The result's goal is `(run args)`.
pub fn run_compiler(
    interpreter: &Program,
    compiler: Callable,
    tree: &Datum,
    options: &Options,
    engine: &dyn Engine,
) -> Result<Generated, Diagnostic> {
    let goal = find_run(interpreter)?;
    let limits = Limits::new(interpreter, [tree].into_iter(), options.budget);
    let answer = call(compiler, &Datum::list([tree.clone()]), limits)?;
    match Runaway::read(&answer) {
        None => {
            let program = build(
                &answer,
                interpreter[goal].name,
                interpreter,
                Meaning::Own { cps: options.cps },
            )?;
            Ok(Generated { program, notes: Vec::new() })
        }
        Some(runaway) if runaway.is_for_the_author() => {
            let procedure = interpreter.find(runaway.title.as_str());
            Err(runaway.error_without_budget(procedure.and_then(|id| interpreter[id].span)))
        }
        // Whether a stack or a store grows depends on the program, so only now can it be known.
        Some(_) => specialize(
            interpreter,
            goal,
            &[Some(tree.clone()), None],
            &Options { via: Via::Mix, ..*options },
            engine,
        ),
    }
}

fn build(
    answer: &Datum,
    name: Symbol,
    source: &Program,
    meaning: Meaning,
) -> Result<Program, Diagnostic> {
    let mut program = residual::build(answer, name, source.clone(), meaning).ok_or_else(|| {
        Diagnostic::error(None, "the compiler does not belong to this interpreter")
    })?;
    // Another definition of this name would take the goal's place.
    for global in program.globals.iter_mut().skip(1).filter(|it| it.name.as_str() == "main") {
        global.name = Symbol::new("main-1");
    }
    Ok(program)
}

fn failed(failure: Failure) -> Diagnostic {
    Diagnostic::error(None, format!("specializing failed: {}", failure.message))
}
