//! The primitive built-in procedures, but for `apply` and `%catch`, which are calls.

use std::cmp::Ordering;
use std::fs::File;
use std::hash::BuildHasher;
use std::io::Read;

use rustc_hash::FxBuildHasher;

use super::heap::{Heap, MOST_CELLS, Value, out_of_memory};
use super::host::Host;
use super::{Stop, integers};
use crate::{Builtin, Symbol};

/// Why an instruction gives no value.
pub(super) enum Fault {
    /// A check failed: this library procedure words the failure, from these operands.
    Check(Builtin, Vec<Value>),
    /// A failure that `%catch` catches.
    Fail {
        position: Option<String>,
        message: String,
    },
    Stop(Stop),
}

pub(super) type Outcome<T = Value> = Result<T, Box<Fault>>;

impl Fault {
    pub fn wrong_type(who: &str, expected: &str, value: Value, heap: &mut Heap) -> Box<Fault> {
        let operands = vec![heap.symbol(Symbol::new(who)), heap.string(expected), value];
        Box::new(Fault::Check(Builtin::WrongType, operands))
    }
}

impl From<Stop> for Box<Fault> {
    fn from(stop: Stop) -> Box<Fault> {
        Box::new(Fault::Stop(stop))
    }
}

#[inline(always)]
pub(super) fn unary(builtin: Builtin, operand: Value, heap: &mut Heap, host: &mut Host) -> Outcome {
    Ok(match (builtin, operand) {
        (Builtin::Car, Value::Pair(address)) => heap.cells[address],
        (Builtin::Cdr, Value::Pair(address)) => heap.cells[address + 1],
        (Builtin::CellRef, Value::Cell(address)) => heap.cells[address],
        (Builtin::MakeCell, _) => heap.cell(operand),
        (Builtin::Not, _) => matches!(operand, Value::False).into(),
        (Builtin::IsBoolean, _) => matches!(operand, Value::False | Value::True).into(),
        (Builtin::IsPair, _) => matches!(operand, Value::Pair(_)).into(),
        (Builtin::IsNull, _) => matches!(operand, Value::Null).into(),
        (Builtin::IsSymbol, _) => matches!(operand, Value::Symbol(_)).into(),
        (Builtin::IsChar, _) => matches!(operand, Value::Char(_)).into(),
        (Builtin::IsString, _) => matches!(operand, Value::String(_)).into(),
        (Builtin::IsVector, _) => matches!(operand, Value::Vector(_)).into(),
        (Builtin::IsProcedure, _) => matches!(operand, Value::Closure(_)).into(),
        (Builtin::IsCell, _) => matches!(operand, Value::Cell(_)).into(),
        (Builtin::IsEofObject, _) => matches!(operand, Value::Eof).into(),
        (Builtin::IsInteger | Builtin::IsNumber, _) => {
            matches!(operand, Value::Int(_) | Value::Big(_)).into()
        }
        (Builtin::IsZero, Value::Int(small)) => (small == 0).into(),
        (Builtin::IsEven, Value::Int(small)) => (small % 2 == 0).into(),
        (Builtin::IsOdd, Value::Int(small)) => (small % 2 != 0).into(),
        (Builtin::Generalize | Builtin::SimMemoize, _) => operand,
        _ => general(builtin, &[operand], heap, host)?,
    })
}

#[inline(always)]
pub(super) fn binary(
    builtin: Builtin,
    left: Value,
    right: Value,
    heap: &mut Heap,
    host: &mut Host,
) -> Outcome {
    if let (Value::Int(left), Value::Int(right)) = (left, right)
        && let Some(result) = integers::small(builtin, left, right)
    {
        return Ok(result);
    }
    Ok(match (builtin, left, right) {
        (Builtin::Cons, ..) => heap.cons(left, right),
        (Builtin::IsEqv, Value::Big(a), Value::Big(b)) => (heap.bigs[a] == heap.bigs[b]).into(),
        (Builtin::IsEq | Builtin::IsEqv, ..) => (left == right).into(),
        _ => general(builtin, &[left, right], heap, host)?,
    })
}

/// The primitives that `unary` and `binary` leave, and the failures of theirs.
#[inline(never)]
pub(super) fn general(
    builtin: Builtin,
    operands: &[Value],
    heap: &mut Heap,
    host: &mut Host,
) -> Outcome {
    let mut call = Call { builtin, operands, heap };
    match builtin.effect() {
        crate::Effect::Io => call.input_or_output(host),
        _ => call.compute(),
    }
}

struct Call<'a> {
    builtin: Builtin,
    operands: &'a [Value],
    heap: &'a mut Heap,
}

