//! What a variant's two-level body says about each stretch of the source text.
//!
//! A derived form such as `and` expands to several nodes with one span, and they share one mark.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use scheme::{Span, deep};

use crate::analysis::cause::{Cause, Reason};
use crate::subject::{Form, Subject, VariableId};
use crate::two_level::{Division, Kind, Node, VariantId};

pub type Marks = BTreeMap<Span, Mark>;

#[derive(Clone, Default)]
pub struct Mark {
    /// Whether the form itself goes into the residual program.
    pub is_residual: bool,
    pub is_lifted: bool,
    pub is_point: bool,
    /// Why its value is dynamic.
    pub cause: Option<Cause>,
}

impl Mark {
    /// For a form that continuation-passing style has spread over several procedures.
    pub fn merge(&mut self, other: &Mark) {
        self.is_residual |= other.is_residual;
        self.is_point |= other.is_point;
        self.cause = self.cause.take().or(other.cause.clone());
        self.is_lifted = (self.is_lifted || other.is_lifted) && self.cause.is_none();
    }
}

/// Marks are equal if they look alike.
impl PartialEq for Mark {
    fn eq(&self, other: &Mark) -> bool {
        let look = |it: &Mark| (it.is_residual, it.is_lifted, it.is_point, it.cause.is_some());
        look(self) == look(other)
    }
}

struct Marker<'a> {
    subject: &'a Subject,
    division: &'a Division,
    cps: bool,
    /// The expression that each temporary stands for.
    temporaries: FxHashMap<VariableId, Span>,
    marks: Marks,
}

pub fn of_variants(
    subject: &Subject,
    division: &Division,
    cps: bool,
) -> FxHashMap<VariantId, Marks> {
    let (temporaries, marks) = Default::default();
    let mut marker = Marker { subject, division, cps, temporaries, marks };
    let mark = |&id: &VariantId| {
        marker.visit(&division.variants[id].body);
        (id, std::mem::take(&mut marker.marks))
    };
    division.live.iter().map(mark).collect()
}

/// A block has no span of its own, so its result stands for it.
pub fn span_of(subject: &Subject, mut node: &Node) -> Option<Span> {
    loop {
        node = match (subject[node.term].span, &node.kind) {
            (None, Kind::Block(_)) => node.parts.last()?,
            (None, Kind::Point(_) | Kind::Lift(_)) => &node.parts[0],
            (span, _) => return span,
        };
    }
}

