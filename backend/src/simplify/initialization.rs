//! Finds the global variables that may be used before they have a value. Reads of the others need
//! no check.
//!
//! The program is walked in the order in which it runs, entering each procedure where it is first
//! mentioned. Only an assignment that is sure to have happened by then counts, so whatever holds
//! at that first mention holds at all later ones.

use rustc_hash::FxHashSet;
use scheme::tree::{Definition, Expr, ExprKind, GlobalId, Program};

pub fn used_early(program: &Program, entries: &[GlobalId]) -> FxHashSet<GlobalId> {
    let known = vec![false; program.globals.len()];
    let mut walk = Walk { program, known, early: FxHashSet::default() };
    for global in program.global_ids() {
        if let Definition::Value(value) = &program[global].definition {
            walk.expression(value, true);
            walk.known[global.0 as usize] = true;
        }
    }
    entries.iter().for_each(|&entry| walk.mention(entry, entries.len() == 1));
    walk.early
}

struct Walk<'a> {
    program: &'a Program,
    /// For a variable, whether it has a value; for a procedure, whether it has been entered.
    known: Vec<bool>,
    early: FxHashSet<GlobalId>,
}

impl Walk<'_> {
    fn expression(&mut self, expr: &Expr, surely_runs: bool) {
        scheme::deep(|| match &expr.kind {
            ExprKind::Global(global) => self.mention(*global, false),
            ExprKind::SetGlobal(global, value) => {
                self.expression(value, surely_runs);
                match self.program[*global].definition {
                    Definition::Undefined => self.known[global.0 as usize] |= surely_runs,
                    // The definition would undo this assignment, so it cannot be made in advance.
                    _ => self.mention(*global, false),
                }
            }
            ExprKind::Call(callee, operands) if let Some(global) = self.procedure(callee) => {
                operands.iter().for_each(|operand| self.expression(operand, surely_runs));
                self.mention(global, surely_runs);
            }
            ExprKind::If(parts) => {
                self.expression(&parts[0], surely_runs);
                parts[1..].iter().for_each(|arm| self.expression(arm, false));
            }
            ExprKind::Lambda(lambda) => self.expression(&lambda.body, false),
            ExprKind::Letrec(procedures, body) => {
                procedures.iter().for_each(|(_, lambda)| self.expression(&lambda.body, false));
                self.expression(body, surely_runs);
            }
            _ => expr.for_each_child(|child| self.expression(child, surely_runs)),
        });
    }

    fn procedure(&self, callee: &Expr) -> Option<GlobalId> {
        let ExprKind::Global(global) = callee.kind else { return None };
        let definition = &self.program[global].definition;
        matches!(definition, Definition::Procedure(_) | Definition::Operator(..)).then_some(global)
    }

    fn mention(&mut self, global: GlobalId, surely_runs: bool) {
        if self.known[global.0 as usize] {
            return;
        }
        match &self.program[global].definition {
            Definition::Procedure(lambda) | Definition::Operator(_, lambda) => {
                self.known[global.0 as usize] = true;
                self.expression(&lambda.body, surely_runs);
            }
            Definition::Value(_) | Definition::Undefined => drop(self.early.insert(global)),
            Definition::Record(_) => {}
        }
    }
}
