//! Reads a value out of a finished program's memory, without recursion and keeping its sharing.

use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;
use scheme::{Datum, Failure};

use super::failure;
use crate::layout::{
    self, BIGNUM_TAG, CLOSURE_TAG, IMMEDIATE_TAG, PAIR_TAG, PAYLOAD_SHIFT, STRING_TAG, SYMBOL_TAG,
    TAG_MASK, VECTOR_TAG,
};

enum Task {
    Visit(Value),
    /// Its fields are the last data finished.
    Assemble(Value),
}

/// # Safety
///
/// `word` is a value of a program that is not running and whose memory is still there.
pub unsafe fn read(word: i64) -> Result<Datum, Failure> {
    let refuse = |why| Err(failure(format!("the result is not plain data: {why}")));
    // An object whose fields are being visited has no datum yet.
    let mut seen: FxHashMap<i64, Option<Datum>> = FxHashMap::default();
    let (mut tasks, mut finished) = (vec![Task::Visit(Value(word))], Vec::new());
    while let Some(task) = tasks.pop() {
        match task {
            Task::Visit(value) if let Some(datum) = value.immediate() => finished.push(datum),
            Task::Visit(value) => match (seen.get(&value.0), value.tag()) {
                (Some(Some(datum)), _) => finished.push(datum.clone()),
                (Some(None), _) => return refuse("it is cyclic"),
                (_, PAIR_TAG | VECTOR_TAG | STRING_TAG | SYMBOL_TAG | BIGNUM_TAG) => {
                    seen.insert(value.0, None);
                    tasks.push(Task::Assemble(value));
                    tasks.extend(value.fields().rev().map(|index| Task::Visit(value.field(index))));
                }
                (_, CLOSURE_TAG) => return refuse("it holds a procedure"),
                _ if value.field(0).field(1).0 == layout::FALSE => {
                    return refuse("it holds a cell");
                }
                _ => return refuse("it holds a record"),
            },
            Task::Assemble(value) => {
                let datum = value.assemble(finished.drain(finished.len() - value.fields().len()..));
                seen.insert(value.0, Some(datum.clone()));
                finished.push(datum);
            }
        }
    }
    Ok(finished.pop().unwrap_or_default())
}

/// Only [`read`] makes one, so it meets that function's conditions.
#[derive(Clone, Copy)]
struct Value(i64);

impl Value {
    fn tag(self) -> i64 {
        self.0 & TAG_MASK
    }

    fn field(self, index: usize) -> Value {
        let object: *const i64 = std::ptr::with_exposed_provenance((self.0 & !TAG_MASK) as usize);
        // SAFETY: this points to a live object, and callers stay within the size that it declares.
        Value(unsafe { object.add(index).read() })
    }

    fn immediate(self) -> Option<Datum> {
        Some(match self.0 {
            word if word % 2 == 0 => Datum::Int(word >> 1),
            _ if self.tag() != IMMEDIATE_TAG => return None,
            layout::FALSE => Datum::Bool(false),
            layout::TRUE => Datum::Bool(true),
            layout::NULL => Datum::Null,
            layout::EOF => Datum::Eof,
            word if word & 0xff == layout::CHAR_BYTE => {
                Datum::Char(character(word >> PAYLOAD_SHIFT))
            }
            _ => Datum::Unspecified,
        })
    }

    fn fields(self) -> std::ops::Range<usize> {
        match self.tag() {
            PAIR_TAG => 0..2,
            VECTOR_TAG => 1..1 + (self.field(0).0 >> 1) as usize,
            _ => 0..0,
        }
    }

    fn assemble(self, mut fields: impl Iterator<Item = Datum>) -> Datum {
        match self.tag() {
            PAIR_TAG => {
                Datum::cons(fields.next().unwrap_or_default(), fields.next().unwrap_or_default())
            }
            VECTOR_TAG => Datum::Vector(fields.collect()),
            STRING_TAG => Datum::string(&self.text()),
            SYMBOL_TAG => Datum::symbol(&self.field(0).text()),
            _ => {
                let is_negative = self.field(0).0 & 0xff == layout::NEGATIVE_HEADER;
                let sign = if is_negative { Sign::Minus } else { Sign::Plus };
                Datum::integer(BigInt::from_slice(sign, &self.halves(2).collect::<Vec<_>>()))
            }
        }
    }

    fn text(self) -> String {
        self.halves(1).map(|code| character(code.into())).collect()
    }

    /// The 32-bit numbers after a header, so many for each element that it counts.
    fn halves(self, per_element: usize) -> impl Iterator<Item = u32> {
        let count = (self.field(0).0 >> PAYLOAD_SHIFT) as usize * per_element;
        (0..count).map(move |index| (self.field(1 + index / 2).0 >> (index % 2 * 32)) as u32)
    }
}

fn character(code: i64) -> char {
    char::from_u32(code as u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}
