//! The built-in procedures on pairs, vectors, strings, characters, cells and records.

use scheme::tree::RecordOp;
use scheme::{Builtin, Span, Symbol};

use super::builder::{Builder, Next, UNSPECIFIED};
use crate::ir::{
    Blame, Comparison, Condition, Exit, Fact, Instruction, Kinds, Operand, Place, Test, Width,
    WordOp,
};
use crate::layout::{self, CHAR_BYTE, PAIR_TAG, PAYLOAD_SHIFT, RECORD_TAG, STRING_TAG, VECTOR_TAG};
use crate::machine::Support;
use crate::object::Address;
use crate::statics::Constant;

/// Between a character or a string's header and the small integer that it holds.
const PAYLOAD_TO_FIXNUM: Operand = Operand::Word(PAYLOAD_SHIFT - 1);

/// The code points below the surrogates, as small integers.
const PLAIN_CODE_POINTS: i64 = 0xd800 * 2;

impl Builder<'_, '_> {
    /// The value of a built-in procedure, if it is one of these that is compiled inline.
    pub fn structural(
        &mut self,
        builtin: Builtin,
        operands: &[Operand],
        span: Option<Span>,
    ) -> Option<Operand> {
        Some(match (builtin, operands) {
            (Builtin::Generalize | Builtin::SimMemoize, &[value]) => value,
            (Builtin::EofObject, _) => Operand::Word(layout::EOF),
            (Builtin::Cons, _) => self.allocate(PAIR_TAG, operands.to_vec()),
            (Builtin::List, _) => self.list(operands),
            (Builtin::Vector, _) => {
                let length = Constant::count(operands.len()).into();
                self.allocate(VECTOR_TAG, [&[length], operands].concat())
            }
            (Builtin::MakeCell, _) => {
                let descriptor = self.shared.cell_descriptor();
                self.make_record(descriptor, operands)
            }
            _ => {
                let blame = self.blame(builtin.name(), span);
                return self.checked_access(builtin, operands, blame);
            }
        })
    }

    fn checked_access(
        &mut self,
        builtin: Builtin,
        operands: &[Operand],
        blame: Blame,
    ) -> Option<Operand> {
        Some(match (builtin, operands) {
            (_, &[value]) if let Some(path) = builtin.pair_path() => {
                path.into_iter().fold(value, |pair, field| {
                    self.check_kind(pair, Kinds::PAIR, "a pair", blame);
                    self.load(Place::field(pair, PAIR_TAG, field as usize))
                })
            }
            (Builtin::SetCar | Builtin::SetCdr, &[pair, value]) => {
                self.check_kind(pair, Kinds::PAIR, "a pair", blame);
                let field = usize::from(builtin == Builtin::SetCdr);
                self.access(Place::field(pair, PAIR_TAG, field), Some(value))
            }
            (Builtin::CellRef | Builtin::CellSet, &[cell, ..]) => {
                let descriptor = self.shared.cell_descriptor();
                self.check_record(cell, descriptor, "a cell", blame);
                self.access(Place::field(cell, RECORD_TAG, 1), operands.get(1).copied())
            }
            (Builtin::VectorLength, &[vector]) => self.vector_length(vector, blame),
            (Builtin::VectorRef | Builtin::VectorSet, &[vector, index, ..]) => {
                let length = self.vector_length(vector, blame);
                self.check_index(index, length, blame);
                let place =
                    Place { base: vector, tag: VECTOR_TAG, offset: 8, index, width: Width::Word };
                self.access(place, operands.get(2).copied())
            }
            (Builtin::StringLength, &[string]) => self.string_length(string, blame),
            (Builtin::StringRef, &[string, index]) => {
                let place = self.character_place(string, index, blame);
                let code = self.load(place);
                self.character(code, Operand::Word(PAYLOAD_SHIFT))
            }
            (Builtin::StringSet, &[string, index, character]) => {
                let place = self.character_place(string, index, blame);
                self.check_kind(character, Kinds::CHAR, "a character", blame);
                let code = self.word(WordOp::ShiftRight, character, Operand::Word(PAYLOAD_SHIFT));
                self.emit(Instruction::Store(place, code));
                UNSPECIFIED
            }
            (Builtin::CharToInteger, &[character]) => {
                self.check_kind(character, Kinds::CHAR, "a character", blame);
                let code = self.word(WordOp::ShiftRight, character, PAYLOAD_TO_FIXNUM);
                self.assume(code, Fact::between(0, char::MAX as i64 * 2))
            }
            (Builtin::IntegerToChar, &[code]) => {
                self.check_code_point(code, blame);
                self.character(code, PAYLOAD_TO_FIXNUM)
            }
            _ => return None,
        })
    }

