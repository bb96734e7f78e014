//! Calls of procedures, operators and built-ins, with their numbers of operands checked.

use scheme::tree::{Definition, Expr, ExprKind, GlobalId, OperatorKind, RecordOp};
use scheme::{Builtin, Datum, Span, Symbol};

use super::{Binding, Lowering, Scope, Unit};
use crate::heap::{Origin, Usage};
use crate::operator::Operator;
use crate::subject::{Convention, Form, ProcedureId, Shape, Stage, Steps, TermId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Signature {
    pub id: ProcedureId,
    pub name: Option<Symbol>,
    pub fixed: usize,
    /// How the list in its rest parameter is used, if it has one.
    pub rest: Option<Usage>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callee {
    Procedure(Signature),
    Operator(GlobalId),
    Builtin(Builtin, Usage),
    Record(RecordOp, Usage, Symbol),
}

pub struct Arity {
    pub name: Option<Symbol>,
    pub fewest: usize,
    pub most: Option<usize>,
}

impl<'a> Lowering<'a> {
    pub(super) fn global_callee(&mut self, id: GlobalId) -> Option<Callee> {
        let global = &self.program()[id];
        match global.definition {
            Definition::Procedure(_) => {
                Some(Callee::Procedure(self.signature(self.scope.unit, id)))
            }
            Definition::Operator(..) => Some(Callee::Operator(id)),
            Definition::Record(operation) => {
                let usage = match operation {
                    RecordOp::Make(record) => self.usage(Origin::Instance(record)),
                    _ => Usage::default(),
                };
                Some(Callee::Record(operation, usage, global.name))
            }
            Definition::Value(_) | Definition::Undefined => None,
        }
    }

    pub(super) fn signature(&mut self, unit: Unit, id: GlobalId) -> Signature {
        if let Some(&known) = self.signatures.get(&(unit, id)) {
            return known;
        }
        let outer = self.scope;
        self.scope = Scope { unit, owner: (unit == Unit::User).then_some(id), ..outer };
        let global = &self.program()[id];
        let Definition::Procedure(lambda) = &global.definition else {
            unreachable!("only procedures have signatures")
        };
        let span = global.span.filter(|_| unit == Unit::User);
        let signature = self.declare(lambda, Some(global.name), span);
        self.signatures.insert((unit, id), signature);
        self.pending.push((self.scope, signature, lambda));
        self.scope = outer;
        signature
    }

    pub(super) fn call_expression(
        &mut self,
        callee: &'a Expr,
        operands: Vec<TermId>,
        span: Option<Span>,
    ) -> TermId {
        match callee.kind {
            ExprKind::Global(id) => self.call_global(id, operands, span),
            ExprKind::Local(id)
                if let Binding::Procedure(signature) = self.locals[&(self.scope.unit, id)] =>
            {
                self.call(Callee::Procedure(signature), operands, span)
            }
            _ => {
                let callee = self.expression(callee);
                self.apply(Convention::Count(operands.len()), callee, operands, span)
            }
        }
    }

    pub(super) fn call_global(
        &mut self,
        id: GlobalId,
        operands: Vec<TermId>,
        span: Option<Span>,
    ) -> TermId {
        let hints = self.request.hints.filter(|_| self.scope.unit == Unit::User);
        match hints {
            Some([point, _]) if id == point => self.subject.term(Form::Point, operands, span),
            Some([_, name]) if id == name => self.subject.term(Form::Name, operands, span),
            _ => match self.global_callee(id) {
                Some(callee) => self.call(callee, operands, span),
                None => {
                    let callee = self.global(id, span);
                    self.apply(Convention::Count(operands.len()), callee, operands, span)
                }
            },
        }
    }

    pub(super) fn apply(
        &mut self,
        convention: Convention,
        callee: TermId,
        mut operands: Vec<TermId>,
        span: Option<Span>,
    ) -> TermId {
        if !self.conventions.contains(&convention) {
            self.conventions.push(convention);
        }
        operands.insert(0, callee);
        let mut steps = Steps::new();
        let parts = self.subject.name_operands(&operands, &mut steps);
        let call = self.subject.term(Form::Apply(convention), parts, span);
        self.subject.block(steps, call)
    }

    pub(super) fn call(
        &mut self,
        callee: Callee,
        mut operands: Vec<TermId>,
        span: Option<Span>,
    ) -> TermId {
        let arity = self.arity(callee);
        if operands.len() < arity.fewest || arity.most.is_some_and(|most| operands.len() > most) {
            let given = self.subject.constant(Datum::Int(operands.len() as i64));
            let failure = self.wrong_count(&arity, given, span);
            return self
                .subject
                .block(operands.into_iter().map(|each| (None, each)).collect(), failure);
        }
        match callee {
            Callee::Procedure(signature) => {
                if let Some(usage) = signature.rest {
                    let (rest, end) = (operands.split_off(signature.fixed), self.null());
                    operands.push(self.list(rest, end, usage, None));
                }
                self.subject.term(Form::Call(signature.id), operands, span)
            }
            Callee::Operator(id) => self.subject.term(
                Form::Operate(Operator::Defined(id), self.stage(id)),
                operands,
                span,
            ),
            Callee::Builtin(builtin, usage) => self.builtin(builtin, usage, operands, span),
            Callee::Record(operation, usage, _) => self.record(operation, usage, operands, span),
        }
    }

    pub(super) fn stage(&self, operator: GlobalId) -> Stage {
        let Definition::Operator(kind, _) = self.request.program[operator].definition else {
            unreachable!("only operators have a stage")
        };
        match kind {
            OperatorKind::Transparent if self.request.globals.may_perform(operator) => {
                Stage::Transparent
            }
            OperatorKind::Transparent => Stage::Residual(
                "this operator has an effect, or makes something other than data that stays unchanged",
            ),
            OperatorKind::Dynamic => Stage::Residual("this operator is declared dynamic"),
            OperatorKind::Opaque => Stage::Residual("this operator is opaque"),
            OperatorKind::Abort => Stage::Abort,
        }
    }

    pub(super) fn arity(&self, callee: Callee) -> Arity {
        let program = self.request.program;
        let counted = |name, fixed, has_rest: bool| Arity {
            name,
            fewest: fixed,
            most: (!has_rest).then_some(fixed),
        };
        match callee {
            Callee::Procedure(signature) => {
                counted(signature.name, signature.fixed, signature.rest.is_some())
            }
            Callee::Operator(id) => {
                let Definition::Operator(_, lambda) = &program[id].definition else {
                    unreachable!("the callee was made from an operator")
                };
                counted(Some(program[id].name), lambda.parameters.len(), lambda.rest.is_some())
            }
            Callee::Builtin(builtin, _) => {
                let (fewest, most) = builtin.arity();
                Arity { name: Some(Symbol::new(builtin.name())), fewest, most }
            }
            Callee::Record(operation, _, name) => {
                counted(Some(name), operation.arity(program), false)
            }
        }
    }

    pub(super) fn wrong_count(
        &mut self,
        arity: &Arity,
        given: TermId,
        span: Option<Span>,
    ) -> TermId {
        let count = |count: usize| Datum::Int(count as i64);
        let name = arity.name.map_or(Datum::Bool(false), Datum::Symbol);
        let known = [name, count(arity.fewest), arity.most.map_or(Datum::Bool(false), count)];
        let mut operands = known.map(|datum| self.subject.constant(datum)).to_vec();
        operands.push(given);
        self.builtin(Builtin::WrongCount, Usage::default(), operands, span)
    }

    pub(super) fn null(&mut self) -> TermId {
        self.subject.constant(Datum::Null)
    }

    pub(super) fn list(
        &mut self,
        items: Vec<TermId>,
        end: TermId,
        usage: Usage,
        span: Option<Span>,
    ) -> TermId {
        items.into_iter().rfold(end, |rest, item| {
            self.subject.term(Form::Construct(Shape::Pair, usage), vec![item, rest], span)
        })
    }
}
