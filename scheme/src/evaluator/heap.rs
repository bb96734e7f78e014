//! The evaluator's values, and the heap that they point into, with Cheney's copying collector.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::Stop;
use crate::Symbol;

/// Collecting more often than once in this many cells saves little memory.
const LEAST_GROWTH: usize = 1 << 18;

/// Two gigabytes of live cells: a program that keeps more is taken to be running away.
pub(super) const MOST_CELLS: usize = 1 << 27;

/// Comparing two values with `==` is `eq?`. Every payload is one word, which keeps a value in two
/// registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Value {
    Null,
    Unspecified,
    Eof,
    False,
    True,
    Int(i64),
    Char(i64),
    /// An index into the table of symbols.
    Symbol(usize),
    /// An index into the table of integers outside `i64`.
    Big(usize),
    /// The address of the car and the cdr.
    Pair(usize),
    /// The address of the content.
    Cell(usize),
    /// The address of a `Size` and that many items.
    Vector(usize),
    String(usize),
    /// Laid out like a vector, whose first item is the number of the procedure or record type.
    Closure(usize),
    Record(usize),
    Size(usize),
    /// A variable before it has a value.
    Undefined,
    /// The first cell of an object that the collector has copied to this address.
    Moved(usize),
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(holds: bool) -> Value {
        if holds { Value::True } else { Value::False }
    }
}

impl From<char> for Value {
    fn from(character: char) -> Value {
        Value::Char(i64::from(u32::from(character)))
    }
}

impl Value {
    pub fn as_char(self) -> Option<char> {
        let Value::Char(code) = self else { return None };
        char::from_u32(u32::try_from(code).ok()?)
    }
}

#[derive(Default)]
pub(super) struct Heap {
    pub cells: Vec<Value>,
    pub bigs: Vec<BigInt>,
    pub record_names: Vec<Symbol>,
    symbols: Vec<Symbol>,
    symbol_numbers: FxHashMap<Symbol, usize>,
    /// The number of cells at which to collect. A new big integer brings it nearer.
    limit: usize,
}

pub(super) fn out_of_memory() -> Stop {
    Stop::because("out of memory")
}

impl Heap {
    #[inline(always)]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Value {
        self.cells.push(car);
        self.cells.push(cdr);
        Value::Pair(self.cells.len() - 2)
    }

    pub fn cell(&mut self, content: Value) -> Value {
        self.cells.push(content);
        Value::Cell(self.cells.len() - 1)
    }

    pub fn list(&mut self, items: &[Value]) -> Value {
        items.iter().rfold(Value::Null, |rest, &item| self.cons(item, rest))
    }

    /// The address of a new object that is laid out like a vector.
    pub fn object(&mut self, items: impl IntoIterator<Item = Value>) -> usize {
        let address = self.cells.len();
        self.cells.push(Value::Null);
        self.cells.extend(items);
        self.cells[address] = Value::Size(self.cells.len() - address - 1);
        address
    }

    pub fn filled(&mut self, size: usize, item: Value) -> Result<usize, Stop> {
        if size > MOST_CELLS || self.cells.try_reserve(size + LEAST_GROWTH).is_err() {
            return Err(out_of_memory());
        }
        Ok(self.object(std::iter::repeat_n(item, size)))
    }

    #[inline(always)]
    pub fn size(&self, address: usize) -> usize {
        let Value::Size(size) = self.cells[address] else { unreachable!("an object has a size") };
        size
    }

    pub fn items(&self, address: usize) -> &[Value] {
        &self.cells[address + 1..][..self.size(address)]
    }

    /// The number of a closure's procedure, or of a record's type.
    #[inline(always)]
    pub fn number(&self, address: usize) -> usize {
        let Value::Int(number) = self.cells[address + 1] else { unreachable!("it has a number") };
        number as usize
    }

    pub fn string(&mut self, text: &str) -> Value {
        Value::String(self.object(text.chars().map(Value::from)))
    }

    pub fn text(&self, address: usize) -> String {
        self.items(address).iter().filter_map(|item| item.as_char()).collect()
    }

    pub fn symbol(&mut self, name: Symbol) -> Value {
        Value::Symbol(*self.symbol_numbers.entry(name).or_insert_with(|| {
            self.symbols.push(name);
            self.symbols.len() - 1
        }))
    }

    pub fn name(&self, symbol: usize) -> Symbol {
        self.symbols[symbol]
    }

    pub fn integer(&mut self, value: BigInt) -> Value {
        i64::try_from(&value).map(Value::Int).unwrap_or_else(|_| {
            self.limit = self.limit.saturating_sub(cells_in(&value));
            self.bigs.push(value);
            Value::Big(self.bigs.len() - 1)
        })
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.cells.len() >= self.limit
    }

    /// Keeps only what the roots reach, and updates them.
    pub fn collect(&mut self, roots: [&mut [Value]; 2]) -> Result<(), Stop> {
        let mut old = OldSpace {
            cells: std::mem::take(&mut self.cells),
            moved_bigs: vec![None; self.bigs.len()],
            bigs: std::mem::take(&mut self.bigs),
        };
        self.cells.try_reserve_exact(old.cells.len()).map_err(|_| out_of_memory())?;
        let root_count: usize = roots.iter().map(|values| values.len()).sum();
        for root in roots.into_iter().flatten() {
            *root = old.forward(*root, self);
        }
        let mut scanned = 0;
        while scanned < self.cells.len() {
            self.cells[scanned] = old.forward(self.cells[scanned], self);
            scanned += 1;
        }
        drop(old);

        let live = self.cells.len() + self.bigs.iter().map(cells_in).sum::<usize>();
        let growth = LEAST_GROWTH.max(live + root_count);
        self.limit = self.cells.len() + growth;
        // The machine collects only at calls, so it overshoots the limit a little.
        if live > MOST_CELLS || self.cells.try_reserve_exact(growth + LEAST_GROWTH).is_err() {
            return Err(out_of_memory());
        }
        Ok(())
    }
}

/// How many cells would take as much memory.
fn cells_in(big: &BigInt) -> usize {
    (size_of::<BigInt>() + big.bits() as usize / 8) / size_of::<Value>()
}

struct OldSpace {
    cells: Vec<Value>,
    bigs: Vec<BigInt>,
    moved_bigs: Vec<Option<usize>>,
}

impl OldSpace {
    #[inline(always)]
    fn forward(&mut self, value: Value, new: &mut Heap) -> Value {
        match value {
            Value::Pair(address) => Value::Pair(self.copy(address, 2, new)),
            Value::Cell(address) => Value::Cell(self.copy(address, 1, new)),
            Value::Vector(address) => Value::Vector(self.copy(address, 1, new)),
            Value::String(address) => Value::String(self.copy(address, 1, new)),
            Value::Closure(address) => Value::Closure(self.copy(address, 1, new)),
            Value::Record(address) => Value::Record(self.copy(address, 1, new)),
            Value::Big(index) => Value::Big(*self.moved_bigs[index].get_or_insert_with(|| {
                new.bigs.push(std::mem::take(&mut self.bigs[index]));
                new.bigs.len() - 1
            })),
            _ => value,
        }
    }

    /// Copies `fixed` cells and, if the first is a size, that many more.
    fn copy(&mut self, address: usize, fixed: usize, new: &mut Heap) -> usize {
        let size = match self.cells[address] {
            Value::Moved(moved) => return moved,
            Value::Size(items) => fixed + items,
            _ => fixed,
        };
        let moved = new.cells.len();
        new.cells.extend_from_slice(&self.cells[address..address + size]);
        self.cells[address] = Value::Moved(moved);
        moved
    }
}
