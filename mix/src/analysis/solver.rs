//! Abstract interpretation over binding times. Each round walks the variants that the entry
//! reaches and builds their two-level bodies. The last round is the one that learns nothing new.

use rustc_hash::FxHashMap;
use scheme::{Datum, Span, deep};

use super::Decisions;
use super::cause::{Cause, Reason};
use super::value::{ANY, FALSE, Value};
use crate::subject::{ENTRY, Form, ProcedureId, Subject, TermId, VariableId};
use crate::two_level::{ContextId, Division, Kind, Node, SiteId, VariantId};

/// Past this many variants, contexts are shortened.
const VARIANT_LIMIT: usize = 4000;

pub struct Solver<'a> {
    pub subject: &'a Subject,
    pub decisions: &'a mut Decisions,
    pub division: Division,
    pub variant_ids: FxHashMap<(ProcedureId, ContextId), Vec<VariantId>>,
    pub site_ids: FxHashMap<(TermId, VariantId), SiteId>,
    pub progress: Vec<Progress>,
    pub changed: bool,
    pub frame: Frame,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Waiting,
    Active,
    Done,
}

#[derive(Default)]
pub struct Frame {
    pub variant: VariantId,
    pub variables: FxHashMap<VariableId, Value>,
    /// Why the lambda that is evaluated next is dynamic.
    pub escape: Option<Cause>,
}

/// An error is a node that never returns, so that what would follow it is not analysed.
pub type Staged = Result<Node, Node>;

pub fn solve(subject: &Subject, decisions: &mut Decisions) -> Option<Division> {
    let mut solver = Solver {
        subject,
        decisions,
        division: Division::default(),
        variant_ids: FxHashMap::default(),
        site_ids: FxHashMap::default(),
        progress: Vec::new(),
        changed: true,
        frame: Frame::default(),
    };
    let entry = solver.variant(ENTRY, 0, vec![false; subject[ENTRY].parameters.len()]);
    for (_, value) in &mut solver.division.variants[entry].parameters {
        *value = Value { is_input: true, ..Value::plain(ANY) };
    }
    while std::mem::take(&mut solver.changed) {
        solver.progress.fill(Progress::Waiting);
        solver.visit(entry);
    }
    (!solver.is_too_large()).then_some(solver.division)
}

