//! What a copy of a procedure's body would cost, in rough numbers of machine instructions, and how
//! much the inliner is ready to pay.

use scheme::Effect;
use scheme::tree::{Expr, ExprKind, GlobalId, Lambda};

use crate::machine::Machine;

/// A few times the cost of the call itself.
pub const PROCEDURE_LIMIT: usize = 36;

/// For the library and the run-time system, which every executable carries.
pub const SHARED_LIMIT: usize = 18;

/// Operators are the instructions of residual programs, and their constant operands fold.
pub const OPERATOR_LIMIT: usize = 160;

/// For a recursive procedure that is inlined into itself.
pub const UNROLLING_LIMIT: usize = 60;

/// A procedure up to this size is tried with the symbols that it is given, which may shrink it.
pub const DISPATCH_LIMIT: usize = 600;

pub fn of(body: &Expr) -> usize {
    let mut total = 0;
    body.walk(&mut |expr| {
        total += match expr.kind {
            ExprKind::Constant(_) | ExprKind::Local(_) => 0,
            ExprKind::Block(ref steps, _) => steps.len() / 2,
            ExprKind::Call(..) | ExprKind::Letrec(..) => 6,
            ExprKind::Apply(builtin, _) if !builtin.is_primitive() => 6,
            ExprKind::Apply(builtin, _) if builtin.effect() != Effect::Total => 5,
            ExprKind::Record(..) => 5,
            _ => 1,
        };
        if let ExprKind::Call(_, operands)
        | ExprKind::Apply(_, operands)
        | ExprKind::Record(_, operands) = &expr.kind
        {
            total += operands.len().saturating_sub(2);
        }
    });
    total
}

/// A procedure that asks for its frame would get its caller's if it were inlined.
pub fn has_own_frame(lambda: &Lambda) -> bool {
    let mut found = false;
    lambda.body.walk(&mut |expr| {
        found |= matches!(expr.kind, ExprKind::Machine(index, _) if index == Machine::Frame as u32);
    });
    found
}

/// Whether the body of a small procedure is a loop.
pub fn calls_itself_last(procedure: GlobalId, body: &Expr) -> bool {
    match &body.kind {
        ExprKind::Call(callee, _) => matches!(callee.kind, ExprKind::Global(id) if id == procedure),
        ExprKind::If(parts) => parts[1..].iter().any(|arm| calls_itself_last(procedure, arm)),
        ExprKind::Block(_, result) => calls_itself_last(procedure, result),
        _ => false,
    }
}
