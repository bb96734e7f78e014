//! Scheme-core: data, reader, printer, expander, core tree, standard library and reference
//! evaluator.

mod builtin;
mod datum;
mod diagnostic;
pub mod evaluator;
mod expander;
mod import;
mod library;
mod load;
mod printer;
mod reader;
mod source;
mod symbol;
mod syntax;
pub mod tree;
mod write;

pub use builtin::{Builtin, Effect};
pub use datum::{Datum, Pair};
pub use diagnostic::{Diagnostic, Diagnostics, Failure, nearest_name};
pub use expander::{Included, expand, expand_recorded, expand_recording, expand_system};
pub use import::Importer;
pub use library::{Library, library};
pub use load::{LoadError, SIZE_LIMIT};
pub use printer::{Dialect, pretty, print_program};
pub use reader::spelling::{is_blank, lookalike_error};
pub use reader::{NESTING_LIMIT, read_data, read_datum, read_syntax};
pub use source::{Source, Span};
pub use symbol::Symbol;
pub use syntax::{Syntax, SyntaxKind};

/// Runs one level of a recursion over a tree whose depth the user chooses, growing the stack
/// when it is nearly used up.
pub fn deep<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, step)
}
