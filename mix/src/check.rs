//! Verifies that a two-level program is well-annotated, in the sense of Gomard and Jones, "A
//! Partial Evaluator for the Untyped Lambda-Calculus": no static form gets code, and no dynamic
//! form gets anything else. It works each node's time out again from the nodes below it.

use rustc_hash::FxHashMap;
use scheme::{Builtin, Diagnostic, deep};

use crate::analysis::value::Value;
use crate::subject::{Shape, Subject, TermId, VariableId};
use crate::two_level::{Division, Kind, Node};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Time {
    Static,
    Dynamic,
    /// It never returns, and so fits anywhere.
    Never,
}

use Time::{Dynamic, Never, Static};

fn time_of(value: &Value) -> Time {
    match (value.is_dynamic(), value.is_nothing()) {
        (true, _) => Dynamic,
        (_, true) => Never,
        _ => Static,
    }
}

struct Checker<'a> {
    division: &'a Division,
    variables: FxHashMap<VariableId, Time>,
}

pub fn check(subject: &Subject, division: &Division) -> Result<(), Diagnostic> {
    for variant in division.live.iter().map(|&id| &division.variants[id]) {
        let variables =
            variant.parameters.iter().map(|(id, value)| (*id, time_of(value))).collect();
        let mut checker = Checker { division, variables };
        checker.require(&variant.body, time_of(&variant.result)).map_err(|term| {
            let title = subject[variant.procedure].title;
            let message = format!("internal error: `{title}` is not well-annotated");
            Diagnostic::error(subject[term].span, message)
        })?;
    }
    Ok(())
}

impl Checker<'_> {
    fn require(&mut self, node: &Node, wanted: Time) -> Result<Time, TermId> {
        let found = deep(|| self.time(node))?;
        if found == wanted || found == Never || wanted == Never {
            Ok(wanted)
        } else {
            Err(node.term)
        }
    }

    fn require_all(&mut self, nodes: &[Node], wanted: Time) -> Result<Time, TermId> {
        nodes.iter().try_fold(wanted, |_, node| self.require(node, wanted))
    }

    fn require_each<'v>(
        &mut self,
        nodes: &[Node],
        places: impl Iterator<Item = &'v Value>,
    ) -> Result<(), TermId> {
        nodes
            .iter()
            .zip(places)
            .try_for_each(|(node, place)| self.require(node, time_of(place)).map(drop))
    }

    fn require_stored(
        &mut self,
        object: &Node,
        shape: Option<Shape>,
        field: usize,
        content: &Node,
    ) -> Result<Time, TermId> {
        let sites = object.value.sites.ones().map(|site| &self.division.sites[site]);
        for site in
            sites.filter(|site| site.usage.mutated && shape.is_none_or(|shape| site.shape == shape))
        {
            self.require(content, time_of(&site.fields[field]))?;
        }
        self.require(object, Static)
    }

    fn time(&mut self, node: &Node) -> Result<Time, TermId> {
        let (parts, division) = (&node.parts[..], self.division);
        match &node.kind {
            Kind::Constant(_) => Ok(Static),
            Kind::Variable(_) if node.value.is_nothing() => Ok(Never),
            Kind::Variable(variable) => self.variables.get(variable).copied().ok_or(node.term),
            // Such as the car of what is known to be no pair.
            Kind::Operator(_) if node.value.is_nothing() => {
                self.require_all(parts, Static).map(|_| Never)
            }
            Kind::Operator(_) | Kind::Expect(..) | Kind::Is(_) => self.require_all(parts, Static),
            Kind::DynamicOperator(_) | Kind::DynamicIf | Kind::DynamicCall => {
                self.require_all(parts, Dynamic)
            }
            Kind::Abort(_) => self.require_all(parts, Never),
            Kind::Field(_) => self.require_all(parts, Static).map(|_| time_of(&node.value)),
            Kind::If | Kind::Dispatch(_) => {
                self.require(&parts[0], Static)?;
                self.require_all(&parts[1..], time_of(&node.value))
            }
            Kind::Name => self.require(&parts[0], Static).and(self.require(&parts[1], Dynamic)),
            Kind::Block(variables) => {
                for (variable, step) in variables.iter().zip(parts) {
                    let time = self.require(step, time_of(&step.value))?;
                    self.variables.extend(variable.map(|variable| (variable, time)));
                }
                self.require(&parts[variables.len()], time_of(&node.value))
            }
            Kind::Call(callee) => {
                let callee = &division.variants[*callee];
                self.require_each(parts, callee.parameters.iter().map(|(_, value)| value))?;
                Ok(time_of(&callee.result))
            }
            Kind::Construct(site) => {
                self.require_each(parts, division.sites[*site].fields.iter()).map(|_| Static)
            }
            Kind::SetField(field, check) => {
                let shape = check.map(|(shape, _)| shape);
                self.require_stored(&parts[0], shape, *field as usize, &parts[1])
            }
            Kind::Vector(Builtin::VectorSet, _) => {
                self.require(&parts[1], Static)?;
                self.require_stored(&parts[0], Some(Shape::Vector), 0, &parts[2])
            }
            Kind::Vector(builtin @ (Builtin::Vector | Builtin::MakeVector), Some(site)) => {
                let (size, items) = parts.split_at(usize::from(*builtin == Builtin::MakeVector));
                self.require_all(items, time_of(&division.sites[*site].fields[0]))?;
                self.require_all(size, Static)
            }
            Kind::Vector(..) => self.require_all(parts, Static).map(|_| time_of(&node.value)),
            Kind::Lift(_) => {
                let sites = division
                    .reachable([&parts[0].value])
                    .into_iter()
                    .map(|site| &division.sites[site]);
                let mut stuck =
                    sites.filter(|site| site.shape == Shape::Procedure || site.has_identity());
                stuck.next().map_or(Ok(()), |_| Err(node.term))?;
                self.require(&parts[0], Static).map(|_| Dynamic)
            }
            Kind::DynamicLambda(parameters, _) => {
                self.variables.extend(parameters.iter().map(|&parameter| (parameter, Dynamic)));
                self.require_all(parts, Dynamic)
            }
            Kind::Point(parameters) => {
                let mut variables = FxHashMap::default();
                for (&parameter, argument) in parameters.iter().zip(node.point_arguments()) {
                    variables.insert(parameter, self.require(argument, time_of(&argument.value))?);
                }
                Checker { division, variables }.require(&parts[0], Dynamic)
            }
        }
    }
}
