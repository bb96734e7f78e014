//! Calls: jumps to labels, direct calls, calls through closures and calls of the library.

use scheme::tree::Expr;
use scheme::{Builtin, Effect, Span};

use super::builder::{Builder, Label, Next};
use super::{Entry, may_reenter};
use crate::ir::{Call, Exit, Heat, Instruction, Kinds, Operand, Place, Position, Test, Width};
use crate::layout::{self, ARGUMENT_REGISTERS, CLOSURE_TAG, HIDDEN_ARGUMENTS, PAIR_TAG};
use crate::machine::{PRIMITIVE_PREFIX, Support, WORKSPACE};
use crate::procedures::{Name, ProcedureId};
use crate::simplify::Role;
use crate::statics::Constant;

impl Builder<'_, '_> {
    pub fn call_procedure(
        &mut self,
        callee: &Expr,
        operands: &[Expr],
        span: Option<Span>,
        next: Next,
    ) {
        let procedures = self.shared.procedures;
        let Some(id) = procedures.callee(callee, operands.len()) else {
            let (callee, operands) = (self.value(callee), self.values(operands));
            return self.call_unknown(callee, operands, span, next);
        };
        let procedure = &procedures.all[id];
        let operands = self.values(operands);
        let rest_after = procedure.lambda.rest.map(|_| procedure.lambda.parameters.len());
        let mut arguments = self.gather_rest(operands, rest_after);
        if procedure.host != id || (id == self.procedure && matches!(next, Next::Return)) {
            return self.jump_to_label(id, arguments, next);
        }
        if !procedure.escapes {
            arguments.extend(procedure.free.iter().map(|&local| self.binding(local)));
        } else if !procedure.free.is_empty() {
            arguments.insert(0, self.closure(id));
        }
        let (callee, position) = (self.shared.code(id, Entry::Direct).at(0), self.position(span));
        let call = Call { callee: callee.into(), arguments, position, reenters: true };

        let aborts =
            matches!(procedure.name, Name::Global(id) if self.shared.unit.aborting.contains(&id));
        if aborts {
            let failure = self.failure(call);
            return self.exit(Exit::Jump(failure));
        }
        self.finish_call(call, next);
    }

    fn gather_rest(&mut self, mut operands: Vec<Operand>, after: Option<usize>) -> Vec<Operand> {
        if let Some(required) = after {
            let rest = self.list(&operands.split_off(required));
            operands.push(rest);
        }
        operands
    }

    pub fn jump_to_label(&mut self, id: ProcedureId, arguments: Vec<Operand>, next: Next) {
        if !self.labels.contains_key(&id) {
            let parameters = arguments.iter().map(|_| self.function.add_local()).collect();
            let block = self.new_block();
            self.labels.insert(id, Label { block, parameters });
            self.pending.push((id, next));
        }
        let Label { block, parameters } = self.labels[&id].clone();
        // An argument may be a parameter that is assigned before it is read.
        let mut moves = Vec::new();
        for (&parameter, argument) in parameters.iter().zip(arguments) {
            let is_parameter = argument.var().is_some_and(|v| parameters.binary_search(&v).is_ok());
            if argument != parameter.into() {
                let argument = if is_parameter { self.copy(argument).into() } else { argument };
                moves.push(Instruction::Move(parameter, argument));
            }
        }
        moves.into_iter().for_each(|each| self.emit(each));
        self.exit(Exit::Jump(block));
    }

    /// Translates the bodies of the labels that have been jumped to, and of those that they reach.
    pub fn finish_labels(&mut self) {
        while let Some((id, next)) = self.pending.pop() {
            let procedure = &self.shared.procedures.all[id];
            let Label { block, parameters } = self.labels[&id].clone();
            self.heat = if procedure.runs_once { Heat::Once } else { Heat::Hot };
            self.function[block].heat = self.heat;
            self.block = block;
            let locals = procedure.lambda.parameters.iter().chain(&procedure.lambda.rest);
            locals.zip(parameters).for_each(|(&local, var)| self.bind(local, var.into()));
            self.expression(&procedure.lambda.body, next);
        }
    }