impl Solver<'_> {
    fn is_too_large(&self) -> bool {
        let limit = VARIANT_LIMIT + 4 * self.subject.procedures.len();
        self.division.variants.len() > limit && self.decisions.depth > 0
    }

    pub fn visit(&mut self, id: VariantId) {
        if self.is_too_large() {
            return;
        }
        self.progress[id] = Progress::Active;
        let variant = &self.division.variants[id];
        let (procedure, variables) =
            (variant.procedure, variant.parameters.iter().cloned().collect());
        let outer =
            std::mem::replace(&mut self.frame, Frame { variant: id, variables, escape: None });
        let term = self.subject[procedure].body;
        let body = if self.decisions.memoized.contains(&procedure) {
            let cause = Cause::new(self.subject[procedure].span, Reason::Growth);
            self.point(term, None, |solver| solver.lifted(term, &cause))
        } else {
            self.evaluate(term)
        };
        self.frame = outer;
        let variant = &mut self.division.variants[id];
        self.changed |= variant.result.join(&body.value);
        variant.body = coerce(body, &variant.result);
        self.progress[id] = Progress::Done;
    }

    pub fn span(&self, term: TermId) -> Option<Span> {
        self.subject[term].span
    }

    pub fn context(&self) -> ContextId {
        self.division.variants[self.frame.variant].context
    }

    pub fn evaluate(&mut self, term: TermId) -> Node {
        deep(|| self.stage(term)).unwrap_or_else(|never| never)
    }

    fn lifted(&mut self, term: TermId, cause: &Cause) -> Node {
        lift(self.evaluate(term), Some(cause))
    }

    pub fn operands(&mut self, term: TermId, operands: &[TermId]) -> Result<Vec<Node>, Node> {
        let mut nodes = Vec::new();
        for &operand in operands {
            nodes.push(self.evaluate(operand));
            if nodes[nodes.len() - 1].value.is_nothing() {
                return Err(node(
                    Kind::Block(vec![None; nodes.len() - 1]),
                    nodes,
                    term,
                    Value::default(),
                ));
            }
        }
        Ok(nodes)
    }

    pub fn operand(&mut self, term: TermId) -> Staged {
        let node = self.evaluate(term);
        if node.value.is_nothing() { Err(node) } else { Ok(node) }
    }

    pub fn variable(&self, variable: VariableId, term: TermId) -> Node {
        node(Kind::Variable(variable), Vec::new(), term, self.frame.variables[&variable].clone())
    }

    fn stage(&mut self, term: TermId) -> Staged {
        let subject = self.subject;
        let parts = &subject[term].parts[..];
        match &subject[term].form {
            Form::Constant(datum) => Ok(constant(datum.clone(), term)),
            Form::Variable(variable) => Ok(self.variable(*variable, term)),
            Form::If(_) => self.conditional(term, parts),
            Form::ByTime => {
                let is_dynamic = self.operand(parts[0])?.value.is_dynamic();
                Ok(self.evaluate(parts[1 + usize::from(is_dynamic)]))
            }
            Form::Block(variables) => Ok(self.block(term, variables, parts)),
            Form::Lambda(parameters, rest) => Ok(self.lambda(term, parameters, *rest, parts[0])),
            Form::Call(procedure) => self.call_procedure(term, *procedure, parts),
            Form::Closure(function) => Ok(self.closure(term, *function)),
            Form::Apply(convention) => self.apply(term, *convention, parts, None),
            Form::ApplyAndContinue(convention) => {
                let (parts, instead) = parts.split_at(parts.len() - 1);
                self.apply(term, *convention, parts, Some(instead[0]))
            }
            Form::Operate(operator, stage) => {
                let operands = self.operands(term, parts)?;
                Ok(self.operate(term, *operator, *stage, operands))
            }
            Form::Either(builtin, stage) => self.either(term, *builtin, *stage, parts),
            Form::Construct(shape, usage) => self.construct(term, *shape, *usage, parts),
            Form::Select(shape, path, operator) => {
                self.select(term, *shape, path, *operator, parts[0])
            }
            Form::Update(shape, field) => self.update(term, *shape, *field, parts),
            Form::Test(shape) => self.test(term, *shape, parts[0]),
            Form::Vector(builtin, usage, stage) => {
                self.vector_operation(term, *builtin, *usage, *stage, parts)
            }
            Form::Generalize(reason) => {
                let cause = Cause::new(self.span(term), Reason::Stated(reason));
                Ok(self.lifted(parts[0], &cause))
            }
            Form::Point => {
                let title = self.operand(parts[0])?;
                let cause =
                    Cause::new(self.span(term), Reason::Stated("this is a specialization point"));
                Ok(self.point(term, Some(title), |solver| solver.lifted(parts[1], &cause)))
            }
            Form::Name => {
                let mut operands = self.operands(term, parts)?;
                let value = operands[1].value.clone();
                let is_useful = value.is_dynamic() && operands[0].value.is_static();
                Ok(if is_useful {
                    node(Kind::Name, operands, term, value)
                } else {
                    operands.remove(1)
                })
            }
        }
    }

    fn block(&mut self, term: TermId, variables: &[Option<VariableId>], parts: &[TermId]) -> Node {
        let mut nodes = Vec::new();
        for (index, &part) in parts.iter().enumerate() {
            let step = self.evaluate(part);
            if let Some(&Some(variable)) = variables.get(index) {
                let declared = &self.subject[variable];
                let value = match declared.span {
                    Some(span) => {
                        let span = self.span(step.term).unwrap_or(span);
                        step.value.after(Some(span), Reason::Bound(declared.name))
                    }
                    None => step.value.clone(),
                };
                self.frame.variables.insert(variable, value);
            }
            let returns = !step.value.is_nothing();
            nodes.push(step);
            if !returns {
                break;
            }
        }
        let value = nodes[nodes.len() - 1].value.clone();
        node(Kind::Block(variables[..nodes.len() - 1].to_vec()), nodes, term, value)
    }

    fn conditional(&mut self, term: TermId, parts: &[TermId]) -> Staged {
        let test = self.operand(parts[0])?;
        if let Some(cause) = &test.value.cause {
            let cause = cause.then(self.span(term), Reason::Test);
            let is_generalized = self.decisions.generalized.contains_key(&term);
            return Ok(self.automatic_point(term, |solver| {
                let test = if is_generalized { solver.lifted(parts[0], &cause) } else { test };
                let parts =
                    vec![test, solver.lifted(parts[1], &cause), solver.lifted(parts[2], &cause)];
                node(Kind::DynamicIf, parts, term, Value::dynamic(cause))
            }));
        }
        let (may_hold, may_fail) =
            (test.value.may_be_besides(FALSE), test.value.kinds & FALSE != 0);
        if may_hold && may_fail {
            let arms = vec![self.arm(&test, true, parts[1]), self.arm(&test, false, parts[2])];
            return Ok(choice(Kind::If, test, arms, term));
        }
        let arm = self.arm(&test, may_hold, parts[if may_hold { 1 } else { 2 }]);
        let value = arm.value.clone();
        Ok(node(Kind::Block(vec![None]), vec![test, arm], term, value))
    }

    fn lambda(
        &mut self,
        term: TermId,
        parameters: &[VariableId],
        rest: bool,
        body: TermId,
    ) -> Node {
        let is_goal = term == self.subject[ENTRY].body;
        let escape = self.frame.escape.take();
        let cause = |span, reason| match &escape {
            Some(escape) => escape.then(span, reason),
            None => Cause::new(span, reason),
        };
        for &parameter in parameters {
            let declared = &self.subject[parameter];
            let reason = if is_goal { Reason::Input } else { Reason::LambdaParameter };
            let cause = cause(declared.span, reason(declared.name));
            self.frame.variables.insert(parameter, Value::dynamic(cause));
        }
        let reason =
            if is_goal { "this is the goal's result" } else { "this procedure is dynamic" };
        let cause = cause(self.span(term), Reason::Stated(reason));
        let specialize = |solver: &mut Self| {
            let body = vec![solver.lifted(body, &cause)];
            node(Kind::DynamicLambda(parameters.to_vec(), rest), body, term, Value::dynamic(cause))
        };
        if is_goal { specialize(self) } else { self.automatic_point(term, specialize) }
    }

    fn automatic_point(&mut self, term: TermId, body: impl FnOnce(&mut Self) -> Node) -> Node {
        if self.decisions.automatic_points { self.point(term, None, body) } else { body(self) }
    }

    fn point(
        &mut self,
        term: TermId,
        title: Option<Node>,
        body: impl FnOnce(&mut Self) -> Node,
    ) -> Node {
        let generalized = self.decisions.generalized.get(&term).cloned().unwrap_or_default();
        let cause = Cause::new(self.span(term), Reason::Growth);
        let mut outside = Vec::new();
        for variable in &generalized {
            if let Some(value) =
                self.frame.variables.get_mut(variable).filter(|value| value.is_static())
            {
                outside.push((*variable, std::mem::replace(value, Value::dynamic(cause.clone()))));
            }
        }
        let body = body(self);
        self.frame.variables.extend(outside);

        let procedure = self.division.variants[self.frame.variant].procedure;
        let title =
            title.unwrap_or_else(|| constant(Datum::Symbol(self.subject[procedure].title), term));
        let (variables, value) = (body.free_variables(), body.value.clone());
        let arguments = variables.iter().map(|variable| match self.variable(*variable, term) {
            argument if generalized.contains(variable) => lift(argument, Some(&cause)),
            argument => argument,
        });
        let parts = [body, title].into_iter().chain(arguments).collect();
        // Even a point that never returns gives the specializer code to go on with.
        let value = if value.is_dynamic() { value } else { Value::dynamic(cause) };
        node(Kind::Point(variables), parts, term, value)
    }
}

