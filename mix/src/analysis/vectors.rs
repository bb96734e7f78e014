//! Vectors that are mutated, or that hold more than plain data. One field stands for all items.
//!
//! A mutated vector may be large, so no point copies one. It stays static only as a table that is
//! filled with static values beforehand, or if no point reaches it.

use scheme::Builtin::{self, *};
use scheme::Datum;

use super::cause::Cause;
use super::data::residual;
use super::solver::{Solver, Staged, cause_among, coerce, constant, node};
use super::value::{ANY, OTHER, PAIR, Value};
use crate::heap::Usage;
use crate::operator::Operator;
use crate::subject::{Shape, Stage, TermId};
use crate::two_level::{Kind, Node};

impl Solver<'_> {
    pub fn vector_operation(
        &mut self,
        term: TermId,
        builtin: Builtin,
        usage: Usage,
        stage: Stage,
        parts: &[TermId],
    ) -> Staged {
        let operands = self.operands(term, parts)?;
        let is_plain = operands.iter().all(|operand| self.division.is_plain(&operand.value));
        let has_sites =
            |vector: &Node| !self.division.sites_of(&vector.value, Shape::Vector).is_empty();
        let stays_static = match builtin {
            Vector => usage.mutated || !is_plain,
            MakeVector => (usage.mutated || !is_plain) && operands[0].value.is_static(),
            ListToVector => {
                (usage.mutated || !is_plain) && self.items_of(&operands[0].value).is_some()
            }
            _ => {
                has_sites(&operands[0]) && cause_among(&operands[..operands.len().min(2)]).is_none()
            }
        };
        Ok(match builtin {
            _ if !stays_static => self.operate(term, Operator::Builtin(builtin), stage, operands),
            Vector | MakeVector | ListToVector => self.make_vector(term, builtin, usage, operands),
            VectorRef => self.item(term, operands),
            VectorSet => self.set_item(term, operands),
            _ => node(Kind::Vector(builtin, None), operands, term, Value::plain(ANY & !PAIR)),
        })
    }

    /// What a list holds, static and dynamic, if its spine is static.
    fn items_of(&self, list: &Value) -> Option<(Value, Option<Cause>)> {
        let spine = self.spine(list);
        spine.is_static().then(|| self.field(&spine, Shape::Pair, 0))
    }

    fn make_vector(
        &mut self,
        term: TermId,
        builtin: Builtin,
        usage: Usage,
        mut operands: Vec<Node>,
    ) -> Node {
        let context = self.context();
        if let Some(cause) = self.decisions.objects.get(&(term, context)) {
            return residual(term, Operator::Builtin(builtin), operands, cause.clone());
        }
        let site = self.site((term, self.frame.variant), context, Shape::Vector, usage, 1);
        if builtin == ListToVector {
            let (items, cause) = self.items_of(&operands[0].value).expect("the spine is static");
            // Each item would need a lift of its own.
            let cause = cause.or(self.division.sites[site].fields[0].cause.clone());
            if let Some(cause) = cause {
                self.decisions.raise_object(&self.division.sites[site], cause.clone());
                self.changed = true;
                return residual(term, Operator::Builtin(builtin), operands, cause);
            }
            self.store(term, site, 0, &items);
        } else {
            if builtin == MakeVector && operands.len() == 1 {
                operands.push(constant(Datum::Int(0), term));
            }
            let items = operands.split_off(usize::from(builtin == MakeVector));
            items.iter().for_each(|item| self.store(term, site, 0, &item.value));
            let place = &self.division.sites[site].fields[0];
            operands.extend(items.into_iter().map(|item| coerce(item, place)));
        }
        node(Kind::Vector(builtin, Some(site)), operands, term, Value::object(site))
    }

    fn item(&mut self, term: TermId, operands: Vec<Node>) -> Node {
        let (mut value, cause) = self.field(&operands[0].value, Shape::Vector, 0);
        if operands[0].value.kinds & OTHER != 0 {
            value.join(&Value::plain(ANY));
        }
        self.fetch(Kind::Vector(VectorRef, None), operands, term, (value, cause))
    }

    fn set_item(&mut self, term: TermId, mut operands: Vec<Node>) -> Node {
        self.division.mutates_constants |= operands[0].value.kinds & OTHER != 0;
        let sites = self.division.mutable_sites(&operands[0].value, Shape::Vector);
        let item = self.store_in_all(term, &sites, 0, operands.remove(2));
        operands.push(item);
        node(Kind::Vector(VectorSet, None), operands, term, Value::plain(OTHER))
    }
}
