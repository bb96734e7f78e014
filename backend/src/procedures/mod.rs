//! Decides how each procedure is compiled. There are three ways:
//!
//! - a *label* inside another's function, if all its calls return to one place;
//! - a function that takes its free variables as extra arguments, if all its calls are known;
//! - a function that finds them in a closure, if it is used as a value.

mod contify;
mod free_variables;

use rustc_hash::FxHashMap;
use scheme::Symbol;
use scheme::tree::{Definition, Expr, ExprKind, GlobalId, Lambda, LocalId};

use crate::simplify::{Role, Unit};

/// An index into [`Procedures::all`].
pub type ProcedureId = usize;

pub struct Procedures<'a> {
    /// Those that can be reached, each after the one that first mentions it.
    pub all: Vec<Procedure<'a>>,
    by_name: FxHashMap<Name, ProcedureId>,
    /// For each local variable: how often it is mentioned, and whether it lives in a box because
    /// it is assigned and several functions share it.
    pub mentions: Vec<u32>,
    pub boxed: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Name {
    Global(GlobalId),
    Local(LocalId),
}

pub struct Procedure<'a> {
    pub name: Name,
    pub symbol: Symbol,
    pub lambda: &'a Lambda,
    /// The procedure in whose function its code lies: itself, unless it is a label.
    pub host: ProcedureId,
    pub escapes: bool,
    pub is_called: bool,
    pub runs_once: bool,
    /// For a function, sorted. A procedure is among them only if it needs a closure at run time.
    pub free: Vec<LocalId>,

    needs_function: bool,
    size: usize,
    /// Every mention of it: by which procedure, and for a call, where that returns to.
    mentions: Vec<(ProcedureId, Option<Continuation>)>,
    declared_in: Option<ProcedureId>,
    /// The variables that it uses, other than procedures.
    uses: Vec<LocalId>,
}

#[derive(Clone, Copy)]
enum Continuation {
    /// Wherever the calling procedure returns to.
    Tail,
    /// An expression, by number.
    Site(usize),
}

impl<'a> Procedures<'a> {
    pub fn new(unit: &'a Unit) -> Procedures<'a> {
        let locals = unit.program.locals.len();
        let (mentions, boxed) = (vec![0; locals], vec![false; locals]);
        let procedures =
            Procedures { all: Vec::new(), by_name: FxHashMap::default(), mentions, boxed };
        let (declared, binders) = (FxHashMap::default(), vec![0; locals]);
        let mut survey = Survey { unit, procedures, declared, binders, sites: 0, current: 0 };
        for &entry in &unit.entries {
            let id = survey.reach(Name::Global(entry)).expect("an entry is a procedure");
            let entry = &mut survey.procedures.all[id];
            entry.needs_function = true;
            entry.escapes = unit.role != Role::System;
            entry.is_called = unit.role != Role::Program;
        }
        while survey.current < survey.procedures.all.len() {
            survey.procedure();
            survey.current += 1;
        }
        let Survey { mut procedures, binders, .. } = survey;
        contify::choose_hosts(&mut procedures.all);
        free_variables::find(&mut procedures, &binders, &unit.program);
        procedures.mark_those_that_run_once(unit);
        procedures
    }

    pub fn named(&self, name: Name) -> Option<ProcedureId> {
        self.by_name.get(&name).copied()
    }

    /// The procedure that a call with so many operands is sure to enter.
    pub fn callee(&self, callee: &Expr, operands: usize) -> Option<ProcedureId> {
        self.named(name_of(callee)?).filter(|&id| accepts(self.all[id].lambda, operands))
    }

    fn mark_those_that_run_once(&mut self, unit: &Unit) {
        for id in 0..self.all.len() {
            let is_entry = id < unit.entries.len();
            self.all[id].runs_once = match self.all[id].mentions[..] {
                [] => unit.role == Role::Program,
                [(caller, Some(_))] => !is_entry && self.all[caller].runs_once,
                _ => false,
            };
        }
    }
}

fn name_of(expr: &Expr) -> Option<Name> {
    match expr.kind {
        ExprKind::Global(global) => Some(Name::Global(global)),
        ExprKind::Local(local) => Some(Name::Local(local)),
        _ => None,
    }
}

fn accepts(lambda: &Lambda, operands: usize) -> bool {
    let required = lambda.parameters.len();
    operands == required || (operands > required && lambda.rest.is_some())
}

/// Walks each procedure that can be reached, noting what it mentions.
struct Survey<'a> {
    unit: &'a Unit,
    procedures: Procedures<'a>,
    declared: FxHashMap<LocalId, &'a Lambda>,
    /// For each local variable, the procedure that binds it.
    binders: Vec<ProcedureId>,
    sites: usize,
    current: ProcedureId,
}

