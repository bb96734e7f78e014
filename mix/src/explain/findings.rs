//! What a division says about each variable and expression of the source, over all variants.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use rustc_hash::FxHashMap;
use scheme::{Builtin, Span};

use super::marks::Marks;
use crate::analysis::cause::{Cause, Reason};
use crate::analysis::value::Value;
use crate::operator::Operator;
use crate::staging::Staging;
use crate::subject::{Form, Shape, Subject, VariableId};
use crate::two_level::{Division, Kind, Node, VariantId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Time {
    /// No value arrives.
    Never,
    Static,
    /// A static structure or closure with dynamic parts.
    Partial,
    Dynamic,
}

impl Time {
    /// With the shortest cause of what is dynamic in it.
    pub fn of<'a>(value: &'a Value, division: &'a Division) -> (Time, Option<&'a Cause>) {
        match (&value.cause, division.cause_inside([value])) {
            (Some(cause), _) => (Time::Dynamic, Some(cause)),
            (None, Some(cause)) => (Time::Partial, Some(cause)),
            (None, None) if value.is_nothing() => (Time::Never, None),
            (None, None) => (Time::Static, None),
        }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Time::Never => "never",
            Time::Static => "static",
            Time::Partial => "partial",
            Time::Dynamic => "dynamic",
        })
    }
}

/// The binding times of one thing, each with its shortest cause.
#[derive(Default)]
pub struct Times(pub BTreeMap<Time, Option<Cause>>);

impl Times {
    fn add(&mut self, (time, cause): (Time, Option<&Cause>)) {
        let known = self.0.entry(time).or_insert(cause.cloned());
        if cause.map(Cause::length) < known.as_ref().map(Cause::length) {
            *known = cause.cloned();
        }
    }

    pub fn has(&self, time: Time) -> bool {
        self.0.contains_key(&time)
    }
}

#[derive(Default)]
pub struct Findings {
    /// By the span of an expression, of a variable's binding, or of a procedure for its result.
    pub times: BTreeMap<Span, Times>,
    /// The analysis starts a new chain at a residual global and at a generalized value. This is
    /// what came before, by the span of that chain's first link.
    pub origins: BTreeMap<Span, Cause>,
    pub operators: BTreeMap<Span, Operator>,
    /// Where a dynamic key picks from static data, and why the key is dynamic.
    pub lookups: BTreeMap<Span, Cause>,
}

impl Findings {
    pub fn new(
        staging: &Staging,
        division: &Division,
        marks: &FxHashMap<VariantId, Marks>,
        cps: bool,
    ) -> Findings {
        let (subject, mut findings) = (&staging.subject, Findings::default());
        let mut cells = BTreeSet::new();
        division.walk(|_, node| {
            findings.read(staging, division, node);
            cells.extend(subject[node.term].span.filter(|_| makes_cell(subject, node)));
        });
        for id in &division.live {
            let variant = &division.variants[*id];
            let procedure = &subject[variant.procedure];
            for (variable, value) in &variant.parameters[procedure.captures.len()..] {
                // An assigned parameter is whatever its cell holds.
                let span = subject[*variable].span.filter(|span| !cells.contains(span));
                findings.add(span, Time::of(value, division));
            }
            let name = procedure.span.filter(|span| !cps && !span.text().starts_with(['(', '[']));
            findings.add(name, Time::of(&variant.result, division));
            for (span, mark) in marks[id].iter().filter(|(span, _)| !cells.contains(span)) {
                let time = if mark.cause.is_some() { Time::Dynamic } else { Time::Static };
                findings.add(Some(*span), (time, mark.cause.as_ref()));
            }
        }
        findings
    }

    fn add(&mut self, span: Option<Span>, time: (Time, Option<&Cause>)) {
        if let Some(span) = span {
            self.times.entry(span).or_default().add(time);
        }
    }

    fn read(&mut self, staging: &Staging, division: &Division, node: &Node) {
        let subject = &staging.subject;
        match &node.kind {
            Kind::Block(variables) => {
                for (variable, step) in variables.iter().zip(&node.parts) {
                    let Some(variable) = variable.map(|id| &subject[id]) else { continue };
                    let value = match (&step.kind, makes_cell(subject, step)) {
                        (Kind::Construct(site), true) => division.sites[*site].fields[0].clone(),
                        (_, true) => step.value.clone(),
                        _ => {
                            let span = subject[step.term].span.or(variable.span);
                            step.value.after(span, Reason::Bound(variable.name))
                        }
                    };
                    self.add(variable.span, Time::of(&value, division));
                }
            }
            Kind::Point(variables) => self.read_point(subject, variables, node),
            Kind::DynamicOperator(operator) => self.read_operator(staging, *operator, node),
            _ => {}
        }
    }

    fn read_point(&mut self, subject: &Subject, variables: &[VariableId], point: &Node) {
        if let (Kind::DynamicIf, Some(span)) = (&point.parts[0].kind, subject[point.term].span) {
            self.origins.extend(point.parts[0].parts[0].value.cause.clone().map(|it| (span, it)));
        }
        for (&variable, argument) in variables.iter().zip(point.point_arguments()) {
            if let Kind::Lift(generalized) = &argument.kind {
                self.add(subject[variable].span, (Time::Dynamic, generalized.as_ref()));
            }
        }
    }

    fn read_operator(&mut self, staging: &Staging, operator: Operator, node: &Node) {
        let span = staging.subject[node.term].span;
        if let Operator::Read(id) | Operator::Write(id) = operator {
            let origin = staging.dynamic_globals.get(&id);
            self.origins.extend(span.zip(origin.cloned()));
            self.add(
                staging.source[id].span,
                (Time::Dynamic, origin.or(node.value.cause.as_ref())),
            );
        }
        let Some(span) = span else { return };
        self.operators.insert(span, operator);
        if let Some((data, key)) = lookup_operands(operator, &node.parts)
            && matches!(data.kind, Kind::Lift(_))
            && !matches!(key.kind, Kind::Lift(_))
        {
            self.lookups.extend(key.value.cause.clone().map(|cause| (span, cause)));
        }
    }
}

/// Whether it makes the cell of an assigned variable, whose name is then its span.
fn makes_cell(subject: &Subject, node: &Node) -> bool {
    let term = &subject[node.term];
    matches!(term.form, Form::Construct(Shape::Cell, _))
        && term.span.is_some_and(|span| !span.text().starts_with(['(', '[']))
}

/// The data and the key.
fn lookup_operands(operator: Operator, operands: &[Node]) -> Option<(&Node, &Node)> {
    use Builtin::*;
    match (operator, operands) {
        (Operator::Builtin(ListRef | ListTail | VectorRef | StringRef), [data, key])
        | (Operator::Builtin(Assq | Assv | Assoc | Memq | Memv | Member), [key, data]) => {
            Some((data, key))
        }
        _ => None,
    }
}
