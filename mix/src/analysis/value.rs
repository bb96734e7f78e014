//! Binding times. A value is either dynamic, for a reason, or static, and then it is any of some
//! kinds of plain data and of the objects made at some sites. Mixing those is no clash.

use fixedbitset::FixedBitSet;
use scheme::{Datum, Span};

use super::cause::{Cause, Reason};
use crate::heap::grow;

/// Kinds of plain data, as bits. They decide tests such as `(null? rest)` during the analysis.
pub type Kinds = u8;
pub const NULL: Kinds = 1;
pub const FALSE: Kinds = 2;
pub const OTHER: Kinds = 4;
/// A pair that no site made: a constant, an input or an operator's result.
pub const PAIR: Kinds = 8;
pub const ANY: Kinds = NULL | FALSE | OTHER | PAIR;

/// The default is no value at all, that of a term which never returns.
#[derive(Clone, Default)]
pub struct Value {
    pub cause: Option<Cause>,
    pub kinds: Kinds,
    pub sites: FixedBitSet,
    /// Whether it is certain to be a whole static input, or a tail of one.
    pub is_input: bool,
}

impl Value {
    pub fn dynamic(cause: Cause) -> Value {
        Value { cause: Some(cause), ..Value::default() }
    }

    pub fn plain(kinds: Kinds) -> Value {
        Value { kinds, ..Value::default() }
    }

    pub fn of(datum: &Datum) -> Value {
        Value::plain(match datum {
            Datum::Null => NULL,
            Datum::Bool(false) => FALSE,
            Datum::Pair(_) => PAIR,
            _ => OTHER,
        })
    }

    pub fn boolean(may_hold: bool, may_fail: bool) -> Value {
        Value::plain(if may_hold { OTHER } else { 0 } | if may_fail { FALSE } else { 0 })
    }

    pub fn object(site: usize) -> Value {
        let mut value = Value::default();
        value.sites.grow_and_insert(site);
        value
    }

    pub fn is_dynamic(&self) -> bool {
        self.cause.is_some()
    }

    pub fn is_static(&self) -> bool {
        !self.is_dynamic() && !self.is_nothing()
    }

    pub fn is_nothing(&self) -> bool {
        self.cause.is_none() && self.kinds == 0 && self.sites.is_clear()
    }

    /// Whether a static value may be something other than these kinds of plain data.
    pub fn may_be_besides(&self, kinds: Kinds) -> bool {
        self.kinds & !kinds != 0 || !self.sites.is_clear()
    }

    /// The same value, after a step that an explanation should mention.
    pub fn after(&self, span: Option<Span>, reason: Reason) -> Value {
        self.cause
            .as_ref()
            .map_or_else(|| self.clone(), |cause| Value::dynamic(cause.then(span, reason)))
    }

    /// Says whether that changed the binding time. Of two causes the shorter is kept.
    pub fn join(&mut self, other: &Value) -> bool {
        match (&self.cause, &other.cause) {
            (Some(own), Some(cause)) if cause.length() < own.length() => {
                *self = other.clone();
                false
            }
            (Some(_), _) => false,
            (None, Some(_)) => {
                *self = other.clone();
                true
            }
            (None, None) => {
                let is_input =
                    [&*self, other].iter().all(|each| each.is_input || each.is_nothing());
                let changed = other.kinds & !self.kinds != 0 || (self.is_input && !is_input);
                self.is_input = is_input && (self.is_input || other.is_input);
                self.kinds |= other.kinds;
                grow(&mut self.sites, &other.sites) || changed
            }
        }
    }
}
