//! The limits on a specialization, which grow with its static data.

use scheme::Datum;
use scheme::tree::Program;

use crate::literals::structures;

/// In the order that `specializer/limits.scm` takes them.
#[derive(Clone, Copy)]
pub struct Limits {
    /// Variants of one point. A value bounded by the static data has fewer.
    variants: f64,
    /// Objects in one point's arguments.
    width: f64,
    /// Calls, steps and hashing in all. Comparing a program's tails is quadratic at worst.
    work: f64,
    /// Turns of static loops in one stretch: about a tenth of a second.
    fuel: f64,
    /// Residual steps in one stretch.
    steps: f64,
    /// The bits or items in one value, before it looks suspect.
    size: f64,
}

impl Limits {
    pub fn new<'a>(
        source: &Program,
        inputs: impl Iterator<Item = &'a Datum>,
        budget: f64,
    ) -> Limits {
        let size_of = |datum: &Datum| size_up_to(datum, SIZE_LIMIT);
        let literals = structures(source).into_iter().map(size_of);
        let size = inputs.map(size_of).chain(literals).sum::<usize>() as f64;
        Limits {
            variants: budget * (2000.0 + 8.0 * size),
            width: budget * (250.0 + size),
            work: budget * (3e7 + 2000.0 * size + size * size / 8.0),
            fuel: budget * (1e7 + size * size.min(1e4)),
            steps: budget * (1e5 + 200.0 * size),
            size: budget * (65536.0 + 8.0 * size),
        }
    }

    /// For a program that is known to stop.
    pub const NONE: Limits =
        Limits { variants: 1e15, width: 1e15, work: 1e15, fuel: 1e15, steps: 1e15, size: 1e15 };

    /// For a static recursion that has used up the stack before the fuel.
    pub fn with_less_fuel(self) -> Option<Limits> {
        (self.fuel > 1e5 && self.fuel < Limits::NONE.fuel)
            .then_some(Limits { fuel: self.fuel / 8.0, ..self })
    }

    pub fn to_datum(self) -> Datum {
        let limits = [self.variants, self.width, self.work, self.fuel, self.steps, self.size];
        Datum::list(limits.map(|limit| Datum::Int(limit.clamp(1.0, 1e15) as i64)))
    }
}

/// Shared parts count each time, so a limit is needed.
const SIZE_LIMIT: usize = 1 << 24;

pub fn size_up_to(datum: &Datum, limit: usize) -> usize {
    let (mut pending, mut size) = (vec![datum], 0);
    while let Some(datum) = pending.pop().filter(|_| size < limit) {
        size += 1;
        match datum {
            Datum::Pair(pair) => pending.extend([&pair.cdr, &pair.car]),
            Datum::Vector(items) => pending.extend(items.iter()),
            Datum::Str(text) => size += text.len(),
            _ => {}
        }
    }
    size
}