impl Call<'_> {
    fn compute(&mut self) -> Outcome {
        let operands = self.operands;
        Ok(match (self.builtin, operands) {
            (Builtin::EofObject, _) => Value::Eof,
            (Builtin::List, _) => self.heap.list(operands),
            (Builtin::Vector, _) => Value::Vector(self.heap.object(operands.iter().copied())),

            (Builtin::SetCar, &[Value::Pair(address), value])
            | (Builtin::CellSet, &[Value::Cell(address), value]) => self.store(address, value),
            (Builtin::SetCdr, &[Value::Pair(address), value]) => self.store(address + 1, value),
            (Builtin::Car | Builtin::Cdr | Builtin::SetCar | Builtin::SetCdr, _) => {
                return self.refuse(0, "a pair");
            }
            (Builtin::CellRef | Builtin::CellSet, _) => return self.refuse(0, "a cell"),

            (Builtin::MakeVector, _) => {
                let size = self.length()?;
                Value::Vector(self.heap.filled(size, *operands.get(1).unwrap_or(&Value::Int(0)))?)
            }
            (Builtin::MakeString, _) => {
                let size = self.length()?;
                let fill = if operands.len() > 1 { self.character(1)? } else { ' ' };
                Value::String(self.heap.filled(size, fill.into())?)
            }
            (Builtin::VectorLength, [Value::Vector(address)])
            | (Builtin::StringLength, [Value::String(address)]) => {
                Value::Int(self.heap.size(*address) as i64)
            }
            (Builtin::VectorRef, [Value::Vector(address), _])
            | (Builtin::StringRef, [Value::String(address), _]) => {
                let cell = self.indexed(*address)?;
                self.heap.cells[cell]
            }
            (Builtin::VectorSet, &[Value::Vector(address), _, value]) => {
                let cell = self.indexed(address)?;
                self.store(cell, value)
            }
            (Builtin::StringSet, &[Value::String(address), ..]) => {
                let (cell, character) = (self.indexed(address)?, self.character(2)?);
                self.store(cell, character.into())
            }
            (Builtin::VectorLength | Builtin::VectorRef | Builtin::VectorSet, _) => {
                return self.refuse(0, "a vector");
            }
            (Builtin::StringLength | Builtin::StringRef | Builtin::StringSet, _) => {
                return self.refuse(0, "a string");
            }

            (Builtin::SymbolToString, &[Value::Symbol(symbol)]) => {
                self.heap.string(self.heap.name(symbol).as_str())
            }
            (Builtin::SymbolToString, _) => return self.refuse(0, "a symbol"),
            (Builtin::StringToSymbol, _) => {
                let name = Symbol::new(&self.text(0)?);
                self.heap.symbol(name)
            }
            (Builtin::NumberToString, _) => self.number_to_string()?,
            (Builtin::CharToInteger, _) => Value::Int(u32::from(self.character(0)?).into()),
            (Builtin::IntegerToChar, &[Value::Int(code)])
                if Value::Char(code).as_char().is_some() =>
            {
                Value::Char(code)
            }
            (Builtin::IntegerToChar, [Value::Int(_) | Value::Big(_)]) => {
                return self.refuse(0, "a Unicode scalar value");
            }
            (Builtin::IntegerToChar, _) => return self.refuse(0, "an integer"),
            (Builtin::CharEqual, _) => self.characters_ordered(Ordering::is_eq)?,
            (Builtin::CharLess, _) => self.characters_ordered(Ordering::is_lt)?,
            (Builtin::CharGreater, _) => self.characters_ordered(Ordering::is_gt)?,
            (Builtin::CharLessOrEqual, _) => self.characters_ordered(Ordering::is_le)?,
            (Builtin::CharGreaterOrEqual, _) => self.characters_ordered(Ordering::is_ge)?,

            (Builtin::Hash, &[value]) => Value::Int((self.hash(value) >> 34) as i64),
            (Builtin::RecordName, &[Value::Record(address)]) => {
                self.heap.symbol(self.heap.record_names[self.heap.number(address)])
            }
            (Builtin::RecordName, _) => Value::False,
            (Builtin::Fail, &[position, _]) => {
                let position = (position != Value::False).then(|| self.text(0)).transpose()?;
                return Err(Box::new(Fault::Fail { position, message: self.text(1)? }));
            }
            (Builtin::ExitProcess, _) => return Err(Stop::Exited(self.byte(0)?).into()),
            (builtin, _) => integers::general(builtin, operands, self.heap)?,
        })
    }

    fn input_or_output(&mut self, host: &mut Host) -> Outcome {
        let byte_or_end =
            |byte: Option<u8>| byte.map_or(Value::Eof, |byte| Value::Int(byte.into()));
        match self.builtin {
            Builtin::ReadByte => return Ok(byte_or_end(host.read_byte()?)),
            Builtin::PeekByte => return Ok(byte_or_end(host.peek_byte()?)),
            Builtin::ReadFile => return self.read_file(),
            Builtin::CommandLine => {
                let words: Vec<_> = host.command_line.iter().map(|w| self.heap.string(w)).collect();
                return Ok(self.heap.list(&words));
            }
            Builtin::WriteByte => host.write(self.is_standard_error()?, &[self.byte(1)?])?,
            Builtin::WriteText => {
                host.write(self.is_standard_error()?, self.text(1)?.as_bytes())?
            }
            Builtin::Flush => host.flush()?,
            other => unreachable!("{other:?} is no primitive"),
        }
        Ok(Value::Unspecified)
    }

    fn read_file(&mut self) -> Outcome {
        const INVALID_ARGUMENT: i32 = 22;
        let mut bytes = Vec::new();
        let read = |file: File| file.take(MOST_CELLS as u64).read_to_end(&mut bytes);
        match File::open(self.text(0)?).and_then(read) {
            Ok(size) if size == MOST_CELLS || self.heap.cells.try_reserve(size + 1).is_err() => {
                Err(out_of_memory().into())
            }
            Ok(_) => {
                Ok(Value::String(self.heap.object(bytes.iter().map(|&b| char::from(b).into()))))
            }
            Err(cause) => Ok(Value::Int(cause.raw_os_error().unwrap_or(INVALID_ARGUMENT).into())),
        }
    }

    fn number_to_string(&mut self) -> Outcome {
        let Some(number) = integers::unbounded(self.operands[0], self.heap) else {
            return self.refuse(0, "an integer");
        };
        let text = match self.operands.get(1) {
            None => number.to_string(),
            Some(&Value::Int(radix @ 2..=36)) => number.to_str_radix(radix as u32),
            Some(_) => return self.refuse(1, "a radix"),
        };
        Ok(self.heap.string(&text))
    }

    fn characters_ordered(&mut self, holds: fn(Ordering) -> bool) -> Outcome {
        let (mut left, mut all_hold) = (self.character(0)?, true);
        for index in 1..self.operands.len() {
            let right = self.character(index)?;
            (left, all_hold) = (right, all_hold && holds(left.cmp(&right)));
        }
        Ok(all_hold.into())
    }

    fn hash(&self, value: Value) -> u64 {
        match value {
            Value::Int(word) | Value::Char(word) => FxBuildHasher.hash_one(word),
            Value::Big(index) => FxBuildHasher.hash_one(&self.heap.bigs[index]),
            Value::Symbol(symbol) => FxBuildHasher.hash_one(self.heap.name(symbol)),
            Value::String(address) => FxBuildHasher.hash_one(self.heap.text(address)),
            _ => 0,
        }
    }

    fn store(&mut self, cell: usize, value: Value) -> Value {
        self.heap.cells[cell] = value;
        Value::Unspecified
    }

    /// The cell of the vector or string that the second operand selects.
    fn indexed(&mut self, address: usize) -> Outcome<usize> {
        match self.operands[1] {
            Value::Int(index) if (index as usize) < self.heap.size(address) => {
                Ok(address + 1 + index as usize)
            }
            index @ (Value::Int(_) | Value::Big(_)) => {
                let who = self.heap.symbol(Symbol::new(self.builtin.name()));
                Err(Box::new(Fault::Check(Builtin::OutOfRange, vec![who, index])))
            }
            _ => self.refuse(1, "an integer"),
        }
    }

    fn length(&mut self) -> Outcome<usize> {
        match self.operands[0] {
            Value::Int(size @ 0..) => Ok(size as usize),
            _ => self.refuse(0, "a length"),
        }
    }

    fn character(&mut self, index: usize) -> Outcome<char> {
        self.operands[index].as_char().map_or_else(|| self.refuse(index, "a character"), Ok)
    }

    fn text(&mut self, index: usize) -> Outcome<String> {
        match self.operands[index] {
            Value::String(address) => Ok(self.heap.text(address)),
            _ => self.refuse(index, "a string"),
        }
    }

    fn byte(&mut self, index: usize) -> Outcome<u8> {
        match self.operands[index] {
            Value::Int(byte @ 0..=255) => Ok(byte as u8),
            _ => self.refuse(index, "a byte"),
        }
    }

    fn is_standard_error(&mut self) -> Outcome<bool> {
        match self.operands[0] {
            Value::Int(descriptor @ (1 | 2)) => Ok(descriptor == 2),
            _ => self.refuse(0, "a descriptor"),
        }
    }

    fn refuse<T>(&mut self, index: usize, expected: &str) -> Outcome<T> {
        Err(Fault::wrong_type(self.builtin.name(), expected, self.operands[index], self.heap))
    }
}
