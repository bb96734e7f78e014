//! The meaning of MP and Tiny, as the text of Scheme-core programs.

/// A language whose interpreter defines `(run program args)`.
pub struct Interpreter {
    /// The interpreter's file, from the root of the workspace.
    pub path: &'static str,
    pub text: &'static str,
    /// The text of the compiler that was generated from it.
    pub compiler: &'static str,
}

pub const MP: Interpreter = Interpreter {
    path: "interpreters/mp.scm",
    text: include_str!("../mp.scm"),
    compiler: include_str!("../generated/mp-compiler.scm"),
};

pub const TINY: Interpreter = Interpreter {
    path: "interpreters/tiny.scm",
    text: include_str!("../tiny.scm"),
    compiler: include_str!("../generated/tiny-compiler.scm"),
};
