//! Interval arithmetic on the words of small integers.

use crate::ir::{Condition, Fact, Operand, Operator, WordOp};

/// The range of a result, unless the operation may overflow or divide by zero.
pub fn result(operator: Operator, left: Fact, right: Fact) -> Option<Fact> {
    let (a, b) = (bounds(left), bounds(right));
    if operator.divides() && b.0 <= 0 && b.1 >= 0 {
        return None;
    }
    fit(unbounded(operator, a, b))
}

/// The range of a result that is known to be small.
pub fn result_if_small(operator: Operator, left: Fact, right: Fact) -> Fact {
    let (low, high) = unbounded(operator, bounds(left), bounds(right));
    let all = bounds(Fact::FIXNUM);
    fit((low.max(all.0), high.min(all.1))).unwrap_or(Fact::FIXNUM)
}

/// Whether an operation whose divisor, if it has one, is not zero may overflow.
pub fn may_overflow(operator: Operator, left: Fact, right: Fact) -> bool {
    fit(unbounded(operator, bounds(left), bounds(right))).is_none()
}

type Bounds = (i128, i128);

fn bounds(fact: Fact) -> Bounds {
    let fact = if fact.is_fixnum() { fact } else { Fact::FIXNUM };
    (i128::from(fact.low >> 1), i128::from(fact.high >> 1))
}

fn fit((low, high): Bounds) -> Option<Fact> {
    let fact = Fact::between(i64::try_from(low * 2).ok()?, i64::try_from(high * 2).ok()?);
    (low <= high).then_some(fact)
}

fn unbounded(operator: Operator, a: Bounds, b: Bounds) -> Bounds {
    let corners = |apply: fn(i128, i128) -> i128, b: Bounds| {
        let values = [apply(a.0, b.0), apply(a.0, b.1), apply(a.1, b.0), apply(a.1, b.1)];
        values.into_iter().fold((i128::MAX, i128::MIN), |(low, high), v| (low.min(v), high.max(v)))
    };
    let largest_rest = (b.0.abs().max(b.1.abs()) - 1).max(0);
    let are_known = a.0 == a.1 && b.0 == b.1 && b.0 != 0;
    match operator {
        Operator::Add => (a.0 + b.0, a.1 + b.1),
        Operator::Subtract => (a.0 - b.1, a.1 - b.0),
        Operator::Multiply => corners(|x, y| x * y, b),
        Operator::Quotient if b.0 >= 0 => corners(|x, y| x / y.max(1), b),
        Operator::Quotient if b.1 < 0 => corners(|x, y| x / y, b),
        Operator::Quotient => corners(|x, y| x / y, (-1, 1)),
        Operator::Remainder if are_known => (a.0 % b.0, a.0 % b.0),
        Operator::Remainder | Operator::TestedRemainder => {
            (a.0.clamp(-largest_rest, 0), a.1.clamp(0, largest_rest))
        }
        Operator::Modulo => ((b.0 + 1).min(0), (b.1 - 1).max(0)),
    }
}

/// What two small integers are if a comparison of them has this outcome; none if it cannot.
pub fn compared(
    condition: Condition,
    holds: bool,
    left: Fact,
    right: Fact,
) -> Option<(Fact, Fact)> {
    let flipped = |condition| compared(condition, holds, right, left).map(|(b, a)| (a, b));
    match (condition, holds) {
        (Condition::Equal, true) => left.meet(right).map(|both| (both, both)),
        (Condition::Equal, false) => Some((excluding(left, right)?, excluding(right, left)?)),
        (Condition::Less, true) => ordered(left, right, 2),
        (Condition::LessOrEqual, true) => ordered(left, right, 0),
        (Condition::Less, false) => compared(Condition::LessOrEqual, true, right, left).map(swap),
        (Condition::LessOrEqual, false) => compared(Condition::Less, true, right, left).map(swap),
        (Condition::Greater, _) => flipped(Condition::Less),
        (Condition::GreaterOrEqual, _) => flipped(Condition::LessOrEqual),
        (Condition::Below, true) if right.low >= 0 => {
            ordered(left.meet(Fact { low: 0, ..Fact::FIXNUM })?, right, 2)
        }
        (Condition::Below, false) if left.low >= 0 && right.low >= 0 => {
            compared(Condition::Less, false, left, right)
        }
        (Condition::Below, _) => Some((left, right)),
    }
}

pub fn holds(condition: Condition, left: i64, right: i64) -> bool {
    match condition {
        Condition::Equal => left == right,
        Condition::Less => left < right,
        Condition::LessOrEqual => left <= right,
        Condition::Greater => left > right,
        Condition::GreaterOrEqual => left >= right,
        Condition::Below => left.cast_unsigned() < right.cast_unsigned(),
    }
}

fn swap((a, b): (Fact, Fact)) -> (Fact, Fact) {
    (b, a)
}

/// Where `left + gap <= right`.
fn ordered(left: Fact, right: Fact, gap: i64) -> Option<(Fact, Fact)> {
    let below = Fact { high: right.high.checked_sub(gap)?, ..Fact::FIXNUM };
    let above = Fact { low: left.low.checked_add(gap)?, ..Fact::FIXNUM };
    Some((left.meet(below)?, right.meet(above)?))
}

fn excluding(fact: Fact, other: Fact) -> Option<Fact> {
    match other.only_value() {
        Some(value) if fact.only_value() == Some(value) => None,
        Some(value) if fact.low == value => Some(Fact { low: value + 2, ..fact }),
        Some(value) if fact.high == value => Some(Fact { high: value - 2, ..fact }),
        _ => Some(fact),
    }
}

/// The operations on constants that the run-time system's layouts give rise to.
pub fn fold(operator: WordOp, left: Operand, right: Operand) -> Option<Operand> {
    match (operator, left, right) {
        (_, Operand::Word(left), Operand::Word(right)) => {
            fold_words(operator, left, right).map(Operand::Word)
        }
        (WordOp::Add, Operand::Address(address), Operand::Word(bytes)) => {
            Some(address.item.at(i64::from(address.offset) + bytes).into())
        }
        _ => None,
    }
}

fn fold_words(operator: WordOp, left: i64, right: i64) -> Option<i64> {
    Some(match operator {
        WordOp::Add => left.wrapping_add(right),
        WordOp::Subtract => left.wrapping_sub(right),
        WordOp::Or => left | right,
        WordOp::ShiftLeft => left.wrapping_shl(right as u32),
        WordOp::ShiftRight => left.cast_unsigned().wrapping_shr(right as u32).cast_signed(),
        WordOp::ShiftRightSigned => left.wrapping_shr(right as u32),
        _ => return None,
    })
}
