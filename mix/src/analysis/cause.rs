//! Why a value is dynamic: a chain of steps back to where something dynamic entered the program.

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

    /// Adds a note for each step, from the first to the latest.
    pub fn explain(&self, diagnostic: Diagnostic) -> Diagnostic {
        let note = |diagnostic: Diagnostic, step: Step| diagnostic.with_note(step.span, step.text);
        steps(&self.links().collect::<Vec<_>>()).into_iter().fold(diagnostic, note)
    }

    pub fn length(&self) -> usize {
        self.0.length
    }
}

/// What a reader is told of one link, or of several in one place.
pub struct Step {
    pub span: Option<Span>,
    pub text: String,
}

/// Puts into words a chain given from its latest link back, and starts with the first.
pub fn steps(links: &[&Link]) -> Vec<Step> {
    let mut steps = Vec::<Step>::new();
    let mut previous: Option<&Link> = None;
    for &link in links.iter().rev() {
        // Links inside the library have no position, and matter only if the chain starts there.
        if link.span.is_none() && previous.is_some() {
            continue;
        }
        let before = previous.replace(link).map(|link| link.reason);
        let last = steps.last_mut().filter(|last| encloses(link.span, last.span));
        match (last, before, link.reason) {
            (Some(_), Some(Reason::Input(_) | Reason::LambdaParameter(_)), Reason::Passed(_)) => {}
            // A loop's first turn borrows the chain of its later ones.
            (_, Some(Reason::Passed(earlier)), Reason::Passed(name))
                if earlier == name && link.span.is_some_and(|it| it.text() != name.as_str()) => {}
            (Some(last), Some(_), Reason::Passed(name)) if last.span == link.span => {
                last.text += &format!("; its value is passed as `{name}`");
            }
            (Some(last), Some(_), Reason::Bound(name)) if last.span == link.span => {
                last.text += &format!("; its value is bound to `{name}`");
            }
            // Of nested operations the outermost says it all, and the mutation says it for its test.
            (Some(last), Some(Reason::Operand), Reason::Operand)
            | (Some(last), Some(Reason::Test), Reason::Mutated) => *last = link.step(before),
            _ => steps.push(link.step(before)),
        }
    }
    steps
}

fn encloses(outer: Option<Span>, inner: Option<Span>) -> bool {
    outer.zip(inner).is_some_and(|(outer, inner)| outer.contains(inner))
}

impl Link {
    fn step(&self, before: Option<Reason>) -> Step {
        let text = match self.reason {
            Reason::Input(name) => format!("`{name}` is a dynamic input"),
            Reason::LambdaParameter(name) => {
                format!("`{name}` is a parameter of a procedure that is called at run time")
            }
            Reason::Passed(name) => format!("that value is passed as `{name}`"),
            Reason::Bound(name) => format!("`{name}` is bound to that value"),
            Reason::Returned(name) => format!("`{name}` returns that value to this call"),
            Reason::Stated(reason) => reason.into(),
            Reason::Growth => {
                "a static value kept growing in the run-time loop here, so it was generalized"
                    .into()
            }
            Reason::Operand => "an operand is dynamic, so this is dynamic".into(),
            Reason::Callee => "the procedure called here is dynamic, so its result is too".into(),
            Reason::Test => "the test is dynamic, so this conditional is dynamic".into(),
            Reason::Stored => "that value is stored here".into(),
            Reason::Fetched => "and it is fetched again here".into(),
            Reason::Escapes => format!(
                "a procedure or mutable data in this value {}, so it must exist at run time",
                match before {
                    Some(Reason::Test) => "is the result of that conditional",
                    Some(Reason::Passed(_)) => "is passed as the same parameter",
                    Some(Reason::Stored) => "is stored in the same place",
                    _ => "goes to that run-time code",
                }
            ),
            Reason::Mutated => "a variable or object is changed on a run-time path here and used \
                                elsewhere, so it must exist at run time"
                .into(),
        };
        Step { span: self.span, text }
    }
}
