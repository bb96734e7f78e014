//! What a static test says about a variable in each arm. Without it, a number that may also have
//! been a closure could not be lifted after `number?` without making that closure dynamic.

use scheme::Builtin::*;
use scheme::Datum;

use super::solver::Solver;
use super::value::{ANY, FALSE, NULL, OTHER, PAIR, Value};
use crate::operator::Operator;
use crate::subject::{Shape, TermId, VariableId};
use crate::two_level::{Kind, Node};

impl Solver<'_> {
    /// Evaluates the arm that is taken when the test holds, or when it does not.
    pub fn arm(&mut self, test: &Node, holds: bool, arm: TermId) -> Node {
        let Some((variable, narrowed)) = self.implication(test, holds) else {
            return self.evaluate(arm);
        };
        let outside = self.frame.variables.insert(variable, narrowed);
        let arm = self.evaluate(arm);
        self.frame.variables.extend(outside.map(|value| (variable, value)));
        arm
    }

    fn implication(&self, test: &Node, holds: bool) -> Option<(VariableId, Value)> {
        let subject = test.parts.first().unwrap_or(test);
        if let Kind::Operator(Operator::Builtin(Not)) = test.kind {
            return self.implication(subject, !holds);
        }
        let (Kind::Variable(variable), value) = (&subject.kind, &subject.value) else {
            return None;
        };
        let only = |kinds| Value::plain(value.kinds & kinds);
        let without = |kinds| Value { kinds: value.kinds & (ANY ^ kinds), ..value.clone() };
        let by_shape = |shape| {
            let kinds = if shape == Shape::Pair { PAIR } else { 0 };
            let is_kept = |&site: &usize| (self.division.sites[site].shape == shape) == holds;
            let sites = value.sites.ones().filter(is_kept).collect();
            Value {
                sites,
                is_input: value.is_input,
                ..if holds { only(kinds) } else { without(kinds) }
            }
        };
        let narrowed = match (&test.kind, holds) {
            (Kind::Variable(_), true) => without(FALSE),
            (Kind::Variable(_), false) => only(FALSE),
            (Kind::Is(shape), _) => by_shape(*shape),
            (Kind::Operator(Operator::Builtin(builtin)), _) => match (builtin, holds) {
                (IsPair, _) => by_shape(Shape::Pair),
                (IsNull, true) => only(NULL),
                (IsNull, false) => without(NULL),
                (IsSymbol | IsInteger | IsNumber | IsChar | IsString | IsBoolean, true) => {
                    only(FALSE | OTHER)
                }
                (IsEq | IsEqv | IsEqual, true) => match &test.parts[1].kind {
                    Kind::Constant(Datum::Pair(_) | Datum::Vector(_)) => return None,
                    Kind::Constant(atom) => only(Value::of(atom).kinds),
                    _ => return None,
                },
                _ => return None,
            },
            _ => return None,
        };
        Some((*variable, narrowed))
    }
}