pub fn node(kind: Kind, parts: Vec<Node>, term: TermId, value: Value) -> Node {
    Node { kind, parts, term, value }
}

pub fn constant(datum: Datum, term: TermId) -> Node {
    let value = Value::of(&datum);
    node(Kind::Constant(datum), Vec::new(), term, value)
}

/// Makes a static node dynamic. Without a cause, it is only for residual code's sake.
pub fn lift(operand: Node, cause: Option<&Cause>) -> Node {
    if !operand.value.is_static() {
        return operand;
    }
    let fallback = || Cause::new(None, Reason::Operand);
    let (term, value) = (operand.term, Value::dynamic(cause.cloned().unwrap_or_else(fallback)));
    node(Kind::Lift(cause.cloned()), vec![operand], term, value)
}

/// Fits a node for a place with this binding time.
pub fn coerce(operand: Node, place: &Value) -> Node {
    if place.is_dynamic() { lift(operand, place.cause.as_ref()) } else { operand }
}

/// A static choice among arms, which must agree on their binding time.
pub fn choice(kind: Kind, chooser: Node, arms: Vec<Node>, term: TermId) -> Node {
    let mut value = Value::default();
    for arm in &arms {
        value.join(&arm.value);
    }
    let parts =
        [chooser].into_iter().chain(arms.into_iter().map(|arm| coerce(arm, &value))).collect();
    node(kind, parts, term, value)
}

/// The shortest cause among these nodes' values.
pub fn cause_among(nodes: &[Node]) -> Option<&Cause> {
    nodes.iter().filter_map(|node| node.value.cause.as_ref()).min_by_key(|cause| cause.length())
}
