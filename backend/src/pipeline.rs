//! The passes, in order.

use std::fmt::Write;
use std::time::{Duration, Instant};

use scheme::tree::{GlobalId, Program};

use crate::codegen::Generator;
use crate::encoding::Encode;
use crate::ir::{Function, verify};
use crate::machine::closure_name;
use crate::object::{Export, Interface, Object};
use crate::optimize::{
    check_limits, form_switches, mirror_slots, propagate_facts, remove_dead_code, tidy_blocks,
    version_by_type,
};
use crate::procedures::{Name, Procedures};
use crate::simplify::{Role, Unit, inline_procedures, outline_large_expressions, promote_slots};
use crate::statics::Statics;
use crate::translate::{Entry, RestParameters, Translator};
use crate::{Error, Runtime, Target};

/// A stage whose text can be listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emit {
    /// The back end's own intermediate language, after its last pass.
    Ir,
    Clif,
    Asm,
}

pub struct Compilation {
    pub object: Object,
    pub listing: String,
    /// The time of each pass, over all functions.
    pub timings: Vec<(&'static str, Duration)>,
}

/// Compiles what the goal and the value definitions reach, for the run-time system's target.
pub fn compile(program: &Program, goal: GlobalId, runtime: &Runtime) -> Result<Object, Error> {
    Ok(compile_with(program, goal, runtime, None)?.object)
}

pub fn compile_with(
    program: &Program,
    goal: GlobalId,
    runtime: &Runtime,
    emit: Option<Emit>,
) -> Result<Compilation, Error> {
    let (target, rest_parameters) = (runtime.target(), &runtime.rest_parameters());
    Job { program, entries: &[goal], role: Role::Program, target, rest_parameters, emit }.run()
}

pub struct Job<'a> {
    pub program: &'a Program,
    /// A program's goal, or the procedures that are exported under their names.
    pub entries: &'a [GlobalId],
    pub role: Role,
    pub target: Target,
    pub rest_parameters: &'a RestParameters,
    pub emit: Option<Emit>,
}

impl Job<'_> {
    pub fn run(&self) -> Result<Compilation, Error> {
        let mut clock = Clock::default();
        let mut unit =
            clock.time("inline", || inline_procedures(self.program, self.entries, self.role));
        clock.time("promote slots", || promote_slots(&mut unit));
        clock.time("outline", || outline_large_expressions(&mut unit));
        let procedures = clock.time("classify procedures", || Procedures::new(&unit));

        let mut translator = Translator::new(&unit, &procedures, self.rest_parameters);
        let mut generator = Generator::new(self.target, translator.catches)?;
        let mut listing = String::new();
        for procedure in 0..procedures.all.len() {
            for mut function in clock.time("translate", || translator.functions(procedure)) {
                let statics = &mut translator.statics;
                optimize(&mut function, self.role, statics, &mut clock)?;
                if self.emit == Some(Emit::Ir) {
                    _ = writeln!(listing, "{function}");
                }
                clock.time("lower", || generator.lower(&function, statics));
                listing += &clock
                    .time("cranelift", || generator.assemble(function.item, statics, self.emit))?;
            }
        }

        let interface = self.interface(&unit, &procedures, &mut translator);
        Ok(Compilation {
            object: Object::new(interface, &translator.statics.items),
            listing,
            timings: clock.0,
        })
    }

    fn interface(
        &self,
        unit: &Unit,
        procedures: &Procedures,
        translator: &mut Translator,
    ) -> Interface {
        let id = |global| procedures.named(Name::Global(global)).expect("an entry is a procedure");
        let initializer = unit.initializer.map(|global| translator.closure(id(global)).item);
        let mut interface =
            Interface { target: self.target, exports: Vec::new(), goal: None, initializer };
        for entry in self.entries.iter().map(|&global| id(global)) {
            if self.role == Role::Program {
                interface.goal = Some(translator.closure(entry).item);
                continue;
            }
            let (name, lambda) =
                (procedures.all[entry].symbol.as_str(), procedures.all[entry].lambda);
            let rest_after = lambda.rest.map(|_| lambda.parameters.len() as u32);
            let item = translator.code(entry, Entry::Direct);
            Export { name, item, rest_after }.encode(&mut interface.exports);
            if self.role == Role::Library {
                let (name, item) = (&closure_name(name), translator.closure(entry).item);
                Export { name, item, rest_after: None }.encode(&mut interface.exports);
            }
        }
        interface
    }
}

fn optimize(
    function: &mut Function,
    role: Role,
    statics: &mut Statics,
    clock: &mut Clock,
) -> Result<(), Error> {
    let mut passes = Passes { function, clock };
    passes.simplify()?;
    // The library's loops are short, and the run-time system's stores are raw.
    if role == Role::Program && passes.run("mirror slots", mirror_slots)? {
        passes.simplify()?;
    }
    passes.run("version by type", |function| version_by_type(function, statics))?;
    passes.simplify()?;
    passes.run("form switches", form_switches)?;
    passes.run("check limits", |function| check_limits(function, statics))
}

struct Passes<'a> {
    function: &'a mut Function,
    clock: &'a mut Clock,
}

impl Passes<'_> {
    fn run<T>(
        &mut self,
        name: &'static str,
        pass: impl FnOnce(&mut Function) -> T,
    ) -> Result<T, Error> {
        let result = self.clock.time(name, || pass(self.function));
        if cfg!(debug_assertions)
            && let Err(fault) = verify(self.function)
        {
            return Err(Error::Internal(format!("after \"{name}\", {fault}:\n{}", self.function)));
        }
        Ok(result)
    }

    fn simplify(&mut self) -> Result<(), Error> {
        self.run("tidy", tidy_blocks)?;
        self.run("propagate facts", propagate_facts)?;
        self.run("tidy", remove_dead_code)?;
        self.run("tidy", tidy_blocks)
    }
}

#[derive(Default)]
struct Clock(Vec<(&'static str, Duration)>);

impl Clock {
    fn time<T>(&mut self, name: &'static str, pass: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = pass();
        match self.0.iter_mut().find(|(known, _)| *known == name) {
            Some((_, total)) => *total += start.elapsed(),
            None => self.0.push((name, start.elapsed())),
        }
        result
    }
}
