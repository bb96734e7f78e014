//! Moves, memory, allocation and operations on raw words.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

use super::emitter::Emitter;
use crate::ir::{Instruction, Operand, Place, Width, WordOp};
use crate::layout::{NURSERY_BYTES, NURSERY_OFFSET, VECTOR_TAG, object_bytes};
use crate::machine::Support;

impl Emitter<'_> {
    pub fn instruction(&mut self, instruction: &Instruction) {
        let value = match *instruction {
            Instruction::Assume(..) => return,
            Instruction::Store(place, value) => return self.store_in(place, value),
            Instruction::Update(place, value) => return self.update(place, value),
            Instruction::WriteBack(place, var, true) => return self.update(place, var.into()),
            Instruction::WriteBack(place, var, false) => return self.store_in(place, var.into()),
            Instruction::SetHeap(value) => {
                let value = self.read(value);
                self.allocation = None;
                self.cursor.ins().set_pinned_reg(value);
                return;
            }
            Instruction::Move(_, value) => self.read(value),
            Instruction::Word(_, operator, left, right) => {
                let (left, right) = (self.read(left), self.read(right));
                self.word_operation(operator, left, right)
            }
            Instruction::Small(operation, signs) => self.small_arithmetic(operation, signs),
            Instruction::Select(_, test, yes, no) => {
                let (yes, no, (code, left, right)) =
                    (self.read(yes), self.read(no), self.condition(test));
                let condition = self.cursor.ins().icmp(code, left, right);
                self.cursor.ins().select(condition, yes, no)
            }
            Instruction::Load(_, place) => self.load_from(place),
            Instruction::VectorLength(_, vector) => {
                self.load_from(Place::field(vector, VECTOR_TAG, 0))
            }
            Instruction::Allocate(_, tag, ref words) => self.allocate(tag, words),
            Instruction::ReadFrame(_) => self.cursor.ins().get_frame_pointer(I64),
            Instruction::ReadHeap(_) => self.heap(),
        };
        instruction.result().into_iter().for_each(|result| self.write(result, value));
    }

    fn word_operation(&mut self, operator: WordOp, left: Value, right: Value) -> Value {
        let ins = self.cursor.ins();
        match operator {
            WordOp::Add => ins.iadd(left, right),
            WordOp::Subtract => ins.isub(left, right),
            WordOp::Multiply => ins.imul(left, right),
            WordOp::MultiplyHigh => ins.umulhi(left, right),
            WordOp::Quotient => ins.udiv(left, right),
            WordOp::Remainder => ins.urem(left, right),
            WordOp::And => ins.band(left, right),
            WordOp::Or => ins.bor(left, right),
            WordOp::Xor => ins.bxor(left, right),
            WordOp::ShiftLeft => ins.ishl(left, right),
            WordOp::ShiftRight => ins.ushr(left, right),
            WordOp::ShiftRightSigned => ins.sshr(left, right),
            WordOp::RotateRight => ins.rotr(left, right),
            WordOp::LeadingZeros => ins.clz(left),
            WordOp::Borrow => {
                let is_below = ins.icmp(IntCC::UnsignedLessThan, left, right);
                self.cursor.ins().uextend(I64, is_below)
            }
        }
    }

    /// A base and a constant offset.
    fn locate(&mut self, place: Place) -> (Value, i64) {
        let (base, offset) = (self.read(place.base), place.offset - place.tag);
        let bytes = match place.width {
            Width::Bits8 => 1,
            Width::Bits32 => 4,
            Width::Word => 8,
        };
        if let Operand::Word(index) = place.index
            && index.unsigned_abs() < 1 << 26
        {
            return (base, offset + index / 2 * bytes);
        }
        let index = self.read(place.index);
        let distance = match place.width {
            Width::Bits8 => self.cursor.ins().sshr_imm_u(index, 1),
            _ => self.cursor.ins().ishl_imm_u(index, bytes / 4),
        };
        (self.cursor.ins().iadd(base, distance), offset)
    }

    fn load_from(&mut self, place: Place) -> Value {
        let ((base, offset), flags) = (self.locate(place), MemFlagsData::trusted());
        match place.width {
            Width::Bits8 => self.cursor.ins().uload8(I64, flags, base, offset as i32),
            Width::Bits32 => self.cursor.ins().uload32(flags, base, offset as i32),
            Width::Word => self.load(base, offset),
        }
    }

    fn store_in(&mut self, place: Place, value: Operand) {
        let (value, flags) = (self.read(value), MemFlagsData::trusted());
        let (base, offset) = self.locate(place);
        match place.width {
            Width::Bits8 => _ = self.cursor.ins().istore8(flags, value, base, offset as i32),
            Width::Bits32 => _ = self.cursor.ins().istore32(flags, value, base, offset as i32),
            Width::Word => self.store(value, base, offset),
        }
    }

    /// A place that holds a young object already is young itself, or has been remembered.
    fn update(&mut self, place: Place, value: Operand) {
        let (value, (base, offset)) = (self.read(value), self.locate(place));
        let is_cold = !self.graph.is_warm(self.block);
        let [young, news, after] = [is_cold, true, is_cold].map(|is_cold| self.new_block(is_cold));
        let nursery = self.workspace(NURSERY_OFFSET + 1);
        let is_old = self.is_not_young(value, nursery);
        self.cursor.ins().brif(is_old, after, &[], young, &[]);

        self.switch_to(young);
        let former = self.load(base, offset);
        let was_old = self.is_not_young(former, nursery);
        self.cursor.ins().brif(was_old, news, &[], after, &[]);

        self.switch_to(news);
        let address = self.cursor.ins().iadd_imm_s(base, offset);
        let remember = self.statics.import(Support::Remember.name());
        self.call_preserving(remember, &[address]);
        self.cursor.ins().jump(after, &[]);

        self.switch_to(after);
        self.store(value, base, offset);
    }

    /// `nursery` is odd, so rotating puts a small integer far out of range. No immediate is as
    /// large as an address.
    fn is_not_young(&mut self, value: Value, nursery: Value) -> Value {
        let distance = self.cursor.ins().isub(value, nursery);
        let halved = self.cursor.ins().rotr_imm_u(distance, 1);
        self.cursor.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, halved, NURSERY_BYTES / 2)
    }

    /// The allocation pointer moves once for all the objects of a block.
    fn allocate(&mut self, tag: i64, words: &[Operand]) -> Value {
        let (start, offset) =
            self.allocation.unwrap_or_else(|| (self.cursor.ins().get_pinned_reg(I64), 0));
        for (offset, &word) in (offset..).step_by(8).zip(words) {
            let value = self.read(word);
            self.store(value, start, offset);
        }
        self.allocation = Some((start, offset + object_bytes(words.len())));
        self.cursor.ins().iadd_imm_s(start, offset + tag)
    }

    pub fn finish_allocation(&mut self) {
        if let Some((start, bytes)) = self.allocation.take() {
            let end = self.cursor.ins().iadd_imm_s(start, bytes);
            self.cursor.ins().set_pinned_reg(end);
        }
    }

    pub fn heap(&mut self) -> Value {
        self.finish_allocation();
        self.cursor.ins().get_pinned_reg(I64)
    }
}
