//! A whole explanation: the chain that made something dynamic, and the remedies that fit it.

use std::collections::BTreeSet;
use std::mem::discriminant;

use scheme::tree::{Definition, OperatorKind};
use scheme::{Builtin, Span, Symbol};

use super::Annotation;
use super::findings::Time;
use crate::analysis::cause::{Cause, Link, Reason, Step, steps};
use crate::operator::Operator;

/// A page holds a chain for every expression, so it has only this many links from each end.
const END_LINKS: usize = 25;

pub struct Explanation {
    pub steps: Vec<Step>,
    pub remedies: Vec<String>,
}

impl Annotation<'_> {
    /// Explains the expression at `span`, or the variable with this name that is bound there.
    pub(super) fn explain(&self, span: Span, name: Option<Symbol>, cause: &Cause) -> Explanation {
        let mut links = self.whole_chain(cause);
        let is_cut = name.is_none() && links.len() > 2 * END_LINKS;
        if is_cut {
            links.drain(END_LINKS..links.len() - END_LINKS);
        }
        let links = if is_cut { links } else { without_detours(links) };
        let cps = self.cps_remedy(span, name, &links);
        let mut remedies = Vec::from_iter(cps.or_else(|| self.static_loop_remedy(name, &links)));
        remedies.extend(links.iter().filter_map(|link| self.local_remedy(link)));
        remedies.dedup();
        let gap = Step { span: None, text: "... `--why` shows the steps between".into() };
        let steps = match is_cut {
            true => {
                let (last, first) = links.split_at(END_LINKS);
                steps(first).into_iter().chain([gap]).chain(steps(last)).collect()
            }
            false => steps(&links),
        };
        Explanation { steps, remedies }
    }

    /// From the latest link back, and on through the origins of its first.
    fn whole_chain<'a>(&'a self, cause: &'a Cause) -> Vec<&'a Link> {
        let (mut links, mut seen) = (Vec::from_iter(cause.links()), BTreeSet::new());
        while let Some(Link { span: Some(span), .. }) = links.last()
            && let Some(origin) = self.findings.origins.get(span)
            && seen.insert(*span)
            && origin.links().last().is_some_and(|first| first.span != Some(*span))
        {
            links.extend(origin.links());
        }
        links
    }

    /// This is offered only after trying it.
    fn cps_remedy(&self, span: Span, name: Option<Symbol>, links: &[&Link]) -> Option<String> {
        links.iter().find(|link| matches!(link.reason, Reason::Test | Reason::Mutated))?;
        let now = self.findings.times.get(&span)?;
        let then = self.findings_with_cps()?.times.get(&span)?;
        let worst = if now.has(Time::Dynamic) { Time::Dynamic } else { Time::Partial };
        let is_better = |time: &&Time| (Time::Static..worst).contains(*time);
        let better = then.0.keys().rfind(is_better)?;
        let extent = match then.0.keys().any(|&time| time >= worst) {
            false => "",
            true if !now.0.keys().any(|time| is_better(&time)) => " on some paths",
            true => return None,
        };
        let subject = name.map_or("this".to_owned(), |name| format!("`{name}`"));
        let time = if *better == Time::Static { "static" } else { "static in shape" };
        Some(format!(
            "with `--cps`, {subject} is {time}{extent}:\n\
             what follows a dynamic conditional is then specialized in each of its arms.\n\
             Moving it into the arms by hand does the same"
        ))
    }

    fn static_loop_remedy(&self, name: Option<Symbol>, links: &[&Link]) -> Option<String> {
        let lookups = &self.findings.lookups;
        let is_named = |link: &Link| match link.reason {
            Reason::Passed(it) | Reason::Bound(it) | Reason::Input(it) => Some(it) == name,
            _ => false,
        };
        let on_the_way =
            links.iter().filter_map(|link| link.span).find(|it| lookups.contains_key(it));
        let further_on = || lookups.iter().find(|(_, key)| key.links().any(is_named));
        let lookup = on_the_way.or_else(|| further_on().map(|(&span, _)| span))?;
        Some(format!(
            "a dynamic key picks from static data at {lookup}.\n\
             Use a static loop over the possible values: compare the key with each one, and go on\n\
             with the static one that matches, as in `(if (equal? key k) (continue k) (try-next))`"
        ))
    }

    /// For a link that is dynamic in its own right.
    fn local_remedy(&self, link: &Link) -> Option<String> {
        let operator = link.span.and_then(|span| self.findings.operators.get(&span));
        match (link.reason, operator) {
            (Reason::Growth, _) => Some(
                "wrap the first value in `(generalize ...)` to make it dynamic from the start;\n\
                 if it takes only finitely many values, a larger `--budget` keeps it static"
                    .into(),
            ),
            (Reason::Stated(_), Some(&Operator::Defined(id))) => {
                let global = &self.request.source[id];
                let Definition::Operator(kind, _) = global.definition else { return None };
                let name = global.name;
                Some(match kind {
                    OperatorKind::Opaque | OperatorKind::Dynamic => format!(
                        "`{name}` never runs while specializing, so whatever it returns is dynamic;\n\
                         keep what must stay static in a parameter instead"
                    ),
                    _ => format!("define `{name}` with `define`, so that it is unfolded"),
                })
            }
            (
                Reason::Stated(_),
                Some(Operator::Builtin(
                    Builtin::MakeVector | Builtin::Vector | Builtin::ListToVector,
                )),
            ) => Some(
                "a vector that changes in a run-time loop stays in the residual program;\n\
                 keep what must stay static in a list or a record that is passed along"
                    .into(),
            ),
            (Reason::Stated(reason), None) if reason.contains("`generalize`") => {
                Some("drop the `generalize` if this takes only finitely many values".into())
            }
            _ => None,
        }
    }
}

/// A chain can come back to a place through another variant. What lies between explains nothing.
fn without_detours(links: Vec<&Link>) -> Vec<&Link> {
    let mut direct = Vec::<&Link>::new();
    for link in links {
        let is_same = |known: &&Link| {
            link.span.is_some()
                && (known.span, discriminant(&known.reason))
                    == (link.span, discriminant(&link.reason))
        };
        direct.truncate(direct.iter().position(is_same).unwrap_or(direct.len()));
        direct.push(link);
    }
    direct
}
