//! Which mutable objects may stay static, after Thiemann and Dussart, "Partial Evaluation for
//! Higher-Order Languages with State".
//!
//! A specialization point works on copies of the objects that it reaches. So what it writes must
//! not be read once it has returned. A dynamic lambda may run at any time and any number of times,
//! so what it reaches must not be written in it, or after it is made.

use rustc_hash::FxHashSet;
use scheme::{Builtin, deep};

use super::Decisions;
use super::cause::Reason;
use crate::subject::{Shape, Subject};
use crate::two_level::{Division, Kind, Node, SiteId};

type Fields = FxHashSet<(SiteId, u32)>;

#[derive(Clone, Default)]
struct Effects {
    reads: Fields,
    writes: Fields,
}

impl Effects {
    fn add(&mut self, other: &Effects) -> bool {
        let before = self.reads.len() + self.writes.len();
        self.reads.extend(&other.reads);
        self.writes.extend(&other.writes);
        self.reads.len() + self.writes.len() > before
    }
}

struct Analysis<'a> {
    subject: &'a Subject,
    division: &'a Division,
    decisions: &'a mut Decisions,
    /// For each variant, what a call of it does, and what may be done after it returns.
    during: Vec<Effects>,
    after: Vec<Effects>,
    changed: bool,
}

pub fn raise_unsafe_state(subject: &Subject, division: &Division, decisions: &mut Decisions) {
    if !division.sites.iter().any(|site| site.usage.mutated) {
        return;
    }
    let none = vec![Effects::default(); division.variants.len()];
    let mut analysis =
        Analysis { subject, division, decisions, during: none.clone(), after: none, changed: true };
    while std::mem::take(&mut analysis.changed) {
        for &variant in division.live.iter().rev() {
            let effects = analysis.effects_of(&division.variants[variant].body);
            analysis.changed |= analysis.during[variant].add(&effects);
        }
    }
    analysis.changed = true;
    while std::mem::take(&mut analysis.changed) {
        for &variant in &division.live {
            analysis
                .go_back(&division.variants[variant].body, &mut analysis.after[variant].clone());
        }
    }
}

impl Analysis<'_> {
    fn effects_of(&self, node: &Node) -> Effects {
        let mut effects = Effects::default();
        node.walk(&mut |node| self.add_own_effects(node, &mut effects));
        effects
    }

    fn add_own_effects(&self, node: &Node, effects: &mut Effects) {
        let (fields, field) = match node.kind {
            Kind::Field(field) => (&mut effects.reads, field),
            Kind::SetField(field, _) => (&mut effects.writes, field),
            Kind::Vector(Builtin::VectorRef, _) => (&mut effects.reads, 0),
            Kind::Vector(Builtin::VectorSet, _) => (&mut effects.writes, 0),
            Kind::Call(variant) => {
                effects.add(&self.during[variant]);
                return;
            }
            // An error message shows what pairs hold.
            Kind::Abort(_) => {
                let shown = self.division.reachable(node.parts.iter().map(|part| &part.value));
                let is_shown = |&site: &SiteId| {
                    let site = &self.division.sites[site];
                    site.usage.mutated && site.shape == Shape::Pair
                };
                let pairs = shown.into_iter().filter(is_shown);
                return effects.reads.extend(pairs.flat_map(|site| [(site, 0), (site, 1)]));
            }
            _ => return,
        };
        let sites = node.parts[0].value.sites.ones();
        fields.extend(
            sites.filter(|&site| self.division.sites[site].usage.mutated).map(|site| (site, field)),
        );
    }

    /// Turns what may be done after a node into what may be done from its start.
    fn go_back(&mut self, node: &Node, later: &mut Effects) {
        deep(|| match &node.kind {
            Kind::Point(_) => {
                self.check_point(node, later);
                let mut inside = Effects { reads: Fields::default(), writes: later.writes.clone() };
                self.go_back(&node.parts[0], &mut inside);
                later.add(&inside);
            }
            Kind::If | Kind::DynamicIf | Kind::Dispatch(_) => {
                let after = later.clone();
                for arm in &node.parts[1..] {
                    let mut inside = after.clone();
                    self.go_back(arm, &mut inside);
                    later.add(&inside);
                }
                self.go_back(&node.parts[0], later);
            }
            kind => {
                if let Kind::Call(variant) = kind {
                    self.changed |= self.after[*variant].add(later);
                }
                self.add_own_effects(node, later);
                node.parts.iter().rev().for_each(|part| self.go_back(part, later));
            }
        });
    }

    fn check_point(&mut self, point: &Node, later: &Effects) {
        let (body, sites) = (&point.parts[0], &self.division.sites);
        let written = self.effects_of(body).writes;
        let is_lambda = matches!(body.kind, Kind::DynamicLambda(..));
        let is_unsafe = |id: SiteId| {
            let is_table = sites[id].shape == Shape::Vector;
            let mut fields = (0..sites[id].fields.len() as u32).map(|field| (id, field));
            if is_lambda || is_table {
                fields.any(|field| written.contains(&field) || later.writes.contains(&field))
                    || (is_table && !self.holds_constants(id))
            } else {
                fields.any(|field| written.contains(&field) && later.reads.contains(&field))
            }
        };
        let reached =
            self.division.reachable(point.point_arguments().iter().map(|each| &each.value));
        let spoiled: Vec<_> =
            reached.into_iter().filter(|&id| sites[id].usage.mutated && is_unsafe(id)).collect();
        let control = point.value.cause.as_ref().expect("a point's value is dynamic");
        let cause = control.then(self.subject[point.term].span, Reason::Mutated);
        spoiled
            .into_iter()
            .for_each(|site| self.decisions.raise_object(&sites[site], cause.clone()));
    }

    /// Whether a point could do without copying anything in a vector.
    fn holds_constants(&self, vector: SiteId) -> bool {
        let sites = &self.division.sites;
        let inside = self.division.reachable(&sites[vector].fields).into_iter();
        inside.chain([vector]).map(|site| &sites[site]).all(|site| {
            let is_copied =
                site.has_identity() && !(site.shape == Shape::Vector && site.usage.mutated);
            !is_copied && !site.fields.iter().any(|field| field.is_dynamic())
        })
    }
}
