//! Scheme-core to machine code, and the run-time system.
//!
//! [`compile`] turns a program into an [`Object`]. Linked with a [`Runtime`], that is an [`Image`]
//! to write as an executable or to run in memory, or a [`Compiled`] procedure to call from Rust.

mod codegen;
mod encoding;
mod error;
mod ir;
mod jit;
mod layout;
mod link;
mod machine;
mod object;
mod optimize;
mod pipeline;
mod procedures;
mod runtime;
mod simplify;
mod statics;
mod target;
mod translate;

pub use error::Error;
pub use jit::Compiled;
pub use link::{Argument, Image};
pub use object::Object;
pub use pipeline::{Compilation, Emit, compile, compile_with};
pub use runtime::Runtime;
pub use target::Target;
