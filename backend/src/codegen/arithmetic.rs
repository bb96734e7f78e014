//! Arithmetic on small integers, whose words are twice their values.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::emitter::Emitter;
use super::registers::Input;
use crate::Target;
use crate::ir::{LARGEST_SCALED, Operand, Operation, Operator, Signs};

impl Emitter<'_> {
    pub fn small_arithmetic(&mut self, operation: Operation, signs: Signs) -> Value {
        if let Some(known) = self.known_result(operation) {
            return known;
        }
        let Operation { operator, left, right, .. } = constant_last(operation);
        let left = self.read(left);
        let value = match operator {
            Operator::Add | Operator::Subtract => {
                let right = self.read(right);
                self.add_or_subtract(operator, left, right)
            }
            Operator::Multiply if let Operand::Word(word) = right => self.scaled(left, word / 2),
            Operator::Multiply => {
                let factor = self.untagged(right);
                self.cursor.ins().imul(left, factor)
            }
            Operator::Quotient => self.quotient(left, right, signs),
            Operator::TestedRemainder
                if self.options.target == Target::X86_64 && right.var().is_some() =>
            {
                self.pipelined_remainder(left, right)
            }
            Operator::Remainder | Operator::TestedRemainder => self.remainder(left, right, signs),
            Operator::Modulo => self.modulo(left, right, signs),
        };
        self.remember_result(operation, value);
        value
    }

    /// The result, and whether it may have overflowed, unless it has been computed before.
    pub fn checked_arithmetic(&mut self, operation: Operation) -> (Value, Option<Value>) {
        if let Some(known) = self.known_result(operation) {
            return (known, None);
        }
        let Operation { operator, left, right: operand, .. } = constant_last(operation);
        let (left, right) = (self.read(left), self.read(operand));
        let (value, overflowed) = match (operator, operand) {
            (Operator::Add | Operator::Subtract, Operand::Word(word)) => {
                let result = self.add_or_subtract(operator, left, right);
                let grows = (word > 0) == (operator == Operator::Add);
                let wrong_way =
                    if grows { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
                (result, self.cursor.ins().icmp(wrong_way, result, left))
            }
            (Operator::Add, _) => self.cursor.ins().sadd_overflow(left, right),
            (Operator::Subtract, _) => self.cursor.ins().ssub_overflow(left, right),
            (Operator::Multiply, Operand::Word(4)) => self.cursor.ins().sadd_overflow(left, left),
            (Operator::Multiply, Operand::Word(word)) => {
                // The check is on the multiplicand, and so off the critical path.
                let limit = LARGEST_SCALED / (word / 2).abs().max(1);
                // Only the leading bits are compared: a wider limit would be loaded from memory.
                let dropped = (i64::BITS - limit.leading_zeros()).saturating_sub(30);
                let leading = self.cursor.ins().sshr_imm_u(left, i64::from(dropped));
                let shifted = self.cursor.ins().iadd_imm_s(leading, limit >> dropped);
                let is_too_large = self.cursor.ins().icmp_imm_s(
                    IntCC::UnsignedGreaterThanOrEqual,
                    shifted,
                    2 * (limit >> dropped),
                );
                (self.scaled(left, word / 2), is_too_large)
            }
            (Operator::Multiply, _) => {
                let factor = self.untagged(operand);
                // On x86-64 the first operand is tied to a register, which suits a temporary.
                self.cursor.ins().smul_overflow(factor, left)
            }
            (Operator::Quotient, _) => {
                let quotient = self.cursor.ins().sdiv(left, right);
                self.cursor.ins().sadd_overflow(quotient, quotient)
            }
            _ => unreachable!("a remainder cannot overflow"),
        };
        (value, Some(overflowed))
    }

    fn key(&mut self, operation: Operation) -> (Operator, Input, Input) {
        (operation.operator, self.input(operation.left), self.input(operation.right))
    }

    fn known_result(&mut self, operation: Operation) -> Option<Value> {
        let key = self.key(operation);
        self.registers.results.iter().find(|(known, _)| *known == key).map(|&(_, value)| value)
    }

    pub fn remember_result(&mut self, operation: Operation, value: Value) {
        let key = self.key(operation);
        self.registers.note_result((key, value));
    }

    fn add_or_subtract(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        let ins = self.cursor.ins();
        if operator == Operator::Add { ins.iadd(left, right) } else { ins.isub(left, right) }
    }

    /// The product with a constant, by shifts and an addition where they give it.
    fn scaled(&mut self, value: Value, factor: i64) -> Value {
        let shift = factor.trailing_zeros() % i64::BITS;
        let odd = match factor >> shift {
            1 => value,
            odd @ (3 | 5 | 9) => {
                let multiple = self.cursor.ins().ishl_imm_u(value, i64::from(odd.ilog2()));
                self.cursor.ins().iadd(value, multiple)
            }
            _ => return self.cursor.ins().imul_imm_s(value, factor),
        };
        if shift == 0 { odd } else { self.cursor.ins().ishl_imm_u(odd, i64::from(shift)) }
    }

    fn untagged(&mut self, operand: Operand) -> Value {
        let value = self.read(operand);
        self.cursor.ins().sshr_imm_u(value, 1)
    }

    fn quotient(&mut self, left: Value, right: Operand, signs: Signs) -> Value {
        let quotient = match right {
            Operand::Word(2) => return left,
            Operand::Word(word) if word > 0 && word.count_ones() == 1 => {
                let doubled = match (word, signs) {
                    // Adding the sign bit after the shift is a cycle quicker.
                    (4, Signs::Any) => {
                        let half = self.cursor.ins().sshr_imm_u(left, 1);
                        let sign = self.cursor.ins().ushr_imm_u(left, 63);
                        self.cursor.ins().iadd(half, sign)
                    }
                    _ => {
                        let biased = self.biased(left, word, signs);
                        self.cursor.ins().sshr_imm_u(biased, i64::from(word.ilog2() - 1))
                    }
                };
                return self.cursor.ins().band_imm_s(doubled, -2);
            }
            Operand::Word(word) if word > 0 => self.reciprocal_quotient(left, word / 2, signs),
            _ => {
                let right = self.read(right);
                let ins = self.cursor.ins();
                if signs == Signs::Any { ins.sdiv(left, right) } else { ins.udiv(left, right) }
            }
        };
        self.cursor.ins().iadd(quotient, quotient)
    }

    /// Moves a negative dividend so that rounding down to a multiple of `power` rounds toward zero.
    fn biased(&mut self, dividend: Value, power: i64, signs: Signs) -> Value {
        if signs == Signs::NotNegative {
            return dividend;
        }
        let raised = self.cursor.ins().iadd_imm_s(dividend, power - 1);
        let is_negative = self.cursor.ins().icmp_imm_s(IntCC::SignedLessThan, dividend, 0);
        self.cursor.ins().select(is_negative, raised, dividend)
    }

    /// The untagged quotient by a divisor that is no power of two, as in Granlund and Montgomery's
    /// "Division by Invariant Integers using Multiplication". With 63-bit dividends the multiplier
    /// always fits.
    fn reciprocal_quotient(&mut self, dividend: Value, divisor: i64, signs: Signs) -> Value {
        let shift = divisor.ilog2();
        let multiplier = self.constant(((1i128 << (63 + shift)) / i128::from(divisor) + 1) as i64);
        let product = self.cursor.ins().smulhi(multiplier, dividend);
        let floor = self.cursor.ins().sshr_imm_u(product, i64::from(shift));
        if signs == Signs::NotNegative {
            return floor;
        }
        let sign = self.cursor.ins().ushr_imm_u(dividend, 63);
        self.cursor.ins().iadd(floor, sign)
    }

    fn remainder(&mut self, left: Value, right: Operand, signs: Signs) -> Value {
        let multiple = match right {
            Operand::Word(word) if word > 0 && word.count_ones() == 1 => {
                if signs == Signs::NotNegative {
                    return self.cursor.ins().band_imm_s(left, word - 1);
                }
                let biased = self.biased(left, word, signs);
                self.cursor.ins().band_imm_s(biased, -word)
            }
            Operand::Word(word) if word > 0 => {
                let quotient = self.reciprocal_quotient(left, word / 2, signs);
                // A quotient by the same divisor often follows.
                let tagged = self.cursor.ins().iadd(quotient, quotient);
                self.registers.note_result((
                    (Operator::Quotient, Input::Value(left), Input::Word(word)),
                    tagged,
                ));
                self.scaled(quotient, word)
            }
            _ => {
                let right = self.read(right);
                let ins = self.cursor.ins();
                return if signs == Signs::Any {
                    ins.srem(left, right)
                } else {
                    ins.urem(left, right)
                };
            }
        };
        self.cursor.ins().isub(left, multiple)
    }

    /// On x86-64 a floating-point division takes longer than an integer one, but the next can start
    /// sooner. Below 2^52 its quotient never rounds up to a whole number, so the result is exact.
    fn pipelined_remainder(&mut self, left: Value, right: Operand) -> Value {
        let (right, is_cold) = (self.read(right), !self.graph.is_warm(self.block));
        let [floating, integral, after] =
            [is_cold, true, is_cold].map(|is_cold| self.new_block(is_cold));
        let both = self.cursor.ins().bor(left, right);
        let excess = self.cursor.ins().ushr_imm_u(both, 52);
        self.cursor.ins().brif(excess, integral, &[], floating, &[]);

        self.switch_to(integral);
        // A copy, since this division ties its operand to a register.
        let dividend = self.cursor.ins().iadd_imm_s(left, 0);
        let remainder = self.cursor.ins().srem(dividend, right);
        let remainder = self.cursor.ins().iadd_imm_s(remainder, 0);
        self.cursor.ins().jump(after, &[remainder.into()]);

        self.switch_to(floating);
        let [dividend, divisor] =
            [left, right].map(|word| self.cursor.ins().fcvt_from_sint(F64, word));
        let quotient = self.cursor.ins().fdiv(dividend, divisor);
        let quotient = self.cursor.ins().fcvt_to_sint(I64, quotient);
        let multiple = self.cursor.ins().imul(quotient, right);
        let remainder = self.cursor.ins().isub(left, multiple);
        self.cursor.ins().jump(after, &[remainder.into()]);

        self.switch_to(after);
        self.cursor.func.dfg.append_block_param(after, I64)
    }

    /// The remainder, plus the divisor if their signs differ.
    fn modulo(&mut self, left: Value, right: Operand, signs: Signs) -> Value {
        let is_power = matches!(right, Operand::Word(word) if word > 0 && word.count_ones() == 1);
        if is_power || signs == Signs::NotNegative {
            return self.remainder(left, right, Signs::NotNegative);
        }
        let (remainder, divisor) = (self.remainder(left, right, signs), self.read(right));
        let moved = self.cursor.ins().iadd(remainder, divisor);
        if matches!(right, Operand::Word(1..)) {
            let is_negative = self.cursor.ins().icmp_imm_s(IntCC::SignedLessThan, remainder, 0);
            return self.cursor.ins().select(is_negative, moved, remainder);
        }
        let both_signs = self.cursor.ins().bxor(remainder, divisor);
        let differ = self.cursor.ins().icmp_imm_s(IntCC::SignedLessThan, both_signs, 0);
        let unless_zero = self.cursor.ins().select(differ, moved, remainder);
        self.cursor.ins().select(remainder, unless_zero, remainder)
    }
}

fn constant_last(operation: Operation) -> Operation {
    let Operation { operator, left, right, .. } = operation;
    let commutes = matches!(operator, Operator::Add | Operator::Multiply);
    if commutes && left.var().is_none() {
        Operation { left: right, right: left, ..operation }
    } else {
        operation
    }
}
