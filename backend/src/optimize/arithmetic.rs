//! Spells out a generic operation: inline for small integers, or as a call that handles anything.

use crate::ir::{
    BlockId, Call, Comparison, Condition, Exit, Function, Heat, Instruction, Kinds, Liveness,
    Operand, Operation, Operator, Signs, Test,
};
use crate::machine::Support;
use crate::statics::Statics;

/// Whether an exit is generic, and could have small integers for operands.
pub fn may_be_small(exit: &Exit) -> bool {
    let mut may = matches!(exit, Exit::Arithmetic(..) | Exit::Compare(..));
    exit.operands(&mut |operand| may &= operand.fact().kinds.overlaps(Kinds::FIXNUM));
    may
}

/// Finds a remainder that is only compared with zero. By a power of two the modulo will do, which
/// is just the low bits.
pub fn cheapen_divisibility(function: &mut Function, liveness: &Liveness, block: BlockId) {
    let Exit::Arithmetic(operation, blame, next) = function[block].exit else { return };
    let Operation { result, operator: Operator::Remainder, right, .. } = operation else { return };
    let operator = match right {
        Operand::Word(divisor @ 1..) if divisor.count_ones() == 1 => Operator::Modulo,
        Operand::Var(_) => Operator::TestedRemainder,
        _ => return,
    };
    let (Exit::Compare(comparison, _, yes, no) | Exit::Branch(Test::Words(comparison), yes, no)) =
        function[next].exit
    else {
        return;
    };
    let Comparison(Condition::Equal, tested, Operand::Word(0)) = comparison else { return };
    let is_only_tested = tested == result.into()
        && function[next].instructions.is_empty()
        && [yes, no].iter().all(|&arm| !liveness.is_live(function, result, arm));
    if is_only_tested {
        function[block].exit = Exit::Arithmetic(Operation { operator, ..operation }, blame, next);
    }
}

/// Replaces a block's exit, if it is generic, by a call of the run-time system.
pub fn call_generic(function: &mut Function, block: BlockId, statics: &mut Statics) {
    let mut call = |callee: Support, arguments: [Operand; 3], position| {
        Call::support(statics.import(callee.name()), arguments.into(), position)
    };
    function[block].exit = match function[block].exit {
        Exit::Arithmetic(Operation { result, operator, left, right }, blame, next) => {
            let callee = match operator {
                Operator::Add => Support::Add,
                Operator::Subtract => Support::Subtract,
                Operator::Multiply => Support::Multiply,
                Operator::Quotient => Support::Quotient,
                Operator::Remainder | Operator::TestedRemainder => Support::Remainder,
                Operator::Modulo => Support::Modulo,
            };
            Exit::Call(call(callee, [left, right, blame.who], blame.position), result, next)
        }
        Exit::Compare(Comparison(condition, left, right), blame, yes, no) => {
            let order = function.add_local();
            let test = Test::Words(Comparison(condition, order.into(), Operand::Word(0)));
            let next = function.add_block(function[block].heat, Exit::Branch(test, yes, no));
            Exit::Call(
                call(Support::Compare, [left, right, blame.who], blame.position),
                order,
                next,
            )
        }
        _ => return,
    };
}

/// Adds code for the usual case after a block. Anything else goes to `slow`, with nothing changed.
pub struct FastPath<'a> {
    pub function: &'a mut Function,
    pub block: BlockId,
    pub slow: BlockId,
}

impl FastPath<'_> {
    fn step(&mut self, exit: impl FnOnce(BlockId, BlockId) -> Exit) {
        let next = self.function.add_block(Heat::Hot, Exit::Jump(self.slow));
        self.function[self.block].exit = exit(next, self.slow);
        self.block = next;
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.function[self.block].instructions.push(instruction);
    }

    pub fn require(&mut self, test: Test) {
        self.step(|next, slow| Exit::Branch(test, next, slow));
    }

    pub fn refuse(&mut self, test: Test) {
        self.step(|next, slow| Exit::Branch(test, slow, next));
    }

    pub fn require_small(&mut self, operands: impl IntoIterator<Item = Operand>) {
        for operand in operands.into_iter().filter(|operand| !operand.fact().is_fixnum()) {
            self.require(Test::Is(Kinds::FIXNUM, operand));
        }
    }

    pub fn operate(&mut self, operation: Operation) {
        let Operation { operator, left, right, .. } = operation;
        self.require_small([left, right]);
        if operator.divides() && !matches!(right, Operand::Word(word) if word != 0) {
            self.refuse(Test::equal(right, Operand::Word(0)));
        }
        match operator {
            Operator::Remainder | Operator::TestedRemainder | Operator::Modulo => {
                self.emit(Instruction::Small(operation, Signs::Any))
            }
            _ => self.step(|next, slow| Exit::Checked(operation, next, slow)),
        }
    }

    pub fn finish(self, exit: Exit) {
        self.function[self.block].exit = exit;
    }

    /// Does what a generic exit does.
    pub fn replace(mut self, exit: &Exit) {
        match *exit {
            Exit::Arithmetic(operation, _, next) => {
                self.operate(operation);
                self.finish(Exit::Jump(next));
            }
            Exit::Compare(comparison, _, yes, no) => {
                self.require_small([comparison.1, comparison.2]);
                self.finish(Exit::Branch(Test::Words(comparison), yes, no));
            }
            _ => unreachable!("only these exits are generic"),
        }
    }
}
