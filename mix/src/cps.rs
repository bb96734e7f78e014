//! Conversion to continuation-passing style, after Consel and Danvy, "For a Better Support of
//! Static Data Flow". The context of a conditional becomes a static closure that both arms call:
//!
//! ```text
//! (+ (if d 1 2) s)    =>    (let ((k (lambda (v) (+ v s)))) (if d (k 1) (k 2)))
//! ```
//!
//! Dynamic procedures stay in direct style, so the residual program has no continuations.

use rustc_hash::{FxHashMap, FxHashSet};
use scheme::{Span, deep};

use crate::subject::{
    Convention, ENTRY, Form, Function, FunctionId, Identity, Procedure, ProcedureId, Steps,
    Subject, Term, TermId, VariableId,
};

struct Conversion<'a> {
    subject: &'a mut Subject,
    delimited: &'a FxHashSet<ProcedureId>,
    current: ProcedureId,
    simple: FxHashMap<TermId, bool>,
}

/// In the `delimited` procedures the context of a dynamic conditional would grow, so it stays out.
pub fn convert(subject: &mut Subject, delimited: &FxHashSet<ProcedureId>) {
    let (procedures, functions) = (subject.procedures.len(), subject.functions.len());
    let mut conversion =
        Conversion { subject, delimited, current: ENTRY, simple: FxHashMap::default() };
    for id in (0..procedures).map(ProcedureId) {
        conversion.current = id;
        let body = conversion.subject[id].body;
        conversion.subject[id].body = if id == ENTRY {
            conversion.direct(body)
        } else {
            let next = conversion.continuation_variable();
            conversion.subject[id].parameters.push(next);
            conversion.convert(body, next)
        };
    }
    conversion.current = ENTRY;
    for id in (0..functions).map(FunctionId) {
        conversion.subject[id].dynamic = conversion.direct(conversion.subject[id].dynamic);
    }
}

