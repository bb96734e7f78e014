//! What may be known about a value: the kinds that it can be of, and a range.

use std::ops::{BitAnd, BitOr, Not};

use crate::layout;
use crate::object::Address;

/// A set of kinds of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kinds(u16);

macro_rules! kinds {
    ($($name:ident = $bit:literal,)*) => {
        impl Kinds {
            $(pub const $name: Kinds = Kinds(1 << $bit);)*
            pub const ANY: Kinds = Kinds($(1 << $bit)|*);
            pub const NAMES: &[(Kinds, &str)] = &[$((Kinds::$name, stringify!($name))),*];
        }
    };
}

// An object's bit is half its tag.
kinds! {
    PAIR = 0,
    VECTOR = 1,
    STRING = 2,
    SYMBOL = 3,
    CLOSURE = 4,
    RECORD = 5,
    BIGNUM = 6,
    FIXNUM = 7,
    CHAR = 8,
    FALSE = 9,
    TRUE = 10,
    NULL = 11,
    UNDEFINED = 12,
    OTHER = 13,
}

impl Kinds {
    pub const NONE: Kinds = Kinds(0);
    pub const OBJECT: Kinds = Kinds(0x7f);
    pub const INTEGER: Kinds = Kinds(Kinds::FIXNUM.0 | Kinds::BIGNUM.0);
    pub const BOOLEAN: Kinds = Kinds(Kinds::FALSE.0 | Kinds::TRUE.0);

    /// The kinds that have only one value.
    const SINGLETONS: [(Kinds, i64); 4] = [
        (Kinds::FALSE, layout::FALSE),
        (Kinds::TRUE, layout::TRUE),
        (Kinds::NULL, layout::NULL),
        (Kinds::UNDEFINED, layout::UNDEFINED),
    ];

    pub fn of_word(word: i64) -> Kinds {
        match word & layout::TAG_MASK {
            tag if tag % 2 == 0 => Kinds::FIXNUM,
            layout::IMMEDIATE_TAG if word & 0xff == layout::CHAR_BYTE => Kinds::CHAR,
            layout::IMMEDIATE_TAG => Kinds::SINGLETONS
                .into_iter()
                .find_map(|(kind, value)| (value == word).then_some(kind))
                .unwrap_or(Kinds::OTHER),
            tag => Kinds(1 << (tag / 2)),
        }
    }

    /// The tag, if this is one kind of object.
    pub fn tag(self) -> Option<i64> {
        let is_one_object = self.0.is_power_of_two() && self.within(Kinds::OBJECT);
        is_one_object.then(|| i64::from(self.0.trailing_zeros()) * 2 + 1)
    }

    pub fn only_value(self) -> Option<i64> {
        Kinds::SINGLETONS.into_iter().find_map(|(kind, value)| (kind == self).then_some(value))
    }

    pub fn within(self, other: Kinds) -> bool {
        self & other == self
    }

    pub fn overlaps(self, other: Kinds) -> bool {
        self & other != Kinds::NONE
    }
}

impl BitOr for Kinds {
    type Output = Kinds;
    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}

impl BitAnd for Kinds {
    type Output = Kinds;
    fn bitand(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }
}

impl Not for Kinds {
    type Output = Kinds;
    fn not(self) -> Kinds {
        Kinds(!self.0) & Kinds::ANY
    }
}

/// The range says something only when there is one kind. It bounds the word of a small integer or
/// of a vector's length, and it identifies a record's descriptor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    pub kinds: Kinds,
    pub low: i64,
    pub high: i64,
}

impl Fact {
    pub const ANY: Fact = Fact::of(Kinds::ANY);
    pub const FIXNUM: Fact = Fact::of(Kinds::FIXNUM);

    /// No object has as many elements as the address space has bytes.
    pub const LENGTH: Fact = Fact::between(0, 1 << 56);

    pub const fn of(kinds: Kinds) -> Fact {
        Fact { kinds, low: i64::MIN, high: i64::MAX - 1 }
    }

    pub const fn between(low: i64, high: i64) -> Fact {
        Fact { kinds: Kinds::FIXNUM, low, high }
    }

    pub fn of_word(word: i64) -> Fact {
        if word % 2 == 0 { Fact::between(word, word) } else { Fact::of(Kinds::of_word(word)) }
    }

    pub fn of_address(address: Address) -> Fact {
        let is_tagged = address.offset % 2 != 0;
        if is_tagged { Fact::of(Kinds::of_word(address.offset.into())) } else { Fact::ANY }
    }

    pub fn vector(length: Fact) -> Fact {
        let length = if length.is_fixnum() { length } else { Fact::FIXNUM };
        Fact { kinds: Kinds::VECTOR, ..length }
    }

    pub fn record(descriptor: Address) -> Fact {
        let identity = descriptor.item.0.into();
        Fact { kinds: Kinds::RECORD, low: identity, high: identity }
    }

    pub fn is_fixnum(self) -> bool {
        self.kinds == Kinds::FIXNUM
    }

    /// The one word that this allows, if there is only one.
    pub fn only_value(self) -> Option<i64> {
        let is_point = self.is_fixnum() && self.low == self.high;
        if is_point { Some(self.low) } else { self.kinds.only_value() }
    }

    /// What holds if either does.
    pub fn join(self, other: Fact) -> Fact {
        if self.kinds == Kinds::NONE {
            return other;
        }
        if self.kinds != other.kinds {
            return Fact::of(self.kinds | other.kinds);
        }
        Fact { kinds: self.kinds, low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// What holds if both do; none if they cannot.
    pub fn meet(self, other: Fact) -> Option<Fact> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        let kinds = self.kinds & other.kinds;
        (kinds != Kinds::NONE && low <= high).then_some(Fact { kinds, low, high })
    }

    /// A join after which a bound can move only a few more times. The sign is worth keeping.
    pub fn widen(self, other: Fact) -> Fact {
        let mut joined = self.join(other);
        if joined.low < self.low {
            joined.low = [2, 0].into_iter().find(|&stop| stop <= joined.low).unwrap_or(i64::MIN);
        }
        if joined.high > self.high {
            joined.high = Fact::ANY.high;
        }
        joined
    }
}
