//! A self-applicable partial evaluator for Scheme-core.
//!
//! The specializer itself is in `specializer/`, in Scheme-core. This crate prepares its input, a
//! two-level program, and tidies its output:
//!
//! ```text
//! heap, globals > lower > cps > captures > analysis > check > encode > specializer > residual
//! ```

mod analysis;
mod captures;
mod check;
mod cps;
mod encode;
mod engine;
mod explain;
mod generated;
mod globals;
mod guard;
mod heap;
mod interpreter;
mod limits;
mod link;
mod literals;
mod lower;
mod operator;
mod projections;
mod residual;
mod staging;
mod subject;
mod termination;
mod trial;
mod two_level;

pub use engine::{Engine, Evaluator, Loaded};
pub use explain::{Annotation, annotate};
pub use projections::{
    Generated, Options, Via, generate_cogen, generate_compiler, run_compiler, specialize,
};