impl Conversion<'_> {
    /// Whether evaluating it needs no continuation.
    fn is_simple(&mut self, term: TermId) -> bool {
        if let Some(&known) = self.simple.get(&term) {
            return known;
        }
        let is_simple = match self.subject[term].form {
            Form::If(_) | Form::Call(_) | Form::Apply(_) | Form::Point => false,
            Form::Lambda(..) | Form::Either(..) => true,
            _ => deep(|| {
                self.subject[term].parts.clone().into_iter().all(|part| self.is_simple(part))
            }),
        };
        self.simple.insert(term, is_simple);
        is_simple
    }

    /// A term that returns its value.
    fn direct(&mut self, term: TermId) -> TermId {
        if !self.is_simple(term) {
            let next = self.continuation_variable();
            let body = self.convert(term, next);
            return self.delimit(next, body);
        }
        let parts = self.subject[term].parts.clone();
        let converted = deep(|| parts.iter().map(|&part| self.direct(part)).collect::<Vec<_>>());
        if converted == parts {
            return term;
        }
        let Term { form, span, .. } = self.subject[term].clone();
        self.subject.term(form, converted, span)
    }

    /// Gives a converted term the identity as its continuation.
    fn delimit(&mut self, next: VariableId, body: TermId) -> TermId {
        let value = self.subject.temporary("value");
        let result = self.subject.reference(value);
        let identity = self.continuation(value, result, None);
        self.subject.block(vec![(Some(next), identity)], body)
    }

    /// A term that passes its value to `next`.
    fn convert(&mut self, term: TermId, next: VariableId) -> TermId {
        deep(|| self.convert_here(term, next))
    }

    fn convert_here(&mut self, term: TermId, next: VariableId) -> TermId {
        if self.is_simple(term) {
            let value = self.direct(term);
            return self.resume(next, value);
        }
        let Term { form, mut parts, span } = self.subject[term].clone();
        let operands = match form {
            Form::Block(variables) => return self.block(variables, parts, next),
            Form::If(None) if self.delimited.contains(&self.current) => {
                return self.delimited_conditional(parts, span, next);
            }
            Form::If(_) | Form::Point => 1,
            _ => parts.len(),
        };
        let form = if let Form::If(None) = form { Form::If(Some(self.current)) } else { form };
        if let Some(last) = (0..operands).rfind(|&operand| !self.is_simple(parts[operand])) {
            let mut steps = Steps::new();
            let named = self.subject.name_operands(&parts[..=last], &mut steps);
            parts.splice(..=last, named);
            let rest = self.subject.term(form, parts, span);
            let block = self.subject.block(steps, rest);
            return self.convert(block, next);
        }
        let mut converted: Vec<_> = (parts.iter().enumerate())
            .map(
                |(index, &part)| {
                    if index < operands { self.direct(part) } else { self.convert(part, next) }
                },
            )
            .collect();
        if let Form::Call(_) | Form::Apply(_) = form {
            converted.push(self.subject.reference(next));
        }
        if let Form::Apply(convention) = form {
            converted.push(self.resume(next, term));
            return self.subject.term(Form::ApplyAndContinue(convention), converted, span);
        }
        self.subject.term(form, converted, span)
    }

    fn delimited_conditional(
        &mut self,
        mut parts: Vec<TermId>,
        span: Option<Span>,
        next: VariableId,
    ) -> TermId {
        if !matches!(self.subject[parts[0]].form, Form::Variable(_)) {
            let test = self.subject.temporary("value");
            let value = std::mem::replace(&mut parts[0], self.subject.reference(test));
            let rest = self.subject.term(Form::If(None), parts, span);
            return self.block(vec![Some(test)], vec![value, rest], next);
        }
        let (test, inner) = (parts[0], self.continuation_variable());
        let conditional = self.subject.term(Form::If(Some(self.current)), parts, span);
        let conditional = self.convert(conditional, inner);
        let outer = self.subject.reference(next);
        let open = self.subject.block(vec![(Some(inner), outer)], conditional);
        let closed = self.delimit(inner, conditional);
        let closed = self.resume(next, closed);
        self.subject.term(Form::ByTime, vec![test, open, closed], None)
    }

    /// Works from the end, so that a long block needs no deep recursion.
    fn block(
        &mut self,
        variables: Vec<Option<VariableId>>,
        parts: Vec<TermId>,
        next: VariableId,
    ) -> TermId {
        let mut rest = self.convert(parts[variables.len()], next);
        let mut steps = Steps::new();
        for (variable, value) in variables.into_iter().zip(parts).rev() {
            if self.is_simple(value) {
                steps.push((variable, self.direct(value)));
                continue;
            }
            steps.reverse();
            let body = self.subject.block(std::mem::take(&mut steps), rest);
            let parameter = variable.unwrap_or_else(|| self.subject.temporary("ignored"));
            let after = self.continuation_variable();
            steps.push((Some(after), self.continuation(parameter, body, self.subject[value].span)));
            rest = self.convert(value, after);
        }
        steps.reverse();
        self.subject.block(steps, rest)
    }

    fn resume(&mut self, next: VariableId, value: TermId) -> TermId {
        let mut steps = Steps::new();
        let callee = self.subject.reference(next);
        let parts = self.subject.name_operands(&[callee, value], &mut steps);
        let call = self.subject.term(Form::Apply(Convention::Count(1)), parts, None);
        self.subject.block(steps, call)
    }

    fn continuation_variable(&mut self) -> VariableId {
        let variable = self.subject.temporary("continuation");
        self.subject[variable].is_continuation = true;
        variable
    }

    fn continuation(&mut self, parameter: VariableId, body: TermId, span: Option<Span>) -> TermId {
        let Procedure { title, owner, .. } = self.subject[self.current];
        let (parameters, captures) = (vec![parameter], Vec::new());
        let procedure =
            Procedure { title, span: None, owner, parameters, body, captures, component: 0 };
        let procedure = self.subject.add_procedure(procedure);
        let value = self.subject.temporary("value");
        let operand = self.subject.reference(value);
        let call = self.subject.term(Form::Call(procedure), vec![operand], None);
        let function = Function {
            entries: [(Convention::Count(1), procedure)].into_iter().collect(),
            dynamic: self.subject.term(Form::Lambda(vec![value], false), vec![call], span),
            captures: Vec::new(),
            identity: Identity::Unobserved,
        };
        let function = self.subject.add_function(function);
        self.subject.term(Form::Closure(function), Vec::new(), None)
    }
}
