//! Arithmetic on constants. It is left behind where a place is dynamic only some of the time.

use scheme::Builtin::*;
use scheme::Datum::{self, Bool, Int};
use scheme::tree::{ExprKind, Program};

use super::{Action, Atom, Step};
use crate::operator::Operator;

pub fn constant_value(step: &Step) -> Option<Datum> {
    let Action::Operate(Operator::Builtin(builtin)) = step.action else { return None };
    match step.operands[..] {
        [Atom::Constant(ref operand)] if builtin == Not => {
            Some(Bool(matches!(operand, Bool(false))))
        }
        [Atom::Constant(Int(left)), Atom::Constant(Int(right))] => match builtin {
            Add => left.checked_add(right).map(Int),
            Subtract => left.checked_sub(right).map(Int),
            Multiply => left.checked_mul(right).map(Int),
            NumberEqual => Some(Bool(left == right)),
            Less => Some(Bool(left < right)),
            Greater => Some(Bool(left > right)),
            LessOrEqual => Some(Bool(left <= right)),
            GreaterOrEqual => Some(Bool(left >= right)),
            _ => None,
        },
        _ => None,
    }
}

/// Whoever writes `generalize` expects to see the operations on that value.
pub fn is_welcome(source: &Program) -> bool {
    let mut generalizes = false;
    for body in source.globals.iter().filter_map(|global| global.definition.body()) {
        body.walk(&mut |part| generalizes |= matches!(part.kind, ExprKind::Apply(Generalize, _)));
    }
    !generalizes
}
