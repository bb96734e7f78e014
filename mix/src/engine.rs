//! What runs the specializer and generated compilers. This crate knows nothing of machine code, so
//! its callers bring an engine that does.

use scheme::tree::{GlobalId, Program};
use scheme::{Datum, Failure, evaluator};

/// A program that is ready to have its goal called.
pub type Loaded<'a> = Box<dyn Fn(&[Datum]) -> Result<Datum, Failure> + 'a>;

pub trait Engine {
    fn load<'a>(&'a self, program: &'a Program, goal: GlobalId) -> Result<Loaded<'a>, Failure>;
}

/// The reference evaluator.
pub struct Evaluator;

impl Engine for Evaluator {
    fn load<'a>(&'a self, program: &'a Program, goal: GlobalId) -> Result<Loaded<'a>, Failure> {
        Ok(Box::new(move |arguments| evaluator::call(program, goal, arguments)))
    }
}
