//! Tests of kinds, of words and of the limits on memory.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::emitter::Emitter;
use super::registers::Input;
use crate::ir::{Comparison, Condition, Kinds, Operand, Test};
use crate::layout::{self, RECORD_TAG, STACK_LIMIT_OFFSET, TAG_MASK, WORKSPACE_BYTES};

impl Emitter<'_> {
    /// What identifies a comparison, so that it need not be made twice on one path.
    pub fn test_key(&mut self, test: Test) -> Option<(Condition, Input, Input)> {
        let Test::Words(Comparison(condition, left, right)) = test else { return None };
        let is_plain = |operand| !matches!(operand, Operand::Address(_));
        (is_plain(left) && is_plain(right))
            .then(|| (condition, self.input(left), self.input(right)))
    }

    /// The comparison that holds when the test does.
    pub fn condition(&mut self, test: Test) -> (IntCC, Value, Value) {
        match test {
            Test::Is(kinds, value) => {
                let value = self.read(value);
                self.is_of(kinds, value)
            }
            Test::Describes(descriptor, record) => {
                let (record, expected) = (self.read(record), self.address(descriptor));
                (IntCC::Equal, expected, self.load(record, -RECORD_TAG))
            }
            Test::Words(Comparison(condition, left, right)) => {
                (condition_code(condition), self.read(left), self.read(right))
            }
            Test::HeapFull(bytes) => {
                (IntCC::UnsignedGreaterThan, self.heap(), self.workspace(WORKSPACE_BYTES - bytes))
            }
            Test::StackFull => {
                let (top, limit) = (self.cursor.ins().get_stack_pointer(I64), self.workspace(0));
                (IntCC::UnsignedLessThan, top, self.load(limit, STACK_LIMIT_OFFSET))
            }
        }
    }

    fn is_of(&mut self, kinds: Kinds, value: Value) -> (IntCC, Value, Value) {
        let (bits, expected) = match kinds {
            Kinds::FIXNUM => (self.cursor.ins().band_imm_s(value, 1), 0),
            Kinds::CHAR => (self.cursor.ins().band_imm_s(value, 0xff), layout::CHAR_BYTE),
            Kinds::BOOLEAN => {
                let truth = layout::TRUE ^ layout::FALSE;
                (self.cursor.ins().band_imm_s(value, !truth), layout::FALSE)
            }
            _ if let Some(word) = kinds.only_value() => (value, word),
            _ if let Some(tag) = kinds.tag() => {
                let untagged = self.cursor.ins().iadd_imm_s(value, -tag);
                (self.cursor.ins().band_imm_s(untagged, TAG_MASK), 0)
            }
            _ => {
                // A shift uses six bits of its count, so the table repeats for each tag.
                let is_other = |low: &i64| !Kinds::of_word(low & TAG_MASK).within(kinds);
                let others =
                    self.constant((0..64).filter(is_other).fold(0, |set, low| set | 1 << low));
                let shifted = self.cursor.ins().ushr(others, value);
                (self.cursor.ins().band_imm_s(shifted, 1), 0)
            }
        };
        (IntCC::Equal, bits, self.constant(expected))
    }
}

fn condition_code(condition: Condition) -> IntCC {
    match condition {
        Condition::Equal => IntCC::Equal,
        Condition::Less => IntCC::SignedLessThan,
        Condition::LessOrEqual => IntCC::SignedLessThanOrEqual,
        Condition::Greater => IntCC::SignedGreaterThan,
        Condition::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
        Condition::Below => IntCC::UnsignedLessThan,
    }
}
