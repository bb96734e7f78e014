//! The constants in a program's text that have parts, and so a size and an identity.

use scheme::Datum;
use scheme::tree::{ExprKind, Program};

/// Whether equal constants of this kind are the same object.
pub fn is_immediate(datum: &Datum) -> bool {
    !matches!(datum, Datum::Pair(_) | Datum::Vector(_) | Datum::Str(_))
}

pub fn structures(program: &Program) -> Vec<&Datum> {
    let mut found = Vec::new();
    for body in program.globals.iter().filter_map(|global| global.definition.body()) {
        body.walk(&mut |expression| match &expression.kind {
            ExprKind::Constant(datum) if !is_immediate(datum) => found.push(datum),
            _ => {}
        });
    }
    found
}