impl<'a> Survey<'a> {
    fn reach(&mut self, name: Name) -> Option<ProcedureId> {
        if let Some(known) = self.procedures.named(name) {
            return Some(known);
        }
        let program = &self.unit.program;
        let (lambda, symbol, local) = match name {
            Name::Local(local) => (*self.declared.get(&local)?, program[local].name, Some(local)),
            Name::Global(global) => match &program[global].definition {
                Definition::Procedure(lambda) => (lambda, program[global].name, None),
                _ => return None,
            },
        };
        let id = self.procedures.all.len();
        self.procedures.by_name.insert(name, id);
        self.procedures.all.push(Procedure {
            name,
            symbol,
            lambda,
            host: id,
            escapes: false,
            is_called: false,
            runs_once: false,
            free: Vec::new(),
            needs_function: local.is_some_and(|local| self.unit.outlined.contains(&local)),
            size: 0,
            mentions: Vec::new(),
            declared_in: local.map(|local| self.binders[local.0 as usize]),
            uses: Vec::new(),
        });
        Some(id)
    }

    fn procedure(&mut self) {
        let lambda = self.procedures.all[self.current].lambda;
        lambda.parameters.iter().chain(&lambda.rest).for_each(|&local| self.bind(local));
        self.expression(&lambda.body, Continuation::Tail);
    }

    fn bind(&mut self, local: LocalId) {
        self.binders[local.0 as usize] = self.current;
    }

    fn operand(&mut self, expr: &'a Expr) {
        self.sites += 1;
        self.expression(expr, Continuation::Site(self.sites));
    }

    fn expression(&mut self, expr: &'a Expr, next: Continuation) {
        self.procedures.all[self.current].size += 1;
        scheme::deep(|| match &expr.kind {
            ExprKind::Global(global) => self.mention(Name::Global(*global), None),
            ExprKind::Local(local) => self.mention(Name::Local(*local), None),
            ExprKind::SetLocal(local, value) => {
                self.mention(Name::Local(*local), None);
                self.operand(value);
            }
            ExprKind::If(parts) => {
                self.operand(&parts[0]);
                parts[1..].iter().for_each(|arm| self.expression(arm, next));
            }
            ExprKind::Block(steps, body) => {
                for step in steps {
                    self.operand(&step.value);
                    step.variable.into_iter().for_each(|local| self.bind(local));
                }
                self.expression(body, next);
            }
            ExprKind::Letrec(procedures, _) => {
                for (local, lambda) in procedures {
                    self.bind(*local);
                    self.declared.insert(*local, lambda);
                }
            }
            ExprKind::Call(callee, operands) => {
                match name_of(callee) {
                    Some(name) => self.mention(name, Some((operands.len(), next))),
                    None => self.operand(callee),
                }
                operands.iter().for_each(|operand| self.operand(operand));
            }
            _ => expr.for_each_child(|child| self.operand(child)),
        });
    }

    fn mention(&mut self, name: Name, call: Option<(usize, Continuation)>) {
        if let Name::Local(local) = name {
            self.procedures.mentions[local.0 as usize] += 1;
        }
        match (self.reach(name), name) {
            (Some(id), _) => {
                let procedure = &mut self.procedures.all[id];
                let call = call.filter(|&(operands, _)| accepts(procedure.lambda, operands));
                procedure.mentions.push((self.current, call.map(|(_, next)| next)));
                procedure.is_called |= call.is_some();
                procedure.escapes |= call.is_none();
                procedure.needs_function |= call.is_none();
            }
            (None, Name::Local(local)) => self.procedures.all[self.current].uses.push(local),
            (None, Name::Global(_)) => {}
        }
    }
}
