//! Arithmetic, and the comparison of integers and of characters.

use scheme::{Builtin, Span};

use super::builder::Builder;
use crate::ir::{
    Blame, BlockId, Comparison, Condition, Exit, Instruction, Kinds, Operand, Operation, Operator,
    Signs, Test,
};
use crate::simplify::Role;

const ZERO: Operand = Operand::Word(0);
const ONE: Operand = Operand::Word(2);
const TWO: Operand = Operand::Word(4);

/// How a predicate on integers or characters compares, with zero if it takes one integer.
pub fn condition(builtin: Builtin) -> Option<Condition> {
    Some(match builtin {
        Builtin::NumberEqual | Builtin::CharEqual => Condition::Equal,
        Builtin::IsZero | Builtin::IsEven | Builtin::IsOdd => Condition::Equal,
        Builtin::Less | Builtin::CharLess | Builtin::IsNegative => Condition::Less,
        Builtin::Greater | Builtin::CharGreater | Builtin::IsPositive => Condition::Greater,
        Builtin::LessOrEqual | Builtin::CharLessOrEqual => Condition::LessOrEqual,
        Builtin::GreaterOrEqual | Builtin::CharGreaterOrEqual => Condition::GreaterOrEqual,
        _ => return None,
    })
}

impl Builder<'_, '_> {
    /// The value of a built-in procedure, if it is arithmetic that is compiled inline.
    pub fn numeric(
        &mut self,
        builtin: Builtin,
        operands: &[Operand],
        span: Option<Span>,
    ) -> Option<Operand> {
        let (operator, identity) = match (builtin, operands.len()) {
            (Builtin::Add, _) => (Operator::Add, ZERO),
            (Builtin::Subtract | Builtin::Abs, _) => (Operator::Subtract, ZERO),
            (Builtin::Multiply, _) | (Builtin::Square, 1) => (Operator::Multiply, ONE),
            (Builtin::Quotient, _) => (Operator::Quotient, ONE),
            (Builtin::Remainder, _) => (Operator::Remainder, ONE),
            (Builtin::Modulo, _) => (Operator::Modulo, ONE),
            (Builtin::Min | Builtin::Max, 2) => (Operator::Subtract, ZERO),
            _ => return None,
        };
        let blame = self.blame(builtin.name(), span);
        Some(match (builtin, operands) {
            (Builtin::Abs, &[value]) => {
                let negated = self.arithmetic(operator, ZERO, value, blame);
                self.choose(Comparison(Condition::Less, negated, ZERO), [value, negated], blame)
            }
            (Builtin::Square, &[value]) => self.arithmetic(operator, value, value, blame),
            (Builtin::Min, &[a, b]) => {
                self.choose(Comparison(Condition::Less, a, b), [a, b], blame)
            }
            (Builtin::Max, &[a, b]) => {
                self.choose(Comparison(Condition::Less, a, b), [b, a], blame)
            }
            (_, []) => identity,
            (_, &[only]) => self.arithmetic(operator, identity, only, blame),
            (_, [first, more @ ..]) => more
                .iter()
                .fold(*first, |left, &right| self.arithmetic(operator, left, right, blame)),
        })
    }

    fn arithmetic(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
        blame: Blame,
    ) -> Operand {
        let operation = Operation { result: self.function.add_local(), operator, left, right };
        if self.shared.unit.role == Role::System {
            self.emit(Instruction::Small(operation, Signs::Any));
        } else {
            self.step(|next| Exit::Arithmetic(operation, blame, next));
        }
        operation.result.into()
    }

    fn compare(&mut self, comparison: Comparison, blame: Blame, yes: BlockId, no: BlockId) {
        self.exit(match self.shared.unit.role {
            Role::System => Exit::Branch(Test::Words(comparison), yes, no),
            _ => Exit::Compare(comparison, blame, yes, no),
        });
    }

    fn choose(&mut self, comparison: Comparison, values: [Operand; 2], blame: Blame) -> Operand {
        let (result, after) = (self.function.add_local(), self.new_block());
        let [yes, no] = values.map(|value| {
            let arm = self.function.add_block(self.heat, Exit::Jump(after));
            self.function[arm].instructions.push(Instruction::Move(result, value));
            arm
        });
        self.compare(comparison, blame, yes, no);
        self.block = after;
        result.into()
    }

    pub fn ordering(
        &mut self,
        builtin: Builtin,
        operands: &[Operand],
        span: Option<Span>,
        yes: BlockId,
        no: BlockId,
    ) {
        let condition = condition(builtin).expect("it is a comparison");
        let blame = self.blame(builtin.name(), span);
        let is_on_characters = builtin.name().starts_with("char");
        match (builtin, operands) {
            (Builtin::IsEven | Builtin::IsOdd, &[value]) => {
                let parity = self.arithmetic(Operator::Remainder, value, TWO, blame);
                let (even, odd) = if builtin == Builtin::IsEven { (yes, no) } else { (no, yes) };
                return self.exit(Exit::Branch(Test::equal(parity, ZERO), even, odd));
            }
            (Builtin::IsZero | Builtin::IsPositive | Builtin::IsNegative, &[value]) => {
                return self.compare(Comparison(condition, value, ZERO), blame, yes, no);
            }
            (_, &[left, right]) if !is_on_characters => {
                return self.compare(Comparison(condition, left, right), blame, yes, no);
            }
            _ => {}
        }
        // Every operand is checked, even after a comparison that fails.
        for &operand in operands {
            if is_on_characters {
                self.check_kind(operand, Kinds::CHAR, "a character", blame);
            } else if self.shared.unit.role != Role::System {
                self.check_kind(operand, Kinds::INTEGER, "an integer", blame);
            }
        }
        for pair in operands.windows(2) {
            let (comparison, next) = (Comparison(condition, pair[0], pair[1]), self.new_block());
            if is_on_characters {
                self.exit(Exit::Branch(Test::Words(comparison), next, no));
            } else {
                self.compare(comparison, blame, next, no);
            }
            self.block = next;
        }
        self.exit(Exit::Jump(yes));
    }
}
