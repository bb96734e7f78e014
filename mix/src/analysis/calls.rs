//! Calls and closures. The analysis is polyvariant: a procedure has a variant for each chain of
//! calls that leads to it, recursion aside, and each choice of dynamic parameters.

use scheme::{Builtin, Datum};

use super::cause::Reason;
use super::solver::{Progress, Solver, Staged, choice, coerce, constant, lift, node};
use super::value::Value;
use crate::heap::Usage;
use crate::operator::Operator;
use crate::subject::{Convention, Form, FunctionId, Identity, ProcedureId, Shape, TermId};
use crate::two_level::{ContextId, Kind, Node, SiteId, Variant, VariantId};

/// Further choices of dynamic parameters share one variant.
const MASK_LIMIT: usize = 16;

impl Solver<'_> {
    pub fn variant(
        &mut self,
        procedure: ProcedureId,
        context: ContextId,
        mask: Vec<bool>,
    ) -> VariantId {
        let known = self.variant_ids.entry((procedure, context)).or_default();
        let matching = known.iter().find(|&&id| self.division.variants[id].mask == mask);
        if let Some(&id) = matching.or(known.get(MASK_LIMIT)) {
            return id;
        }
        let declared = &self.subject[procedure];
        let parameters = declared.captures.iter().chain(&declared.parameters);
        let parameters = parameters.map(|&variable| (variable, Value::default())).collect();
        let (result, body) = (Value::default(), constant(Datum::Unspecified, declared.body));
        known.push(self.division.variants.len());
        self.division.variants.push(Variant { procedure, context, mask, parameters, result, body });
        self.progress.push(Progress::Waiting);
        self.changed = true;
        self.division.variants.len() - 1
    }

    pub fn call_procedure(
        &mut self,
        term: TermId,
        callee: ProcedureId,
        operands: &[TermId],
    ) -> Staged {
        let captures = self.subject[callee].captures.iter();
        let mut arguments: Vec<_> =
            captures.map(|&variable| self.variable(variable, term)).collect();
        arguments.extend(self.operands(term, operands)?);
        let caller = self.division.variants[self.frame.variant].procedure;
        let mut context = self.context();
        if self.subject[caller].component != self.subject[callee].component {
            context = self.decisions.context_after(context, term);
        }
        Ok(self.call(term, callee, context, arguments))
    }

    fn call(
        &mut self,
        term: TermId,
        callee: ProcedureId,
        context: ContextId,
        mut arguments: Vec<Node>,
    ) -> Node {
        let mask =
            |arguments: &[Node]| arguments.iter().map(|each| each.value.is_dynamic()).collect();
        while let Some(causes) = self.decisions.widened.get(&(callee, context, mask(&arguments))) {
            let widen = |(argument, cause): (Node, &Option<_>)| match cause {
                Some(cause) => lift(argument, Some(cause)),
                None => argument,
            };
            arguments = arguments.into_iter().zip(causes).map(widen).collect();
        }
        let id = self.variant(callee, context, mask(&arguments));
        let (subject, mut grew) = (self.subject, false);
        let parameters = self.division.variants[id].parameters.iter_mut();
        for (index, ((variable, value), argument)) in parameters.zip(&arguments).enumerate() {
            let is_written =
                index >= subject[callee].captures.len() && subject[*variable].span.is_some();
            grew |= value.join(&if is_written {
                let span = subject[argument.term].span.or(subject[*variable].span);
                argument.value.after(span, Reason::Passed(subject[*variable].name))
            } else {
                argument.value.clone()
            });
        }
        self.changed |= grew;
        if self.progress[id] == Progress::Waiting || (grew && self.progress[id] == Progress::Done) {
            self.visit(id);
        }
        let variant = &self.division.variants[id];
        let arguments = arguments.into_iter().zip(&variant.parameters);
        let arguments = arguments.map(|(argument, (_, place))| coerce(argument, place)).collect();
        let value = match self.span(term) {
            Some(span) => variant.result.after(Some(span), Reason::Returned(subject[callee].title)),
            None => variant.result.clone(),
        };
        node(Kind::Call(id), arguments, term, value)
    }

    pub fn closure(&mut self, term: TermId, id: FunctionId) -> Node {
        let function = &self.subject[id];
        // Every reference to a unique procedure is the same site, so that they share their fate.
        let (key, context) = match function.identity {
            Identity::Unique => ((function.dynamic, 0), 0),
            _ => ((term, self.frame.variant), self.context()),
        };
        if let Some(cause) = self.decisions.objects.get(&(key.0, context)).cloned() {
            let is_lambda = matches!(self.subject[function.dynamic].form, Form::Lambda(..));
            self.frame.escape = is_lambda.then(|| cause.clone());
            return Node { value: Value::dynamic(cause), ..self.evaluate(function.dynamic) };
        }
        let captures =
            function.captures.iter().map(|&variable| self.variable(variable, term)).collect();
        let usage = Usage { mutated: false, compared: function.identity == Identity::Fresh };
        let site = self.site(key, context, Shape::Procedure, usage, function.captures.len());
        self.division.sites[site].function = Some(id);
        self.fill(term, site, captures)
    }

    pub fn apply(
        &mut self,
        term: TermId,
        convention: Convention,
        parts: &[TermId],
        if_dynamic: Option<TermId>,
    ) -> Staged {
        let mut operands = self.operands(term, parts)?;
        if let Some(cause) = operands[0].value.cause.clone() {
            if let Some(instead) = if_dynamic {
                return Ok(self.evaluate(instead));
            }
            let kind = match convention {
                Convention::Count(_) => Kind::DynamicCall,
                Convention::Spread => Kind::DynamicOperator(Operator::Builtin(Builtin::Apply)),
            };
            let operands = operands.into_iter().map(|each| lift(each, Some(&cause))).collect();
            return Ok(node(
                kind,
                operands,
                term,
                Value::dynamic(cause.then(self.span(term), Reason::Callee)),
            ));
        }
        let callee = operands.remove(0);
        let sites = self.division.sites_of(&callee.value, Shape::Procedure);
        let mut arms: Vec<_> = sites
            .iter()
            .map(|&site| self.enter(term, site, convention, &callee, &operands))
            .collect();
        if callee.value.kinds != 0 || callee.value.sites.count_ones(..) > sites.len() {
            let failure = Kind::Abort(Operator::Builtin(Builtin::NotAProcedure));
            arms.push(node(failure, vec![callee.clone()], term, Value::default()));
        }
        Ok(choice(Kind::Dispatch(sites), callee, arms, term))
    }

    /// A closure's body is analysed in the context that made it.
    fn enter(
        &mut self,
        term: TermId,
        id: SiteId,
        convention: Convention,
        callee: &Node,
        operands: &[Node],
    ) -> Node {
        let site = &self.division.sites[id];
        let function = &self.subject[site.function.expect("a closure's site has a function")];
        let entry = function.entries[&convention];
        let closure = Node { value: Value::object(id), ..callee.clone() };
        let captures = function.captures.iter().zip(&site.fields).enumerate();
        let arguments = captures
            .filter(|(_, (variable, _))| self.subject[entry].captures.contains(variable))
            .map(|(field, (_, value))| {
                node(Kind::Field(field as u32), vec![closure.clone()], term, value.clone())
            })
            .chain(operands.iter().cloned())
            .collect();
        self.call(term, entry, site.context, arguments)
    }
}
