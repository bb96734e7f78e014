//! Calls, and procedures as values. A function gets an entry for every way in which the program
//! calls an unknown procedure, so arity checks and rest lists become ordinary code.

use rustc_hash::FxHashMap;
use scheme::tree::{Definition, Expr, ExprKind, GlobalId, OperatorKind, RecordOp};
use scheme::{Builtin, Datum, Span, Symbol};

use super::{Binding, Lowering, Scope, Unit};
use crate::heap::{Origin, Usage};
use crate::operator::Operator;
use crate::subject::{
    Convention, Form, Function, FunctionId, Identity, ProcedureId, Shape, Stage, Steps, TermId,
    Variable, VariableId,
};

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

struct Arity {
    name: Option<Symbol>,
    fewest: usize,
    most: Option<usize>,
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

    fn stage(&self, operator: GlobalId) -> Stage {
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

    fn arity(&self, callee: Callee) -> Arity {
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
                let count = match operation {
                    RecordOp::Make(id) => program[id].fields.len(),
                    RecordOp::Is(_) | RecordOp::Get(..) => 1,
                    RecordOp::Set(..) => 2,
                };
                counted(Some(name), count, false)
            }
        }
    }

    fn wrong_count(&mut self, arity: &Arity, given: TermId, span: Option<Span>) -> TermId {
        let count = |count: usize| Datum::Int(count as i64);
        let name = arity.name.map_or(Datum::Bool(false), Datum::Symbol);
        let known = [name, count(arity.fewest), arity.most.map_or(Datum::Bool(false), count)];
        let mut operands = known.map(|datum| self.subject.constant(datum)).to_vec();
        operands.push(given);
        self.builtin(Builtin::WrongCount, Usage::default(), operands, span)
    }

    /// `original` names the procedure in the residual program, if it is not to be specialized.
    pub(super) fn closure(
        &mut self,
        callee: Callee,
        identity: Identity,
        original: Option<Operator>,
        span: Option<Span>,
    ) -> TermId {
        let function = self.function_ids.get(&callee).copied().unwrap_or_else(|| {
            let dynamic = match (original, callee) {
                (Some(operator), _) => {
                    let stage = Stage::Residual("this procedure is needed at run time");
                    self.subject.term(Form::Operate(operator, stage), Vec::new(), span)
                }
                (None, Callee::Procedure(signature)) => self.dynamic_lambda(signature, span),
                (None, _) => unreachable!("only procedures are specialized"),
            };
            let (entries, captures) = (FxHashMap::default(), Vec::new());
            self.functions.push((callee, self.scope));
            self.subject.add_function(Function { entries, dynamic, captures, identity })
        });
        self.function_ids.insert(callee, function);
        self.subject.term(Form::Closure(function), Vec::new(), span)
    }

    fn dynamic_lambda(&mut self, signature: Signature, span: Option<Span>) -> TermId {
        let originals = self.subject[signature.id].parameters.clone();
        let copy = |parameter: VariableId| {
            let copy = Variable { ..self.subject[parameter] };
            self.subject.add_variable(copy)
        };
        let parameters: Vec<_> = originals.into_iter().map(copy).collect();
        let operands = self.subject.references(&parameters);
        let body = self.subject.term(Form::Call(signature.id), operands, None);
        self.subject.term(Form::Lambda(parameters, signature.rest.is_some()), vec![body], span)
    }

    /// Says whether any were missing.
    pub(super) fn add_missing_entries(&mut self) -> bool {
        let mut added = false;
        for index in 0..self.functions.len() {
            let (function, (callee, scope)) = (FunctionId(index), self.functions[index]);
            self.scope = scope;
            for convention in self.conventions.clone() {
                if !self.subject[function].entries.contains_key(&convention) {
                    let entry = self.entry_of(callee, convention);
                    self.subject[function].entries.insert(convention, entry);
                    added = true;
                }
            }
        }
        added
    }

    fn entry_of(&mut self, callee: Callee, convention: Convention) -> ProcedureId {
        self.scope.title = self.arity(callee).name.unwrap_or(self.scope.title);
        match (callee, convention) {
            (
                Callee::Procedure(Signature { id, fixed, rest: None, .. }),
                Convention::Count(count),
            ) if fixed == count => id,
            (_, Convention::Count(count)) => {
                let parameters: Vec<_> =
                    (0..count).map(|_| self.subject.temporary("operand")).collect();
                let operands = self.subject.references(&parameters);
                let body = self.call(callee, operands, None);
                self.procedure(parameters, body, None)
            }
            (_, Convention::Spread) => {
                let list = self.subject.temporary("operands");
                let body = self.spread(callee, list);
                self.procedure(vec![list], body, None)
            }
        }
    }

    fn spread(&mut self, callee: Callee, list: VariableId) -> TermId {
        let arity = self.arity(callee);
        let whole = vec![self.subject.reference(list)];
        match callee {
            Callee::Operator(id) if arity.most.is_none() => self.subject.term(
                Form::Operate(Operator::SpreadDefined(id), self.stage(id)),
                whole,
                None,
            ),
            Callee::Builtin(builtin, usage) if arity.most != Some(arity.fewest) => {
                self.spread_builtin(builtin, usage, list)
            }
            _ => {
                let given = self.builtin(Builtin::Length, Usage::default(), whole, None);
                let failure = self.wrong_count(&arity, given, None);
                self.take_operands(callee, arity.fewest, list, Vec::new(), failure)
            }
        }
    }

    /// Takes `count` more operands from the list, and then calls.
    fn take_operands(
        &mut self,
        callee: Callee,
        count: usize,
        list: VariableId,
        mut taken: Vec<TermId>,
        failure: TermId,
    ) -> TermId {
        let of_list = |lowering: &mut Self, builtin, usage| {
            let list = lowering.subject.reference(list);
            lowering.builtin(builtin, usage, vec![list], None)
        };
        let plain = Usage::default();
        let (test, success) = if count > 0 {
            let rest = self.subject.temporary("operands");
            let steps = vec![(Some(rest), of_list(self, Builtin::Cdr, plain))];
            taken.push(of_list(self, Builtin::Car, plain));
            let body = self.take_operands(callee, count - 1, rest, taken, failure);
            (Builtin::IsPair, self.subject.block(steps, body))
        } else if let Callee::Procedure(Signature { id, rest: Some(usage), .. }) = callee {
            taken.push(of_list(self, Builtin::ListCopy, usage));
            return self.subject.term(Form::Call(id), taken, None);
        } else {
            (Builtin::IsNull, self.call(callee, taken, None))
        };
        let test = of_list(self, test, plain);
        self.subject.term(Form::If(None), vec![test, success, failure], None)
    }

    pub(super) fn spread_procedure(&mut self, signature: Signature, list: VariableId) -> TermId {
        self.spread(Callee::Procedure(signature), list)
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
