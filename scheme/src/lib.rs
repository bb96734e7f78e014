//! Scheme-core: data, reader, printer, expander, core tree, standard library and reference
//! evaluator.

mod builtin;
mod datum;
mod source;
mod symbol;
pub mod tree;

pub use builtin::{Builtin, Effect};
pub use datum::{Datum, Pair};
pub use source::{Source, Span};
pub use symbol::Symbol;

/// Runs one level of a recursion over a tree whose depth the user chooses, growing the stack
/// when it is nearly used up.
pub fn deep<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, step)
}
