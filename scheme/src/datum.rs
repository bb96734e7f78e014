//! Immutable first-order data: what the reader reads, `quote` holds and programs exchange with Rust.

use std::sync::Arc;

use num_bigint::BigInt;

use crate::{Symbol, deep};

#[derive(Clone, Debug, Default)]
pub enum Datum {
    #[default]
    Null,
    Unspecified,
    Eof,
    Bool(bool),
    Int(i64),
    /// Only integers outside `i64`: build them with [`Datum::integer`].
    Big(Arc<BigInt>),
    Char(char),
    Str(Arc<str>),
    Symbol(Symbol),
    Pair(Arc<Pair>),
    Vector(Arc<[Datum]>),
}

#[derive(Debug)]
pub struct Pair {
    pub car: Datum,
    pub cdr: Datum,
}

impl Datum {
    pub fn integer(value: BigInt) -> Datum {
        i64::try_from(&value).map_or_else(|_| Datum::Big(Arc::new(value)), Datum::Int)
    }

    pub fn symbol(name: &str) -> Datum {
        Datum::Symbol(Symbol::new(name))
    }

    pub fn string(text: &str) -> Datum {
        Datum::Str(text.into())
    }

    pub fn cons(car: Datum, cdr: Datum) -> Datum {
        Datum::Pair(Arc::new(Pair { car, cdr }))
    }

    pub fn list(items: impl IntoIterator<Item = Datum>) -> Datum {
        Datum::dotted(items, Datum::Null)
    }

    pub fn dotted(items: impl IntoIterator<Item = Datum>, tail: Datum) -> Datum {
        let items: Vec<Datum> = items.into_iter().collect();
        items.into_iter().rfold(tail, |rest, item| Datum::cons(item, rest))
    }

    pub fn as_pair(&self) -> Option<&Pair> {
        match self {
            Datum::Pair(pair) => Some(pair),
            _ => None,
        }
    }

    pub fn as_symbol(&self) -> Option<Symbol> {
        match self {
            Datum::Symbol(name) => Some(*name),
            _ => None,
        }
    }

    /// The cars along a list, up to the first cdr that is not a pair.
    pub fn items(&self) -> impl Iterator<Item = &Datum> {
        std::iter::successors(self.as_pair(), |pair| pair.cdr.as_pair()).map(|pair| &pair.car)
    }

    /// The first cdr along a list that is not a pair.
    pub fn tail(&self) -> &Datum {
        let mut rest = self;
        while let Datum::Pair(pair) = rest {
            rest = &pair.cdr;
        }
        rest
    }
}

/// Scheme's `equal?`.
impl PartialEq for Datum {
    fn eq(&self, other: &Datum) -> bool {
        let (mut left, mut right) = (self, other);
        while let (Datum::Pair(a), Datum::Pair(b)) = (left, right) {
            if Arc::ptr_eq(a, b) {
                return true;
            }
            if !deep(|| a.car == b.car) {
                return false;
            }
            (left, right) = (&a.cdr, &b.cdr);
        }
        match (left, right) {
            (Datum::Null, Datum::Null)
            | (Datum::Unspecified, Datum::Unspecified)
            | (Datum::Eof, Datum::Eof) => true,
            (Datum::Bool(a), Datum::Bool(b)) => a == b,
            (Datum::Int(a), Datum::Int(b)) => a == b,
            (Datum::Big(a), Datum::Big(b)) => a == b,
            (Datum::Char(a), Datum::Char(b)) => a == b,
            (Datum::Str(a), Datum::Str(b)) => a == b,
            (Datum::Symbol(a), Datum::Symbol(b)) => a == b,
            (Datum::Vector(a), Datum::Vector(b)) => deep(|| a == b),
            _ => false,
        }
    }
}

impl Eq for Datum {}

/// A loop, because the derived recursion would overflow the stack on a long list.
impl Drop for Pair {
    fn drop(&mut self) {
        fn detach(field: &mut Datum, pending: &mut Vec<Datum>) {
            if matches!(field, Datum::Pair(_) | Datum::Vector(_)) {
                pending.push(std::mem::take(field));
            }
        }
        let mut pending = Vec::new();
        detach(&mut self.car, &mut pending);
        detach(&mut self.cdr, &mut pending);
        while let Some(mut datum) = pending.pop() {
            match &mut datum {
                Datum::Pair(pair) => {
                    if let Some(pair) = Arc::get_mut(pair) {
                        detach(&mut pair.car, &mut pending);
                        detach(&mut pair.cdr, &mut pending);
                    }
                }
                Datum::Vector(items) => {
                    for item in Arc::get_mut(items).into_iter().flatten() {
                        detach(item, &mut pending);
                    }
                }
                _ => {}
            }
        }
    }
}
