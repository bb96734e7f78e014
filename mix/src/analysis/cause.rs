//! Why a value is dynamic: a chain of steps back to where something dynamic entered the program.

use std::fmt;
use std::rc::Rc;

use scheme::{Diagnostic, Span, Symbol};

/// The last link of a chain.
#[derive(Clone)]
pub struct Cause(Rc<Link>);

pub struct Link {
    pub span: Option<Span>,
    pub reason: Reason,
    pub earlier: Option<Cause>,
    length: usize,
}

#[derive(Clone, Copy)]
pub enum Reason {
    Input(Symbol),
    /// A parameter of a dynamic lambda.
    LambdaParameter(Symbol),
    /// Dynamic from the start, as this says.
    Stated(&'static str),
    /// It would have grown without end.
    Growth,
    /// An operation with a dynamic operand.
    Operand,
    /// A call of a dynamic procedure.
    Callee,
    /// A conditional with a dynamic test.
    Test,
    Bound(Symbol),
    Passed(Symbol),
    Returned(Symbol),
    Stored,
    Fetched,
    /// An object that must exist at run time, because it meets dynamic values here.
    Escapes,
    /// An object that is mutated under dynamic control.
    Mutated,
}

impl Cause {
    pub fn new(span: Option<Span>, reason: Reason) -> Cause {
        Cause(Rc::new(Link { span, reason, earlier: None, length: 1 }))
    }

    pub fn then(&self, span: Option<Span>, reason: Reason) -> Cause {
        Cause(Rc::new(Link {
            span,
            reason,
            earlier: Some(self.clone()),
            length: self.0.length + 1,
        }))
    }

    /// From the latest link back to the first.
    pub fn links(&self) -> impl Iterator<Item = &Link> {
        std::iter::successors(Some(&*self.0), |link| link.earlier.as_ref().map(|cause| &*cause.0))
    }

    /// Adds a note for each link that has a position, from the first to the latest.
    pub fn explain(&self, diagnostic: Diagnostic) -> Diagnostic {
        let links: Vec<_> = self.links().filter(|link| link.span.is_some()).collect();
        let note = |diagnostic: Diagnostic, link: &Link| {
            diagnostic.with_note(link.span, link.reason.to_string())
        };
        links.into_iter().rfold(diagnostic, note)
    }

    pub fn length(&self) -> usize {
        self.0.length
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::Input(name) => write!(f, "`{name}` is a dynamic input"),
            Reason::LambdaParameter(name) => {
                write!(f, "`{name}` is a parameter of a dynamic procedure")
            }
            Reason::Stated(reason) => f.write_str(reason),
            Reason::Growth => {
                f.write_str("this was generalized, because it would grow without end")
            }
            Reason::Operand => f.write_str("an operand is dynamic, so the result is"),
            Reason::Callee => f.write_str("the procedure is dynamic, so its result is"),
            Reason::Test => f.write_str("the test is dynamic, so the conditional's value is"),
            Reason::Bound(name) => write!(f, "`{name}` is bound to that value"),
            Reason::Passed(name) => write!(f, "that value is passed as `{name}`"),
            Reason::Returned(name) => write!(f, "`{name}` returns that value"),
            Reason::Stored => f.write_str("that value is stored here"),
            Reason::Fetched => f.write_str("that value is fetched here"),
            Reason::Escapes => f.write_str("this meets that value, so it must exist at run time"),
            Reason::Mutated => f.write_str(
                "data is mutated under this dynamic control, so it must exist at run time",
            ),
        }
    }
}
