//! The beginnings of functions: parameters, free variables and the check of the argument count.

use scheme::Builtin;

use super::builder::{Binding, Builder, Next};
use super::{Entry, Translator};
use crate::ir::{
    Call, Comparison, Condition, Convention, Exit, Fact, Function, Instruction, Kinds, Operand,
    Place, Position, Test, Var,
};
use crate::layout::{self, ARGUMENT_REGISTERS, HIDDEN_ARGUMENTS, PAIR_TAG};
use crate::machine::Support;
use crate::procedures::{Name, ProcedureId};
use crate::simplify::Role;
use crate::statics::Constant;

pub(super) fn function(shared: &mut Translator, id: ProcedureId, entry: Entry) -> Function {
    let item = shared.code(id, entry);
    let name = shared.procedures.all[id].symbol.as_str();
    let is_system = shared.unit.role == Role::System;
    let support = Support::ALL.iter().copied().find(|each| is_system && each.name() == name);
    let convention = support.map_or(Convention::Scheme, Support::convention);
    let mut builder = Builder::new(shared, id, item, convention);
    builder.function.checks_stack &= support != Some(Support::FailStack);
    match entry {
        Entry::Direct => builder.direct_entry(),
        Entry::Closure => builder.closure_entry(),
    }
    builder.function
}

impl Builder<'_, '_> {
    fn parameter(&mut self) -> Var {
        let var = self.function.add_local();
        self.function.parameters.push(var);
        var
    }

    fn parameters(&mut self, count: usize) -> Vec<Operand> {
        (0..count).map(|_| self.parameter().into()).collect()
    }

    fn direct_entry(&mut self) {
        let procedure = &self.shared.procedures.all[self.procedure];
        let closure = (procedure.escapes && !procedure.free.is_empty()).then(|| self.parameter());
        let lambda = procedure.lambda;
        let arguments = self.parameters(lambda.parameters.len() + lambda.rest.iter().len());
        if !procedure.escapes {
            for &local in &procedure.free {
                let lifted = self.parameter().into();
                self.bindings.insert(local, Binding::Value(lifted));
            }
        }
        self.body(closure, arguments);
    }

    fn body(&mut self, closure: Option<Var>, arguments: Vec<Operand>) {
        let procedure = &self.shared.procedures.all[self.procedure];
        if let (Some(closure), Name::Local(name)) = (closure, procedure.name) {
            self.assume(closure.into(), Fact::of(Kinds::CLOSURE));
            self.bindings.insert(name, Binding::Value(closure.into()));
            for (index, &local) in procedure.free.iter().enumerate() {
                self.bindings.insert(local, Binding::Captured(closure, index + 1));
            }
        }
        self.jump_to_label(self.procedure, arguments, Next::Return);
        self.finish_labels();
    }

    fn closure_entry(&mut self) {
        let id = self.procedure;
        let procedure = &self.shared.procedures.all[id];
        let (mut closure, site) = (self.parameter(), self.parameter().into());
        let count = self.load(Place::field(site, PAIR_TAG, 0));
        self.check_count(site, count);
        let position = self.load(Place::field(site, PAIR_TAG, 1));
        let required = procedure.lambda.parameters.len();
        let mut arguments = match procedure.lambda.rest {
            Some(_) => self.receive_with_rest(&mut closure, required, count),
            None => self.parameters(required),
        };
        if !self.shared.has_direct_entry(id) {
            return self.body(Some(closure), arguments);
        }
        if !procedure.free.is_empty() {
            arguments.insert(0, closure.into());
        }
        let callee = self.shared.code(id, Entry::Direct).at(0).into();
        let call = Call { callee, arguments, position: Position::Unknown, reenters: true };
        match position.var().filter(|_| self.shared.holds_position(id)) {
            Some(position) => {
                let value = self.call(Call { position: Position::Held(position), ..call });
                self.exit(Exit::Return(value));
            }
            None => self.exit(Exit::TailCall(call)),
        }
    }

    fn check_count(&mut self, site: Operand, count: Operand) {
        let procedure = &self.shared.procedures.all[self.procedure];
        let fewest = Constant::count(procedure.lambda.parameters.len()).into();
        let (condition, most) = match procedure.lambda.rest {
            Some(_) => (Condition::GreaterOrEqual, Operand::Word(layout::FALSE)),
            None => (Condition::Equal, fewest),
        };
        let (failure, position) = (self.new_cold_block(), self.function.add_local());
        let name = self.shared.statics.symbol(procedure.symbol.as_str()).into();
        let arguments = vec![name, fewest, most, count];
        let call =
            self.import_call(Builtin::WrongCount.name(), arguments, Position::Held(position));
        let load = Instruction::Load(position, Place::field(site, PAIR_TAG, 1));
        self.function[failure].instructions.push(load);
        self.function[failure].exit = Exit::Fail(call);
        self.require(Test::Words(Comparison(condition, count, fewest)), failure);
    }

    /// Puts all the arguments in the workspace, where the run-time system makes a list of the rest
    /// and the collector can move them.
    fn receive_with_rest(
        &mut self,
        closure: &mut Var,
        required: usize,
        count: Operand,
    ) -> Vec<Operand> {
        let hidden = HIDDEN_ARGUMENTS as usize;
        let registers = self.parameters(ARGUMENT_REGISTERS - hidden);
        for (index, value) in [(0, (*closure).into())].into_iter().chain((hidden..).zip(registers))
        {
            let place = self.argument_place(index);
            self.emit(Instruction::Store(place, value));
        }
        let arguments = vec![Constant::count(required).into(), count];
        let gather = self.support(Support::GatherRest, arguments, Position::Unknown);
        let rest = self.call(gather);
        let mut reload = |index| {
            let place = self.argument_place(index);
            self.define(|result| Instruction::Load(result, place))
        };
        *closure = reload(0);
        (hidden..hidden + required).map(|index| reload(index).into()).chain([rest]).collect()
    }
}