impl Marker<'_> {
    fn visit(&mut self, node: &Node) {
        let parts = match &node.kind {
            // The rest is the analysis's own: arguments, and an arm for each closure.
            Kind::Point(_) => &node.parts[..1],
            Kind::Dispatch(_) => {
                let arguments =
                    node.parts[1..].iter().filter(|arm| matches!(arm.kind, Kind::Call(_)));
                arguments.flat_map(|call| &call.parts).for_each(|argument| self.visit(argument));
                &node.parts[..1]
            }
            Kind::Block(variables) => {
                self.name_temporaries(variables, &node.parts);
                &node.parts
            }
            _ => &node.parts,
        };
        deep(|| parts.iter().for_each(|part| self.visit(part)));
        match node.kind {
            // A field that is code in some objects is lifted for the sake of the others.
            Kind::Lift(Some(ref cause)) if self.is_fetch(node, cause) => self.mark(node),
            Kind::Lift(_) => self.lift(&node.parts[0]),
            _ => self.mark(node),
        }
    }

    fn name_temporaries(&mut self, variables: &[Option<VariableId>], values: &[Node]) {
        for (variable, value) in variables.iter().zip(values) {
            if let Some(variable) = variable.filter(|&it| self.subject[it].span.is_none()) {
                self.temporaries.extend(span_of(self.subject, value).map(|span| (variable, span)));
            }
        }
    }

    /// A form's parts are marked before it, so what is said of its value comes last.
    fn mark(&mut self, node: &Node) {
        let span = match node.kind {
            Kind::Point(_) => span_of(self.subject, node),
            _ => self.subject[node.term].span,
        };
        let Some(span) = span else { return };
        let is_residual = matches!(
            node.kind,
            Kind::DynamicOperator(_)
                | Kind::Abort(_)
                | Kind::DynamicIf
                | Kind::DynamicLambda(..)
                | Kind::DynamicCall
        ) || self.calls_residual_builtin(node);
        let is_point = matches!(node.kind, Kind::Point(_));
        let has_value =
            !self.yields_answer(node) || matches!(node.kind, Kind::DynamicIf | Kind::Point(_));
        if !has_value && !is_residual {
            return;
        }
        let mark = self.marks.entry(span).or_default();
        mark.is_residual |= is_residual;
        mark.is_point |= is_point;
        mark.is_lifted = false;
        if has_value {
            mark.cause = node.value.cause.clone();
        }
    }

    fn is_fetch(&self, lift: &Node, cause: &Cause) -> bool {
        let span = self.subject[lift.term].span;
        cause
            .links()
            .take(1)
            .any(|link| matches!(link.reason, Reason::Fetched) && link.span == span)
    }

    /// Whether it calls a procedure that has no text to mark, such as `map`, or `+` as a value,
    /// and that leaves code of its own.
    fn calls_residual_builtin(&self, call: &Node) -> bool {
        let mut pending = match call.kind {
            Kind::Call(_) => vec![call],
            Kind::Dispatch(_) => call.parts[1..].iter().collect(),
            _ => return false,
        };
        let mut seen = FxHashSet::default();
        while let Some(node) = pending.pop() {
            match node.kind {
                Kind::DynamicOperator(_) | Kind::DynamicIf | Kind::DynamicCall => return true,
                Kind::Dispatch(_) => continue,
                Kind::Call(id) => {
                    let variant = &self.division.variants[id];
                    let has_text = self.subject[variant.procedure].span.is_some()
                        || self.subject[variant.body.term].span.is_some();
                    pending.extend((!has_text && seen.insert(id)).then_some(&variant.body));
                }
                _ => {}
            }
            if node.term != call.term {
                pending.extend(node.parts.iter().filter(|it| self.subject[it.term].span.is_none()));
            }
        }
        false
    }

    fn lift(&mut self, operand: &Node) {
        let mut result = operand;
        while let (Kind::Block(_), None) = (&result.kind, self.subject[result.term].span) {
            result = &result.parts[result.parts.len() - 1];
        }
        let span = match (&result.kind, &self.subject[result.term].form) {
            (Kind::If | Kind::Block(_), Form::If(_))
                if self.subject[result.term].span.is_some_and(is_clause) =>
            {
                let arms = result.parts[1..].iter().filter(|arm| arm.value.is_static());
                return deep(|| arms.for_each(|arm| self.lift(arm)));
            }
            (Kind::Variable(variable), Form::Variable(_)) => {
                self.subject[result.term].span.or(self.temporaries.get(variable).copied())
            }
            // A variable that a call passes unwritten, since the callee captures it.
            (Kind::Variable(_), _) => None,
            (Kind::Constant(_), _) => self.subject[result.term].span.filter(|&it| is_literal(it)),
            _ => self.subject[result.term].span.filter(|_| !self.yields_answer(result)),
        };
        if let Some(span) = span {
            let mark = self.marks.entry(span).or_default();
            mark.is_lifted = mark.cause.is_none();
        }
    }

    /// In continuation-passing style the value of such a node is not that of its text.
    fn yields_answer(&self, node: &Node) -> bool {
        let form = &self.subject[node.term].form;
        self.cps && matches!(form, Form::If(_) | Form::Call(_) | Form::ApplyAndContinue(_))
    }
}

/// Otherwise a constant is the expander's, such as the `#f` of an `and`.
fn is_literal(span: Span) -> bool {
    let text = span.text();
    !text.starts_with(['(', '[']) || text[1..].trim_start().starts_with("quote")
}

/// Whether the span of a conditional is only a clause of its `cond` or `case`.
fn is_clause(span: Span) -> bool {
    let head = span.text().get(1..).unwrap_or_default();
    let head = head.split([' ', '\n', '\t', '(']).next().unwrap_or_default();
    !["if", "cond", "and", "or", "when", "unless", "do"].contains(&head)
}
