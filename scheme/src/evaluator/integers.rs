//! The primitives on unbounded integers.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::heap::{Heap, Value};
use super::primitives::{Fault, Outcome};
use crate::Builtin;

/// A product of more bits than this would take hours, and is refused as out of memory.
const MOST_BITS: u64 = 1 << 30;

/// The result of a primitive on two small integers, if it is small too.
#[inline(always)]
pub(super) fn small(builtin: Builtin, left: i64, right: i64) -> Option<Value> {
    Some(match builtin {
        Builtin::Add => Value::Int(left.checked_add(right)?),
        Builtin::Subtract => Value::Int(left.checked_sub(right)?),
        Builtin::Multiply => Value::Int(left.checked_mul(right)?),
        Builtin::Quotient => Value::Int(left.checked_div(right)?),
        Builtin::Remainder => Value::Int(left.checked_rem(right)?),
        Builtin::Modulo if right > 0 => Value::Int(left.rem_euclid(right)),
        Builtin::NumberEqual => (left == right).into(),
        Builtin::Less => (left < right).into(),
        Builtin::Greater => (left > right).into(),
        Builtin::LessOrEqual => (left <= right).into(),
        Builtin::GreaterOrEqual => (left >= right).into(),
        _ => return None,
    })
}

/// Applies a primitive whose operands must all be integers.
pub(super) fn general(builtin: Builtin, operands: &[Value], heap: &mut Heap) -> Outcome {
    if let Some(&other) = operands.iter().find(|v| !matches!(v, Value::Int(_) | Value::Big(_))) {
        return Err(Fault::wrong_type(builtin.name(), "an integer", other, heap));
    }
    let numbers: Vec<_> = operands.iter().filter_map(|&operand| unbounded(operand, heap)).collect();
    let numbers: Vec<&BigInt> = numbers.iter().map(|number| &**number).collect();
    let ordered = |holds: fn(Ordering) -> bool| {
        Ok(numbers.windows(2).all(|pair| holds(pair[0].cmp(pair[1]))).into())
    };
    let result = match (builtin, numbers.as_slice()) {
        (Builtin::Add, terms) => terms.iter().copied().sum(),
        (Builtin::Subtract, [only]) => -*only,
        (Builtin::Subtract, [first, more @ ..]) => *first - more.iter().copied().sum::<BigInt>(),
        (Builtin::Multiply, factors) => {
            if factors.iter().map(|factor| factor.bits()).sum::<u64>() > MOST_BITS {
                return Err(super::heap::out_of_memory().into());
            }
            factors.iter().copied().product()
        }
        (Builtin::Quotient | Builtin::Remainder | Builtin::Modulo, [_, zero]) if zero.is_zero() => {
            let who = heap.symbol(crate::Symbol::new(builtin.name()));
            return Err(Box::new(Fault::Check(Builtin::DivisionByZero, vec![who])));
        }
        (Builtin::Quotient, [dividend, divisor]) => *dividend / *divisor,
        (Builtin::Remainder, [dividend, divisor]) => *dividend % *divisor,
        (Builtin::Modulo, [dividend, divisor]) => dividend.mod_floor(divisor),
        (Builtin::BitLength, [number]) => number.bits().into(),
        (Builtin::NumberEqual, _) => return ordered(Ordering::is_eq),
        (Builtin::Less, _) => return ordered(Ordering::is_lt),
        (Builtin::Greater, _) => return ordered(Ordering::is_gt),
        (Builtin::LessOrEqual, _) => return ordered(Ordering::is_le),
        (Builtin::GreaterOrEqual, _) => return ordered(Ordering::is_ge),
        (Builtin::IsZero, [number]) => return Ok(number.is_zero().into()),
        (Builtin::IsPositive, [number]) => return Ok(number.is_positive().into()),
        (Builtin::IsNegative, [number]) => return Ok(number.is_negative().into()),
        (Builtin::IsEven, [number]) => return Ok(number.is_even().into()),
        (Builtin::IsOdd, [number]) => return Ok(number.is_odd().into()),
        _ => unreachable!("{builtin:?} is no primitive on {} operands", operands.len()),
    };
    Ok(heap.integer(result))
}

pub(super) fn unbounded(value: Value, heap: &Heap) -> Option<Cow<'_, BigInt>> {
    match value {
        Value::Int(small) => Some(Cow::Owned(small.into())),
        Value::Big(index) => Some(Cow::Borrowed(&heap.bigs[index])),
        _ => None,
    }
}
