//! When an operator is performed while specializing.

use scheme::Builtin::{self, *};
use scheme::{Datum, Effect};

use super::cause::{Cause, Reason};
use super::data::residual;
use super::solver::{Solver, Staged, cause_among, node};
use super::value::{ANY, FALSE, NULL, PAIR, Value};
use crate::operator::Operator;
use crate::subject::{Shape, Stage, TermId};
use crate::two_level::{Kind, Node};

const NOT_PLAIN: &str = "this operator needs plain data, and gets a closure, a record or a cell";
const PARTIAL: &str = "this operator needs plain data, and gets something that holds that value";

impl Solver<'_> {
    pub fn operate(
        &mut self,
        term: TermId,
        operator: Operator,
        stage: Stage,
        operands: Vec<Node>,
    ) -> Node {
        let stated = |reason| Cause::new(self.span(term), Reason::Stated(reason));
        match stage {
            Stage::Abort => node(Kind::Abort(operator), operands, term, Value::default()),
            Stage::Residual(reason) => {
                let cause = stated(reason);
                if let Operator::Builtin(builtin) = operator {
                    self.division.mutates_constants |=
                        builtin.effect() == Effect::Mutates && operands[0].value.is_static();
                }
                residual(term, operator, operands, cause)
            }
            Stage::Transparent if cause_among(&operands).is_some() => {
                self.on_dynamic(term, operator, operands)
            }
            Stage::Transparent if !self.can_perform(operator, &operands) => {
                let part = self.division.cause_inside(operands.iter().map(|each| &each.value));
                let cause = part.map(|part| part.then(self.span(term), Reason::Stated(PARTIAL)));
                residual(term, operator, operands, cause.unwrap_or_else(|| stated(NOT_PLAIN)))
            }
            Stage::Transparent => {
                let value = static_result(operator, &operands);
                node(Kind::Operator(operator), operands, term, value)
            }
        }
    }

    /// An operation with a dynamic operand.
    pub fn on_dynamic(&self, term: TermId, operator: Operator, operands: Vec<Node>) -> Node {
        let cause = cause_among(&operands).expect("an operand is dynamic");
        let cause = match self.span(term) {
            Some(span) => cause.then(Some(span), Reason::Operand),
            None => cause.clone(),
        };
        residual(term, operator, operands, cause)
    }

    /// An object is a record of the specializer's, which most built-ins treat just as they would
    /// the real thing: they tell it from others, or refuse it.
    fn can_perform(&self, operator: Operator, operands: &[Node]) -> bool {
        let has_vectors = operands
            .iter()
            .any(|each| !self.division.sites_of(&each.value, Shape::Vector).is_empty());
        let is_atom = |operand: &Node| match &operand.kind {
            Kind::Constant(datum) => !matches!(datum, Datum::Pair(_) | Datum::Vector(_)),
            _ => !has_vectors && !operand.value.may_be_besides(ANY & !PAIR),
        };
        operands.iter().all(|operand| self.division.is_plain(&operand.value))
            || match operator {
                Operator::Builtin(IsEqual) => operands.iter().any(is_atom),
                Operator::Builtin(
                    Vector | MakeVector | ListToVector | ListToString | RecordName,
                ) => false,
                Operator::Builtin(VectorToList | VectorCopy | VectorAppend | VectorToString) => {
                    !has_vectors
                }
                Operator::Builtin(_) => true,
                _ => false,
            }
    }

    pub fn either(
        &mut self,
        term: TermId,
        builtin: Builtin,
        stage: Stage,
        parts: &[TermId],
    ) -> Staged {
        let (parts, unfolded) = parts.split_at(parts.len() - 1);
        let operands = self.operands(term, parts)?;
        let examined = match builtin {
            Append => &operands[..operands.len().saturating_sub(1)],
            MakeList => &operands[..1],
            ListSet => &operands[..2],
            _ => &operands[..],
        };
        let operator = Operator::Builtin(builtin);
        if cause_among(examined).is_some() {
            return Ok(self.operate(term, operator, stage, operands));
        }
        if let IsList | Length | Reverse = builtin
            && let Some(cause) = self.spine(&operands[0].value).cause
        {
            return Ok(residual(
                term,
                operator,
                operands,
                cause.then(self.span(term), Reason::Operand),
            ));
        }
        // A new list is usually a store, whose items can become dynamic only if it has sites.
        let is_plain = operands.iter().all(|operand| self.division.is_plain(&operand.value));
        if is_plain && stage == Stage::Transparent && builtin != MakeList {
            return Ok(node(Kind::Operator(operator), operands, term, Value::plain(ANY)));
        }
        Ok(self.evaluate(unfolded[0]))
    }
}

fn static_result(operator: Operator, operands: &[Node]) -> Value {
    let is = |kind| {
        Value::boolean(operands[0].value.kinds & kind != 0, operands[0].value.may_be_besides(kind))
    };
    match operator {
        Operator::Builtin(Not) => is(FALSE),
        Operator::Builtin(IsNull) => is(NULL),
        Operator::Builtin(ListToVector | VectorToList | StringToList) => {
            Value { is_input: operands[0].value.is_input, ..Value::plain(ANY) }
        }
        Operator::Builtin(VectorRef) => Value::plain(ANY),
        Operator::Builtin(_) => Value::plain(ANY & !PAIR & !NULL),
        _ => Value::plain(ANY),
    }
}