    pub fn record(
        &mut self,
        operation: RecordOp,
        operands: &[Operand],
        span: Option<Span>,
        next: Next,
    ) {
        let (RecordOp::Make(id) | RecordOp::Is(id) | RecordOp::Get(id, _) | RecordOp::Set(id, _)) =
            operation;
        let (record, descriptor) = (&self.shared.unit.program[id], self.shared.descriptor(id));
        let value = match operation {
            RecordOp::Make(_) => self.make_record(descriptor, operands),
            RecordOp::Is(_) => {
                let (yes, no) = self.outcomes(next);
                self.require(Test::Is(Kinds::RECORD, operands[0]), no);
                return self.exit(Exit::Branch(Test::Describes(descriptor, operands[0]), yes, no));
            }
            RecordOp::Get(_, index) | RecordOp::Set(_, index) => {
                let (field, stored) = (&record.fields[index as usize], operands.get(1).copied());
                let who = stored.and(field.modifier).unwrap_or(field.selector);
                let blame = self.blame(who.as_str(), span);
                let expected = Symbol::new(&format!("a {} record", record.name));
                self.check_record(operands[0], descriptor, expected.as_str(), blame);
                self.access(Place::field(operands[0], RECORD_TAG, index as usize + 1), stored)
            }
        };
        self.deliver(value, next);
    }

    /// Reads a place, or writes it if there is a value.
    fn access(&mut self, place: Place, stored: Option<Operand>) -> Operand {
        let Some(value) = stored else { return self.load(place) };
        self.emit(Instruction::Update(place, value));
        UNSPECIFIED
    }

    fn make_record(&mut self, descriptor: Address, fields: &[Operand]) -> Operand {
        self.allocate(RECORD_TAG, [&[descriptor.into()], fields].concat())
    }

    fn check_record(
        &mut self,
        value: Operand,
        descriptor: Address,
        expected: &'static str,
        blame: Blame,
    ) {
        let failure = self.wrong_type(value, expected, blame);
        self.require(Test::Is(Kinds::RECORD, value), failure);
        self.require(Test::Describes(descriptor, value), failure);
    }

    fn check_index(&mut self, index: Operand, length: Operand, blame: Blame) {
        let call = self.support(Support::FailIndex, vec![blame.who, index], blame.position);
        let failure = self.failure(call);
        self.require(Test::Is(Kinds::FIXNUM, index), failure);
        self.require(Test::Words(Comparison(Condition::Below, index, length)), failure);
    }

    fn check_code_point(&mut self, code: Operand, blame: Blame) {
        let (result, after) = (self.function.add_local(), self.new_block());
        let check = self.support(Support::CheckCodePoint, vec![code], blame.position);
        let unusual =
            self.function.add_block(crate::ir::Heat::Cold, Exit::Call(check, result, after));
        self.require(Test::Is(Kinds::FIXNUM, code), unusual);
        let is_plain = Comparison(Condition::Below, code, Operand::Word(PLAIN_CODE_POINTS));
        self.exit(Exit::Branch(Test::Words(is_plain), after, unusual));
        self.block = after;
    }

    fn vector_length(&mut self, vector: Operand, blame: Blame) -> Operand {
        self.check_kind(vector, Kinds::VECTOR, "a vector", blame);
        self.define(|result| Instruction::VectorLength(result, vector)).into()
    }

    fn string_length(&mut self, string: Operand, blame: Blame) -> Operand {
        self.check_kind(string, Kinds::STRING, "a string", blame);
        let header = self.load(Place::field(string, STRING_TAG, 0));
        let length = self.word(WordOp::ShiftRight, header, PAYLOAD_TO_FIXNUM);
        self.assume(length, Fact::LENGTH)
    }

    fn character_place(&mut self, string: Operand, index: Operand, blame: Blame) -> Place {
        let length = self.string_length(string, blame);
        self.check_index(index, length, blame);
        Place { base: string, tag: STRING_TAG, offset: 8, index, width: Width::Bits32 }
    }

    fn character(&mut self, code: Operand, shift: Operand) -> Operand {
        let payload = self.word(WordOp::ShiftLeft, code, shift);
        let character = self.word(WordOp::Or, payload, Operand::Word(CHAR_BYTE));
        self.assume(character, Fact::of(Kinds::CHAR))
    }
}
