//! Making left-to-right evaluation explicit, for Schemes that evaluate operands in another order.
//!
//! ```text
//! (list (read) (car x) 1)  =>  (let ((operand (read))) (list operand (car x) 1))
//! ```

use crate::tree::{Definition, Expr, ExprKind, Local, LocalId, Program, RecordOp, Step};
use crate::{Effect, Symbol};

/// How much it matters when an expression is evaluated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Timing {
    Free,
    /// It reads what may change, or fails a check. Two such may trade places.
    Sensitive,
    Acts,
}

pub(super) fn fix_operand_order(program: &mut Program) {
    let is_fixed = |global: &crate::tree::Global| {
        !global.assigned && !matches!(global.definition, Definition::Undefined)
    };
    let is_fixed = program.globals.iter().map(is_fixed).collect();
    let mut pass = Pass { locals: &mut program.locals, is_fixed };
    for body in program.globals.iter_mut().filter_map(|global| global.definition.body_mut()) {
        pass.order(body);
    }
}

struct Pass<'a> {
    locals: &'a mut Vec<Local>,
    /// By global, whether it always has the same value.
    is_fixed: Vec<bool>,
}

impl Pass<'_> {
    fn order(&mut self, expression: &mut Expr) -> Timing {
        let mut parts = Vec::new();
        expression.for_each_child_mut(|child| parts.push(self.order(child)));
        let own = match &expression.kind {
            ExprKind::Lambda(_) => return Timing::Free,
            ExprKind::Local(id) if self.locals[id.0 as usize].assigned => Timing::Sensitive,
            ExprKind::Global(id) if !self.is_fixed[id.0 as usize] => Timing::Sensitive,
            ExprKind::Apply(builtin, _) => match builtin.effect() {
                Effect::Total | Effect::Checked => Timing::Sensitive,
                _ => Timing::Acts,
            },
            ExprKind::Call(..)
            | ExprKind::SetLocal(..)
            | ExprKind::SetGlobal(..)
            | ExprKind::Record(RecordOp::Set(..), _) => Timing::Acts,
            ExprKind::Record(..) => Timing::Sensitive,
            _ => Timing::Free,
        };
        let is_call = matches!(expression.kind, ExprKind::Call(..) | ExprKind::Apply(..));
        if is_call && parts.contains(&Timing::Acts) {
            self.name_operands(expression, &parts);
        }
        parts.into_iter().fold(own, Timing::max)
    }

    /// Names every operand whose timing matters, but the last.
    fn name_operands(&mut self, call: &mut Expr, timings: &[Timing]) {
        let last = timings.iter().rposition(|&timing| timing != Timing::Free).unwrap_or(0);
        let mut timings = timings[..last].iter();
        let mut steps = Vec::new();
        call.for_each_child_mut(|operand| {
            if timings.next().is_some_and(|&timing| timing != Timing::Free) {
                let variable = LocalId(self.locals.len() as u32);
                self.locals.push(Local {
                    name: Symbol::new("operand"),
                    span: None,
                    assigned: false,
                });
                let value = std::mem::replace(operand, ExprKind::Local(variable).into());
                steps.push(Step { variable: Some(variable), value });
            }
        });
        if !steps.is_empty() {
            let inner = std::mem::replace(&mut call.kind, ExprKind::Constant(Default::default()));
            call.kind = ExprKind::Block(steps, Box::new(inner.into()));
        }
    }
}
