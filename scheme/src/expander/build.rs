//! Small pieces of core tree that several derived forms are made of.

use super::Expander;
use crate::tree::{Expr, ExprKind, LocalId, RecordOp, Step};
use crate::{Builtin, Datum, Span};

/// Builds the nodes that stand for the form at one position.
#[derive(Clone, Copy)]
pub(super) struct At(pub(super) Option<Span>);

impl At {
    pub(super) fn node(self, kind: ExprKind) -> Expr {
        Expr { kind, span: self.0 }
    }

    pub(super) fn constant(self, datum: Datum) -> Expr {
        self.node(ExprKind::Constant(datum))
    }

    pub(super) fn unspecified(self) -> Expr {
        self.constant(Datum::Unspecified)
    }

    pub(super) fn boolean(self, value: bool) -> Expr {
        self.constant(Datum::Bool(value))
    }

    pub(super) fn local(self, variable: LocalId) -> Expr {
        self.node(ExprKind::Local(variable))
    }

    pub(super) fn apply(self, builtin: Builtin, operands: impl Into<Vec<Expr>>) -> Expr {
        self.node(ExprKind::Apply(builtin, operands.into()))
    }

    pub(super) fn choose(self, test: Expr, consequent: Expr, alternative: Expr) -> Expr {
        self.node(ExprKind::If(Box::new([test, consequent, alternative])))
    }

    pub(super) fn block(self, mut steps: Vec<Step>, result: Expr) -> Expr {
        if steps.is_empty() {
            return result;
        }
        self.node(match result.kind {
            ExprKind::Block(more, result) => {
                steps.extend(more);
                ExprKind::Block(steps, result)
            }
            _ => ExprKind::Block(steps, Box::new(result)),
        })
    }

    pub(super) fn sequence(self, mut expressions: Vec<Expr>) -> Expr {
        let result = expressions.pop().unwrap_or_else(|| self.unspecified());
        self.block(expressions.into_iter().map(effect).collect(), result)
    }

    pub(super) fn all(self, tests: Vec<Expr>) -> Expr {
        let both = |rest, test| self.choose(test, rest, self.boolean(false));
        tests.into_iter().rev().reduce(both).unwrap_or_else(|| self.boolean(true))
    }

    /// The comparison that `case` makes, with the cheapest predicate that is right for the datum.
    pub(super) fn is_same(self, value: Expr, datum: Datum) -> Expr {
        let predicate = match datum {
            Datum::Symbol(_) | Datum::Bool(_) | Datum::Null => Builtin::IsEq,
            _ => Builtin::IsEqv,
        };
        self.apply(predicate, [value, self.constant(datum)])
    }
}

pub(super) fn effect(value: Expr) -> Step {
    Step { variable: None, value }
}

pub(super) fn binding(variable: LocalId, value: Expr) -> Step {
    Step { variable: Some(variable), value }
}

/// Whether the expression is plainly `#t` whenever it is true.
pub(crate) fn yields_boolean(expression: &Expr) -> bool {
    match &expression.kind {
        ExprKind::Apply(builtin, _) => {
            *builtin == Builtin::Not || builtin.name().ends_with(['?', '=', '<', '>'])
        }
        ExprKind::Record(RecordOp::Is(_), _) => true,
        _ => false,
    }
}

impl Expander {
    pub(super) fn at(&self, span: Span) -> At {
        At(self.place(span))
    }

    /// A variable that holds `value`, for tests between which nothing is assigned.
    pub(super) fn hold(&mut self, value: Expr, name: &str) -> (Vec<Step>, LocalId) {
        if let ExprKind::Local(variable) = value.kind {
            return (Vec::new(), variable);
        }
        let variable = self.temporary(name);
        (vec![binding(variable, value)], variable)
    }

    /// `(or first second)`
    pub(super) fn either(&mut self, at: At, first: Expr, second: Expr) -> Expr {
        if yields_boolean(&first) {
            return at.choose(first, at.boolean(true), second);
        }
        let (steps, value) = self.hold(first, "value");
        at.block(steps, at.choose(at.local(value), at.local(value), second))
    }

    pub(super) fn any(&mut self, at: At, tests: Vec<Expr>) -> Expr {
        let either = |rest, test| self.either(at, test, rest);
        tests.into_iter().rev().reduce(either).unwrap_or_else(|| at.boolean(false))
    }
}
