//! Passes from core tree to core tree, and the form in which they leave a program.
//!
//! After them every local procedure is declared by a step of a block: a `Letrec` with no body of
//! its own, whose scope is the rest of the block. Every global is a procedure or a variable, and a
//! variable either starts with a constant or is set by the initializer.

mod fold;
mod initialization;
mod inline;
mod outline;
mod promote;

pub use inline::inline_procedures;
pub use outline::outline_large_expressions;
pub use promote::promote_slots;
use rustc_hash::FxHashSet;
use scheme::tree::{Definition, Expr, ExprKind, GlobalId, Lambda, Local, LocalId, Program, Step};
use scheme::{Datum, Symbol};

/// A program on its way through the back end.
pub struct Unit {
    /// A global that nothing reaches is `Undefined`.
    pub program: Program,
    pub role: Role,
    /// The procedures that can be called from outside, among them the initializer.
    pub entries: Vec<GlobalId>,
    pub initializer: Option<GlobalId>,
    /// The variables that may be read before they have a value.
    pub read_early: FxHashSet<GlobalId>,
    /// The procedures that never return.
    pub aborting: FxHashSet<GlobalId>,
    /// The procedures that stand for operations on records.
    pub record_procedures: FxHashSet<GlobalId>,
    /// The local procedures that exist to keep functions small.
    pub outlined: FxHashSet<LocalId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Program,
    Library,
    /// Arithmetic is unchecked in the run-time system, which implements the checked kind.
    System,
}

impl Unit {
    /// Drops the definitions that the entries do not reach.
    fn prune(&mut self) {
        let mut reached = vec![false; self.program.globals.len()];
        let mut pending = self.entries.clone();
        while let Some(global) = pending.pop() {
            if !std::mem::replace(&mut reached[global.0 as usize], true)
                && let Some(body) = self.program[global].definition.body()
            {
                body.walk(&mut |expr| {
                    if let ExprKind::Global(used) | ExprKind::SetGlobal(used, _) = expr.kind {
                        pending.push(used);
                    }
                });
            }
        }
        for (global, _) in self.program.globals.iter_mut().zip(reached).filter(|(_, is)| !is) {
            global.definition = Definition::Undefined;
        }
    }

    /// Lets `change` work on each procedure's body, with the rest of the unit at hand.
    fn rewrite_bodies(&mut self, mut change: impl FnMut(&mut Unit, &mut Expr)) {
        for global in self.program.global_ids() {
            if let Definition::Procedure(lambda) = &mut self.program[global].definition {
                let mut body = take(&mut lambda.body);
                change(self, &mut body);
                if let Definition::Procedure(lambda) = &mut self.program[global].definition {
                    *lambda.body = body;
                }
            }
        }
    }
}

fn unspecified() -> Expr {
    ExprKind::Constant(Datum::Unspecified).into()
}

fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, unspecified())
}

fn effect(value: impl Into<Expr>) -> Step {
    Step { variable: None, value: value.into() }
}

fn declaration(procedures: Vec<(LocalId, Lambda)>) -> Step {
    effect(ExprKind::Letrec(procedures, Box::new(unspecified())))
}

fn block(steps: Vec<Step>, result: Expr) -> Expr {
    if steps.is_empty() { result } else { ExprKind::Block(steps, Box::new(result)).into() }
}

fn thunk(body: Expr) -> Lambda {
    Lambda { parameters: Vec::new(), rest: None, body: Box::new(body) }
}

fn temporary(program: &mut Program, name: &str) -> LocalId {
    program.add_local(Local { name: Symbol::new(name), span: None, assigned: false })
}
