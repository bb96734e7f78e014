//! The standard library and the bignums, as machine code.

mod bignums;
mod engines;

use backend::{Compiled, Runtime, Target, compile};
use scheme::tree::Program;
use scheme::{Source, expand};

fn program(text: &str) -> Program {
    expand(&[Source::new("test.scm", text)]).unwrap()
}

fn compiled(program: &Program) -> Compiled {
    let runtime = Runtime::shared(Target::host().unwrap());
    let object = compile(program, program.goal(None).unwrap(), runtime).unwrap();
    Compiled::new(runtime, &object).unwrap()
}
