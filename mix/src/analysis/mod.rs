//! The binding-time analysis.
//!
//! The solver starts from the hope that everything but the dynamic inputs is static. The passes
//! that follow look at its answer for what cannot be: an object that must exist at run time, state
//! that outlives a specialization point. They raise such things to dynamic and the solver starts
//! again. Nothing is ever lowered, so this ends.

mod calls;
pub mod cause;
mod data;
mod effects;
mod loops;
mod narrow;
mod operators;
mod prune;
mod solver;
pub mod value;
mod vectors;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::subject::{ProcedureId, Shape, Subject, TermId, VariableId};
use crate::two_level::{ContextId, Division, Kind, Site};
use cause::{Cause, Reason};

/// What has been given up so far. Unlike sites and variants, its keys mean the same in every run.
pub struct Decisions {
    objects: FxHashMap<(TermId, ContextId), Cause>,
    fields: FxHashMap<(TermId, ContextId, usize), Cause>,
    /// More dynamic parameters for a loop, so that its first turn is like the others.
    widened: FxHashMap<(ProcedureId, ContextId, Vec<bool>), Vec<Option<Cause>>>,
    /// Variables that become dynamic on entry to a specialization point.
    pub generalized: FxHashMap<TermId, Vec<VariableId>>,
    /// Procedures whose body is a specialization point.
    pub memoized: FxHashSet<ProcedureId>,
    contexts: Vec<Vec<TermId>>,
    context_ids: FxHashMap<Vec<TermId>, ContextId>,
    /// How many calls a context remembers.
    depth: usize,
    automatic_points: bool,
}

impl Decisions {
    /// Without automatic points, a program must mark its own.
    pub fn new(automatic_points: bool) -> Decisions {
        Decisions {
            objects: FxHashMap::default(),
            fields: FxHashMap::default(),
            widened: FxHashMap::default(),
            generalized: FxHashMap::default(),
            memoized: FxHashSet::default(),
            contexts: vec![Vec::new()],
            context_ids: [(Vec::new(), 0)].into_iter().collect(),
            depth: 8,
            automatic_points,
        }
    }

    /// Says whether the field was still static.
    pub fn raise_field(&mut self, site: &Site, field: usize, cause: Cause) -> bool {
        let key = (site.term, site.context, field);
        !self.fields.contains_key(&key) && self.fields.insert(key, cause).is_none()
    }

    fn raise_object(&mut self, site: &Site, cause: Cause) {
        self.objects.entry((site.term, site.context)).or_insert(cause);
    }

    pub fn why_raised(&self, term: TermId) -> Option<&Cause> {
        self.objects.get(&(term, 0))
    }

    fn count(&self) -> usize {
        let widened = self.widened.values().flatten().flatten().count();
        self.objects.len() + self.fields.len() + widened
    }

    fn context_after(&mut self, context: ContextId, call: TermId) -> ContextId {
        let mut calls = self.contexts[context].clone();
        calls.push(call);
        calls.drain(..calls.len().saturating_sub(self.depth));
        *self.context_ids.entry(calls).or_insert_with_key(|calls| {
            self.contexts.push(calls.clone());
            self.contexts.len() - 1
        })
    }
}

pub fn analyze(subject: &Subject, decisions: &mut Decisions) -> Division {
    loop {
        let Some(mut division) = solver::solve(subject, decisions) else {
            decisions.depth /= 2;
            continue;
        };
        prune::prune(&mut division);
        let before = decisions.count();
        let passes = [
            raise_escaping,
            effects::raise_unsafe_state,
            loops::align_fields,
            loops::widen_first_turns,
        ];
        // A later pass may have nothing to object to once an earlier one has had its way.
        let has_raised = passes.iter().any(|pass| {
            pass(subject, &division, decisions);
            decisions.count() > before
        });
        if !has_raised {
            return division;
        }
    }
}

/// Lifting rebuilds an object in the residual program, which is no good for a closure or for one
/// with an identity.
fn raise_escaping(subject: &Subject, division: &Division, decisions: &mut Decisions) {
    division.walk(|_, node| {
        let Kind::Lift(cause) = &node.kind else { return };
        let span = subject[node.term].span;
        let mut pending: Vec<_> = node.parts[0].value.sites.ones().collect();
        let mut seen = FxHashSet::default();
        while let Some(id) = pending.pop() {
            let site = &division.sites[id];
            if site.shape == Shape::Procedure || site.has_identity() {
                let cause = match cause {
                    Some(cause) => cause.then(span, Reason::Escapes),
                    None => Cause::new(span, Reason::Escapes),
                };
                decisions.raise_object(site, cause);
            } else if seen.insert(id) {
                pending.extend(site.fields.iter().flat_map(|field| field.sites.ones()));
            }
        }
    });
}
