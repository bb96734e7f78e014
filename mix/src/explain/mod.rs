//! Shows the division that a specialization ends with, in terms of the source text.
//!
//! ```text
//! marks > listings > layout > text, page        what is dynamic
//! findings > chains > why                       and why
//! ```

mod chains;
mod findings;
mod layout;
mod listings;
mod marks;
mod page;
mod text;
mod why;

use std::cell::OnceCell;
use std::collections::BTreeMap;

use scheme::tree::{GlobalId, Program};
use scheme::{Datum, Diagnostic, Span, Symbol};

use crate::encode::encode;
use crate::engine::Engine;
use crate::projections::{Generated, Options, settle, stage};
use crate::residual::{fields, index};
use crate::staging::Staging;
use crate::two_level::Division;
use findings::Findings;
use listings::Listing;

/// A two-level program, with the reasons for it.
pub struct Annotation<'a> {
    request: Request<'a>,
    listings: Vec<Listing>,
    points: BTreeMap<Span, Point>,
    findings: Findings,
    /// What `--cps` would give, worked out only if that may be the remedy for something.
    with_cps: OnceCell<Option<Findings>>,
    /// If specializing failed, the annotation is the one that it failed with.
    pub residual: Result<Generated, Diagnostic>,
}

#[derive(Clone, Copy)]
struct Request<'a> {
    source: &'a Program,
    goal: GlobalId,
    arguments: &'a [Option<Datum>],
    options: Options,
    engine: &'a dyn Engine,
}

/// A specialization point in the user's text.
struct Point {
    /// From 1, in the order of the text.
    number: usize,
    procedure: Symbol,
    /// Unknown if specializing failed.
    variants: Option<usize>,
}

struct Settled<'a> {
    staging: Staging<'a>,
    division: Division,
    outcome: Result<(Generated, Datum), Diagnostic>,
}

/// Specializes as [`crate::specialize`] does, and keeps what explains the result.
pub fn annotate<'a>(
    source: &'a Program,
    goal: GlobalId,
    arguments: &'a [Option<Datum>],
    options: &Options,
    engine: &'a dyn Engine,
) -> Result<Annotation<'a>, Diagnostic> {
    let request = Request { source, goal, arguments, options: *options, engine };
    let Settled { staging, division, outcome } = request.settle()?;
    let marks = marks::of_variants(&staging.subject, &division, options.cps);
    Ok(Annotation {
        request,
        listings: listings::list(&staging, &division, &marks, options.cps),
        points: points(&staging, &division, outcome.as_ref().ok().map(|(_, answer)| answer)),
        findings: Findings::new(&staging, &division, &marks, options.cps),
        with_cps: OnceCell::new(),
        residual: outcome.map(|(generated, _)| generated),
    })
}

impl<'a> Request<'a> {
    fn settle(self) -> Result<Settled<'a>, Diagnostic> {
        let mut staging = stage(self.source, self.goal, self.arguments, &self.options)?;
        let outcome = settle(&mut staging, self.arguments, &self.options, self.engine);
        let division = staging.divide()?;
        Ok(Settled { staging, division, outcome })
    }
}

impl Annotation<'_> {
    fn findings_with_cps(&self) -> Option<&Findings> {
        let find = || {
            let options = Options { cps: true, ..self.request.options };
            let Settled { staging, division, outcome } =
                Request { options, ..self.request }.settle().ok()?;
            let marks = marks::of_variants(&staging.subject, &division, true);
            outcome.is_ok().then(|| Findings::new(&staging, &division, &marks, true))
        };
        (!self.request.options.cps).then(|| self.with_cps.get_or_init(find).as_ref())?
    }
}

fn points(staging: &Staging, division: &Division, answer: Option<&Datum>) -> BTreeMap<Span, Point> {
    let counted = answer.and_then(fields).map(|[_, _, _, _, counts]| counts);
    let count = |entry: &Datum| match entry {
        Datum::Pair(pair) => index(&pair.car).zip(index(&pair.cdr)),
        _ => None,
    };
    let counts: BTreeMap<_, _> =
        counted.iter().flat_map(|counts| counts.items()).filter_map(count).collect();
    let (subject, mut points) = (&staging.subject, BTreeMap::new());
    let encoded = encode(staging.source, subject, division, true);
    for (definition, pieces) in encoded.definitions.iter().enumerate() {
        let Some(span) = pieces[0].point.and_then(|node| marks::span_of(subject, node)) else {
            continue;
        };
        let procedure = subject[pieces[0].procedure].title;
        let new = Point { number: 0, procedure, variants: counted.map(|_| 0) };
        if let Some(variants) = &mut points.entry(span).or_insert(new).variants {
            *variants += counts.get(&definition).unwrap_or(&0);
        }
    }
    points.values_mut().zip(1..).for_each(|(point, number)| point.number = number);
    points
}
