//! Data into the evaluator's heap and out of it. What is one object on one side is one on the other.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Stop;
use super::heap::{Heap, Value};
use crate::Datum;

/// Remembers data by address, so they must outlive it, and the heap must not collect meanwhile.
#[derive(Default)]
pub(super) struct Import {
    objects: FxHashMap<*const (), Value>,
}

impl Import {
    pub fn value(&mut self, datum: &Datum, heap: &mut Heap) -> Value {
        let mut unfilled = Vec::new();
        let value = self.shell(datum, heap, &mut unfilled);
        while let Some((cell, field)) = unfilled.pop() {
            heap.cells[cell] = self.shell(field, heap, &mut unfilled);
        }
        value
    }

    /// The value, whose new cells are left in `unfilled` with what belongs in them.
    fn shell<'a>(
        &mut self,
        datum: &'a Datum,
        heap: &mut Heap,
        unfilled: &mut Vec<(usize, &'a Datum)>,
    ) -> Value {
        match datum {
            Datum::Null => Value::Null,
            Datum::Unspecified => Value::Unspecified,
            Datum::Eof => Value::Eof,
            Datum::Bool(holds) => (*holds).into(),
            Datum::Int(small) => Value::Int(*small),
            Datum::Char(character) => (*character).into(),
            Datum::Symbol(name) => heap.symbol(*name),
            Datum::Big(big) => self.once(big, || heap.integer((**big).clone())),
            Datum::Str(text) => self.once(text, || heap.string(text)),
            Datum::Pair(pair) => self.once(pair, || {
                unfilled.extend((heap.cells.len()..).zip([&pair.car, &pair.cdr]));
                heap.cons(Value::Null, Value::Null)
            }),
            Datum::Vector(items) => self.once(items, || {
                let address = heap.object(items.iter().map(|_| Value::Null));
                unfilled.extend((address + 1..).zip(items.iter()));
                Value::Vector(address)
            }),
        }
    }

    fn once<T: ?Sized>(&mut self, object: &Arc<T>, make: impl FnOnce() -> Value) -> Value {
        if Arc::strong_count(object) == 1 {
            return make();
        }
        *self.objects.entry(Arc::as_ptr(object).cast()).or_insert_with(make)
    }
}

enum Task {
    Visit(Value),
    /// Its fields are the last data finished.
    Assemble(Value),
}

pub(super) fn export(value: Value, heap: &Heap) -> Result<Datum, Stop> {
    let refuse = |what: &str| Err(Stop::because(format!("the result is not plain data: {what}")));
    // An object whose fields are being visited has no datum yet.
    let mut objects: FxHashMap<usize, Option<Datum>> = FxHashMap::default();
    let (mut tasks, mut finished) = (vec![Task::Visit(value)], Vec::new());
    while let Some(task) = tasks.pop() {
        let datum = match task {
            Task::Visit(value @ (Value::Pair(at) | Value::Vector(at) | Value::String(at))) => {
                match objects.get(&at) {
                    Some(Some(datum)) => datum.clone(),
                    Some(None) => return refuse("it is cyclic"),
                    None => {
                        objects.insert(at, None);
                        tasks.push(Task::Assemble(value));
                        tasks.extend(fields(value, heap).iter().rev().copied().map(Task::Visit));
                        continue;
                    }
                }
            }
            Task::Visit(Value::Closure(_)) => return refuse("it holds a procedure"),
            Task::Visit(Value::Record(_)) => return refuse("it holds a record"),
            Task::Visit(Value::Cell(_)) => return refuse("it holds a cell"),
            Task::Visit(atom) => export_atom(atom, heap),
            Task::Assemble(value) => {
                let mut parts = finished.drain(finished.len() - fields(value, heap).len()..);
                let (at, datum) = match value {
                    Value::Pair(at) => {
                        let mut part = || parts.next().unwrap_or_default();
                        (at, Datum::cons(part(), part()))
                    }
                    Value::Vector(at) => (at, Datum::Vector(parts.collect())),
                    Value::String(at) => (at, Datum::string(&heap.text(at))),
                    _ => unreachable!("only objects are assembled"),
                };
                objects.insert(at, Some(datum.clone()));
                datum
            }
        };
        finished.push(datum);
    }
    Ok(finished.pop().unwrap_or_default())
}

fn fields(value: Value, heap: &Heap) -> &[Value] {
    match value {
        Value::Pair(address) => &heap.cells[address..address + 2],
        Value::Vector(address) => heap.items(address),
        _ => &[],
    }
}

fn export_atom(atom: Value, heap: &Heap) -> Datum {
    match atom {
        Value::Null => Datum::Null,
        Value::Eof => Datum::Eof,
        Value::False => Datum::Bool(false),
        Value::True => Datum::Bool(true),
        Value::Int(small) => Datum::Int(small),
        Value::Big(index) => Datum::integer(heap.bigs[index].clone()),
        Value::Symbol(symbol) => Datum::Symbol(heap.name(symbol)),
        _ => atom.as_char().map_or(Datum::Unspecified, Datum::Char),
    }
}
