//! What a program mentions, and how often.

use std::collections::BTreeSet;

use crate::Builtin;
use crate::tree::{Definition, Expr, ExprKind, Lambda, LocalId, Program, RecordOp};

pub(super) struct Usage {
    /// By local, how often it is read or assigned.
    pub(super) mentions: Vec<u32>,
    /// By local, whether it is a procedure that a named `let` can define.
    pub(super) is_loop: Vec<bool>,
    pub(super) is_global_used: Vec<bool>,
    /// By global, whether an operator assigns it, which declares it.
    pub(super) is_declared: Vec<bool>,
    pub(super) builtins: BTreeSet<Builtin>,
    pub(super) records: BTreeSet<RecordOp>,
}

/// The parts of a `Letrec` that does nothing but call its one procedure.
pub(super) fn loop_parts(expression: &Expr) -> Option<(LocalId, &Lambda, &[Expr])> {
    if let ExprKind::Letrec(procedures, body) = &expression.kind
        && let [(name, lambda @ Lambda { rest: None, .. })] = &procedures[..]
        && let ExprKind::Call(callee, starts) = &body.kind
        && matches!(callee.kind, ExprKind::Local(called) if called == *name)
        && starts.len() == lambda.parameters.len()
    {
        return Some((*name, lambda, starts));
    }
    None
}

impl Usage {
    pub(super) fn of(program: &Program) -> Usage {
        let mut usage = Usage {
            mentions: vec![0; program.locals.len()],
            is_loop: vec![false; program.locals.len()],
            is_global_used: vec![false; program.globals.len()],
            is_declared: vec![false; program.globals.len()],
            builtins: BTreeSet::new(),
            records: BTreeSet::new(),
        };
        for global in &program.globals {
            if let Definition::Record(operation) = global.definition {
                usage.records.insert(operation);
            } else if let Some(body) = global.definition.body() {
                usage.count(body, matches!(global.definition, Definition::Operator(..)));
            }
        }
        usage
    }

    fn count(&mut self, expression: &Expr, is_in_operator: bool) {
        if let Some((name, lambda, starts)) = loop_parts(expression) {
            return crate::deep(|| {
                starts.iter().for_each(|start| self.count(start, is_in_operator));
                self.is_loop[name.0 as usize] = self.mentions[name.0 as usize] == 0;
                self.count(&lambda.body, is_in_operator);
            });
        }
        match expression.kind {
            ExprKind::Local(id) | ExprKind::SetLocal(id, _) => self.mentions[id.0 as usize] += 1,
            ExprKind::Global(id) => self.is_global_used[id.0 as usize] = true,
            ExprKind::SetGlobal(id, _) => {
                self.is_global_used[id.0 as usize] = true;
                self.is_declared[id.0 as usize] |= is_in_operator;
            }
            ExprKind::Builtin(builtin) | ExprKind::Apply(builtin, _) => {
                self.builtins.insert(builtin);
            }
            ExprKind::Record(operation, _) => {
                self.records.insert(operation);
            }
            _ => {}
        }
        expression.for_each_child(|child| self.count(child, is_in_operator));
    }
}
