//! The run-time system's unsafe operators.

use scheme::Datum;
use scheme::tree::{Expr, ExprKind};

use super::builder::{Builder, Next, UNSPECIFIED};
use crate::ir::{
    Comparison, Condition, Exit, Fact, Instruction, Operand, Place, Position, Test, Width, WordOp,
};
use crate::machine::{self, Machine};

impl Builder<'_, '_> {
    pub fn machine(&mut self, index: u32, operands: &[Expr], next: Next) {
        let operator = Machine::ALL[index as usize];
        if let (Machine::Word, [operand]) = (operator, operands)
            && let Some(word) = literal_word(operand)
        {
            return self.deliver(Operand::Word(word), next);
        }
        let operands = self.values(operands);
        if let (Machine::Below, &[left, right]) = (operator, &operands[..]) {
            let (test, (yes, no)) =
                (Comparison(Condition::Below, left, right), self.outcomes(next));
            return self.exit(Exit::Branch(Test::Words(test), yes, no));
        }
        let value = self.machine_value(operator, operands);
        self.deliver(value, next);
    }

    fn machine_value(&mut self, operator: Machine, operands: Vec<Operand>) -> Operand {
        let word_operator = match operator {
            Machine::Word => return self.untag(operands[0]),
            Machine::Integer => return self.tag(operands[0]),
            Machine::Add => WordOp::Add,
            Machine::Subtract => WordOp::Subtract,
            Machine::Multiply => WordOp::Multiply,
            Machine::MultiplyHigh => WordOp::MultiplyHigh,
            Machine::Quotient => WordOp::Quotient,
            Machine::Remainder => WordOp::Remainder,
            Machine::And => WordOp::And,
            Machine::Or => WordOp::Or,
            Machine::Xor => WordOp::Xor,
            Machine::Borrow => WordOp::Borrow,
            Machine::ShiftLeft => return self.shift(WordOp::ShiftLeft, &operands),
            Machine::ShiftRight => return self.shift(WordOp::ShiftRight, &operands),
            Machine::LeadingZeros => {
                let count = self.word(WordOp::LeadingZeros, operands[0], operands[0]);
                return self.tag(count);
            }
            Machine::Load | Machine::Store => return self.memory(Width::Word, &operands),
            Machine::Load32 | Machine::Store32 => return self.memory(Width::Bits32, &operands),
            Machine::Load8 | Machine::Store8 => return self.memory(Width::Bits8, &operands),
            Machine::Workspace => return self.linked(machine::WORKSPACE),
            Machine::Manifest => return self.linked(machine::MANIFEST),
            Machine::ReturnBarrier => return self.linked(machine::BARRIER_STUB),
            Machine::Heap => return self.define(Instruction::ReadHeap).into(),
            Machine::Frame => return self.define(Instruction::ReadFrame).into(),
            Machine::SetHeap => {
                self.emit(Instruction::SetHeap(operands[0]));
                return UNSPECIFIED;
            }
            Machine::SystemCall => return self.call_stub(machine::SYSTEM_CALL_STUB, operands),
            Machine::Enter => return self.call_stub(machine::ENTER_STUB, operands),
            Machine::Unwind => return self.call_stub(machine::UNWIND_STUB, operands),
            Machine::Below => unreachable!("it is a test"),
        };
        self.word(word_operator, operands[0], operands[1])
    }

    fn linked(&mut self, name: &str) -> Operand {
        self.shared.statics.import(name).at(0).into()
    }

    fn tag(&mut self, word: Operand) -> Operand {
        let integer = self.word(WordOp::ShiftLeft, word, Operand::Word(1));
        self.assume(integer, Fact::FIXNUM)
    }

    fn untag(&mut self, integer: Operand) -> Operand {
        self.word(WordOp::ShiftRightSigned, integer, Operand::Word(1))
    }

    fn shift(&mut self, operator: WordOp, operands: &[Operand]) -> Operand {
        let count = self.untag(operands[1]);
        self.word(operator, operands[0], count)
    }

    /// A load, or a store if there is a third operand.
    fn memory(&mut self, width: Width, operands: &[Operand]) -> Operand {
        let place = Place { base: operands[0], tag: 0, offset: 0, index: operands[1], width };
        let Some(&value) = operands.get(2) else {
            let content = self.load(place);
            return if width == Width::Word { content } else { self.tag(content) };
        };
        let content = if width == Width::Word { value } else { self.untag(value) };
        self.emit(Instruction::Store(place, content));
        UNSPECIFIED
    }

    fn call_stub(&mut self, name: &str, arguments: Vec<Operand>) -> Operand {
        let call = self.import_call(name, arguments, Position::Unknown);
        self.call(crate::ir::Call { reenters: name == machine::ENTER_STUB, ..call })
    }
}

fn literal_word(expr: &Expr) -> Option<i64> {
    match &expr.kind {
        ExprKind::Constant(Datum::Int(value)) => Some(*value),
        ExprKind::Constant(Datum::Big(value)) => u64::try_from(&**value).ok().map(u64::cast_signed),
        _ => None,
    }
}
