//! Computes the calls of built-in procedures that constant operands decide and that cannot fail.
//! An inlined operator often works out a location, or chooses what to do, in this way.

use scheme::tree::{Expr, ExprKind};
use scheme::{Builtin, Datum};

use crate::statics::immediate;

pub fn fold(builtin: Builtin, operands: &[Expr]) -> Option<Datum> {
    match operands {
        [only] => unary(builtin, constant(only)?),
        [left, right] => binary(builtin, constant(left)?, constant(right)?),
        _ => None,
    }
}

pub fn constant(expr: &Expr) -> Option<&Datum> {
    match &expr.kind {
        ExprKind::Constant(datum) => Some(datum),
        _ => None,
    }
}

fn unary(builtin: Builtin, operand: &Datum) -> Option<Datum> {
    Some(Datum::Bool(match builtin {
        Builtin::Not => matches!(operand, Datum::Bool(false)),
        Builtin::IsNull => matches!(operand, Datum::Null),
        Builtin::IsPair => matches!(operand, Datum::Pair(_)),
        Builtin::IsSymbol => matches!(operand, Datum::Symbol(_)),
        Builtin::IsInteger | Builtin::IsNumber => matches!(operand, Datum::Int(_) | Datum::Big(_)),
        _ => return None,
    }))
}

fn binary(builtin: Builtin, left: &Datum, right: &Datum) -> Option<Datum> {
    let is_unique = |datum| immediate(datum).is_some() || matches!(datum, Datum::Symbol(_));
    if matches!(builtin, Builtin::IsEq | Builtin::IsEqv | Builtin::IsEqual) {
        return (is_unique(left) || is_unique(right)).then(|| Datum::Bool(left == right));
    }
    let (&Datum::Int(left), &Datum::Int(right)) = (left, right) else { return None };
    Some(match builtin {
        Builtin::Add => Datum::Int(left.checked_add(right)?),
        Builtin::Subtract => Datum::Int(left.checked_sub(right)?),
        Builtin::Multiply => Datum::Int(left.checked_mul(right)?),
        Builtin::Quotient => Datum::Int(left.checked_div(right)?),
        Builtin::Remainder => Datum::Int(left.checked_rem(right)?),
        Builtin::NumberEqual => Datum::Bool(left == right),
        Builtin::Less => Datum::Bool(left < right),
        Builtin::Greater => Datum::Bool(left > right),
        Builtin::LessOrEqual => Datum::Bool(left <= right),
        Builtin::GreaterOrEqual => Datum::Bool(left >= right),
        _ => return None,
    })
}