    fn call_unknown(
        &mut self,
        callee: Operand,
        operands: Vec<Operand>,
        span: Option<Span>,
        next: Next,
    ) {
        let position = self.position(span);
        let complaint = self.import_call(Builtin::NotAProcedure.name(), vec![callee], position);
        let failure = self.failure(complaint);
        self.require(Test::Is(Kinds::CLOSURE, callee), failure);
        let site = [Constant::count(operands.len()), position_value(position)];
        let site = self.shared.statics.tuple(PAIR_TAG, &site);
        self.call_closure(
            [callee, site.into()].into_iter().chain(operands).collect(),
            position,
            next,
        );
    }

    fn call_closure(&mut self, arguments: Vec<Operand>, position: Position, next: Next) {
        let callee = self.load(Place::field(arguments[0], CLOSURE_TAG, 0));
        self.finish_call(Call { callee, arguments, position, reenters: true }, next);
    }

    /// `(apply procedure first ... list)`: the run-time system checks and spreads the arguments.
    pub fn apply(&mut self, operands: &[Operand], span: Option<Span>, next: Next) {
        let [procedure, first @ .., last] = operands else { unreachable!("it takes two or more") };
        let list =
            first.iter().rfold(*last, |rest, &item| self.allocate(PAIR_TAG, vec![item, rest]));
        let position = self.position(span);
        let arguments = vec![*procedure, list, position_value(position).into()];
        let spread = self.support(Support::SpreadArguments, arguments, position);
        let mut arguments = vec![*procedure, self.call(spread)];
        for index in HIDDEN_ARGUMENTS as usize..ARGUMENT_REGISTERS {
            let place = self.argument_place(index);
            arguments.push(self.load(place));
        }
        self.call_closure(arguments, position, next);
    }

    pub fn argument_place(&mut self, index: usize) -> Place {
        let base = self.shared.statics.import(WORKSPACE).at(layout::ARGUMENTS_OFFSET).into();
        Place { base, tag: 0, offset: 0, index: Constant::count(index).into(), width: Width::Word }
    }

    pub fn finish_call(&mut self, call: Call, next: Next) {
        match next {
            Next::Return => self.exit(Exit::TailCall(call)),
            _ => {
                let value = self.call(call);
                self.deliver(value, next);
            }
        }
    }

    /// A call of a built-in procedure that the library or the run-time system implements.
    pub fn builtin_call(
        &mut self,
        builtin: Builtin,
        operands: Vec<Operand>,
        span: Option<Span>,
    ) -> Call {
        let position = self.position(span);
        let call = if builtin.is_primitive() {
            self.import_call(&format!("{PRIMITIVE_PREFIX}{}", builtin.name()), operands, position)
        } else {
            let rest_after = self.shared.rest_parameters.get(&builtin).copied();
            let arguments = self.gather_rest(operands, rest_after);
            self.import_call(builtin.name(), arguments, position)
        };
        // The library is built on the run-time system, so it comes back to that.
        Call {
            reenters: may_reenter(builtin)
                || (self.shared.unit.role == Role::System && builtin.effect() != Effect::Aborts),
            ..call
        }
    }

    pub fn call_builtin(
        &mut self,
        builtin: Builtin,
        operands: Vec<Operand>,
        span: Option<Span>,
        next: Next,
    ) {
        if builtin.effect() == Effect::Aborts {
            let cold = self.new_cold_block();
            self.exit(Exit::Jump(cold));
            self.block = cold;
            let call = self.builtin_call(builtin, operands, span);
            return self.exit(Exit::Fail(call));
        }
        let call = self.builtin_call(builtin, operands, span);
        if span.is_none() {
            return self.finish_call(call, next);
        }
        // Not a tail call, since this frame is what gives an error its position.
        let value = self.call(call);
        self.deliver(value, next);
    }
}

fn position_value(position: Position) -> Constant {
    position.address().map_or(Constant::Word(layout::FALSE), Constant::Address)
}
