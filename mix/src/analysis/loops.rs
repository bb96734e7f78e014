//! Keeps a residual loop from being copied for its first turns. An accumulator that starts as a
//! static 0 and is dynamic from then on gains nothing by being static once.

use rustc_hash::FxHashSet;

use super::Decisions;
use super::value::Value;
use crate::subject::{Shape, Subject};
use crate::two_level::{Division, Kind, Node, Variant};

/// For accumulators inside data: where objects meet at a point, a field that is dynamic in some of
/// them becomes so in those where it is plain.
pub fn align_fields(_: &Subject, division: &Division, decisions: &mut Decisions) {
    let mut pending: Vec<Value> = Vec::new();
    division.walk(|_, node| {
        if let Kind::Point(_) = node.kind {
            pending.extend(node.point_arguments().iter().map(|argument| argument.value.clone()));
        }
    });
    let mut seen = FxHashSet::default();
    while let Some(value) = pending.pop() {
        if !seen.insert(value.sites.ones().collect::<Vec<_>>()) {
            continue;
        }
        let mut sites: Vec<_> = value.sites.ones().map(|site| &division.sites[site]).collect();
        while let Some(&first) = sites.first() {
            let alike;
            (alike, sites) = sites
                .into_iter()
                .partition(|site| (site.shape, site.function) == (first.shape, first.function));
            for field in 0..first.fields.len() {
                let mut joined = Value::default();
                alike.iter().for_each(|site| _ = joined.join(&site.fields[field]));
                // A closure's fields are read only by its own variant.
                if let Some(cause) = joined
                    .cause
                    .as_ref()
                    .filter(|_| !matches!(first.shape, Shape::Procedure | Shape::Vector))
                {
                    for site in alike.iter().filter(|site| division.is_plain(&site.fields[field])) {
                        decisions.raise_field(site, field, cause.clone());
                    }
                }
                pending.push(joined);
            }
        }
    }
}

/// For accumulators in parameters: a procedure that calls itself under dynamic control with more
/// dynamic parameters gets them from the start, unless they decide a conditional.
pub fn widen_first_turns(_: &Subject, division: &Division, decisions: &mut Decisions) {
    division.walk(|first, point| {
        if let Kind::Point(_) = point.kind {
            let mut pending = vec![&point.parts[0]];
            while let Some(node) = pending.pop() {
                if let Kind::Call(later) = node.kind {
                    widen(division, first, &division.variants[later], decisions);
                }
                pending.extend(node.outside_points());
            }
        }
    });
}

fn widen(division: &Division, first: &Variant, later: &Variant, decisions: &mut Decisions) {
    let pairs =
        || first.parameters.iter().zip(&later.parameters).map(|((_, old), (_, new))| (old, new));
    let is_wider = (first.procedure, first.context) == (later.procedure, later.context)
        && pairs().all(|(old, new)| new.is_dynamic() || !old.is_dynamic())
        && pairs().any(|(old, new)| new.is_dynamic() && division.is_plain(old))
        && dynamic_conditionals(&first.body) == dynamic_conditionals(&later.body);
    if is_wider {
        let causes = pairs().map(|(old, new)| new.cause.clone().filter(|_| division.is_plain(old)));
        let key = (first.procedure, first.context, first.mask.clone());
        decisions.widened.entry(key).or_insert_with(|| causes.collect());
    }
}

fn dynamic_conditionals(body: &Node) -> usize {
    let mut count = 0;
    body.walk(&mut |node| count += usize::from(matches!(node.kind, Kind::DynamicIf)));
    count
}
