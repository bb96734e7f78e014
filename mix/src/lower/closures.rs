//! Procedures as values. A function gets an entry for every way in which the program calls an
//! unknown procedure, so arity checks and rest lists become ordinary code.

use rustc_hash::FxHashMap;
use scheme::{Builtin, Span};

use super::Lowering;
use super::calls::{Callee, Signature};
use crate::heap::Usage;
use crate::operator::Operator;
use crate::subject::{
    Convention, Form, Function, FunctionId, Identity, ProcedureId, Stage, TermId, Variable,
    VariableId,
};

impl Lowering<'_> {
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

    pub(super) fn spread(&mut self, callee: Callee, list: VariableId) -> TermId {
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
}
