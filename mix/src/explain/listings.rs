//! Chooses what to print: each definition once for every distinct variant of it.
//!
//! A local procedure appears inside its definition as its first variant. Any other that reads
//! differently gets a listing of its own.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use scheme::tree::Definition;
use scheme::{Span, Syntax, SyntaxKind};

use super::findings::Time;
use super::marks::Marks;
use crate::staging::Staging;
use crate::subject::{ENTRY, ProcedureId};
use crate::two_level::{Division, Kind, SiteId, VariantId};

pub struct Listing {
    pub form: Span,
    pub marks: Marks,
    /// Those of its variants, each followed by those of the local procedures.
    pub signatures: Vec<Signature>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Signature {
    pub span: Span,
    pub text: String,
}

struct Lister<'a> {
    staging: &'a Staging<'a>,
    division: &'a Division,
    marks: &'a FxHashMap<VariantId, Marks>,
    cps: bool,
    /// The variants that the closures of each site are called as.
    entries: FxHashMap<SiteId, Vec<VariantId>>,
    files: BTreeMap<Span, Vec<Syntax>>,
    shown: FxHashMap<ProcedureId, Vec<VariantId>>,
    listings: BTreeMap<Span, Vec<Listing>>,
}

pub fn list(
    staging: &Staging,
    division: &Division,
    marks: &FxHashMap<VariantId, Marks>,
    cps: bool,
) -> Vec<Listing> {
    let (files, shown, listings) = Default::default();
    let entries = closure_entries(division);
    let mut lister = Lister { staging, division, marks, cps, entries, files, shown, listings };
    let roots: Vec<_> = division.live.iter().copied().filter(|&id| lister.is_root(id)).collect();
    let families: Vec<_> = roots.into_iter().map(|root| lister.family(root)).collect();
    families.iter().for_each(|family| lister.show(family));
    for family in &families {
        for &member in family {
            if !lister.is_shown(member) {
                lister.show(&[lister.family(member), family.clone()].concat());
            }
        }
    }
    lister.listings.into_values().flatten().collect()
}

fn closure_entries(division: &Division) -> FxHashMap<SiteId, Vec<VariantId>> {
    let mut entries = FxHashMap::<_, Vec<_>>::default();
    division.walk(|_, node| {
        let Kind::Dispatch(sites) = &node.kind else { return };
        for (&site, arm) in sites.iter().zip(&node.parts[1..]) {
            let call = if let Kind::Lift(_) = arm.kind { &arm.parts[0] } else { arm };
            if let Kind::Call(variant) = call.kind {
                entries.entry(site).or_default().push(variant);
            }
        }
    });
    entries
}

impl Lister<'_> {
    fn procedure(&self, variant: VariantId) -> ProcedureId {
        self.division.variants[variant].procedure
    }

    /// The entry, which holds the definitions of values, or a top-level procedure.
    fn is_root(&self, variant: VariantId) -> bool {
        let procedure = &self.staging.subject[self.procedure(variant)];
        let owner = procedure.owner.map(|owner| &self.staging.source[owner]);
        self.procedure(variant) == ENTRY
            || owner.is_some_and(|owner| {
                matches!(owner.definition, Definition::Procedure(_)) && owner.span == procedure.span
            })
    }

    /// A variant, and those of the local procedures that it calls or makes closures of.
    fn family(&self, first: VariantId) -> Vec<VariantId> {
        let (mut family, mut seen) = (Vec::new(), FxHashSet::default());
        let mut variants = vec![first];
        while let Some(id) = variants.pop() {
            if (id != first && self.is_root(id)) || !seen.insert(id) {
                continue;
            }
            family.push(id);
            let mut nodes = vec![&self.division.variants[id].body];
            while let Some(node) = nodes.pop() {
                match node.kind {
                    Kind::Dispatch(_) => continue,
                    Kind::Call(callee) => variants.push(callee),
                    Kind::Construct(site) => {
                        variants.extend(self.entries.get(&site).into_iter().flatten().rev());
                    }
                    _ => {}
                }
                nodes.extend(&node.parts);
            }
        }
        family
    }

    fn is_shown(&self, variant: VariantId) -> bool {
        let is_alike = |&other: &VariantId| {
            self.marks[&other] == self.marks[&variant]
                && self.signature(other) == self.signature(variant)
        };
        self.shown.get(&self.procedure(variant)).is_some_and(|shown| shown.iter().any(is_alike))
            || (self.marks[&variant].is_empty() && self.signature(variant).is_none())
    }

    /// Lists the text of the first of these variants, with the first variant of each procedure.
    fn show(&mut self, variants: &[VariantId]) {
        let mut seen = FxHashSet::default();
        let chosen: Vec<_> =
            variants.iter().copied().filter(|&id| seen.insert(self.procedure(id))).collect();
        let mut marks = Marks::new();
        for (&span, mark) in chosen.iter().flat_map(|id| &self.marks[id]) {
            marks.entry(span).or_default().merge(mark);
        }
        let signatures: Vec<_> = chosen.iter().filter_map(|&id| self.signature(id)).collect();
        let mut forms = match self.staging.subject[self.procedure(chosen[0])].span {
            Some(span) => vec![self.definition_at(span)],
            None if self.procedure(chosen[0]) == ENTRY => {
                marks.keys().map(|&span| self.forms_around(span)[0].span).collect()
            }
            None => {
                let first = self.marks[&chosen[0]].keys().take(1);
                first.map(|&span| self.forms_around(span)[0].span).collect()
            }
        };
        forms.dedup();
        for &form in &forms {
            let inside = marks.range(form..).take_while(|(span, _)| form.contains(**span));
            let marks = inside.map(|(&span, mark)| (span, mark.clone())).collect();
            let signatures = signatures.iter().filter(|it| form.contains(it.span)).cloned();
            self.add(Listing { form, marks, signatures: signatures.collect() });
        }
        for id in chosen {
            let is_listed = |span: &Span| forms.iter().any(|form| form.contains(*span));
            if self.marks[&id].keys().all(is_listed) && !self.is_shown(id) {
                self.shown.entry(self.procedure(id)).or_default().push(id);
            }
        }
    }

    fn add(&mut self, listing: Listing) {
        let known = self.listings.entry(listing.form).or_default();
        let Some(same) = known.iter_mut().find(|other| other.marks == listing.marks) else {
            return known.push(listing);
        };
        for signature in listing.signatures {
            if !same.signatures.contains(&signature) {
                same.signatures.push(signature);
            }
        }
    }

    /// The forms that hold a span, from the top level inward.
    fn forms_around(&mut self, span: Span) -> Vec<&Syntax> {
        let read = || scheme::read_syntax(span.source).expect("the expander has read this file");
        let mut forms = &self.files.entry(span.source.span(0, 0)).or_insert_with(read)[..];
        let mut path = Vec::new();
        while let Some(form) = forms.iter().find(|form| form.span.contains(span)) {
            path.push(form);
            forms = match &form.kind {
                SyntaxKind::List(items) | SyntaxKind::Dotted(items, _) => items,
                _ => &[],
            };
        }
        path
    }

    /// The whole text of a procedure, from its `lambda` or its name.
    fn definition_at(&mut self, span: Span) -> Span {
        let is_heading = |define: &Syntax, heading: &Syntax| match define.as_list() {
            Some([keyword, second, ..]) => {
                keyword.span.text().eq_ignore_ascii_case("define") && second.span == heading.span
            }
            _ => false,
        };
        match self.forms_around(span)[..] {
            [.., name] if name.as_symbol().is_none() => span,
            [.., define, heading, _] if is_heading(define, heading) => define.span,
            [.., binding, _] => binding.span,
            _ => span,
        }
    }

    fn signature(&self, id: VariantId) -> Option<Signature> {
        let (subject, variant) = (&self.staging.subject, &self.division.variants[id]);
        let procedure = &subject[variant.procedure];
        let span = procedure.span?;
        let is_lambda = span.text().starts_with(['(', '[']);
        let mut text = format!("({}", if is_lambda { "lambda" } else { procedure.title.as_str() });
        for (variable, value) in &variant.parameters[procedure.captures.len()..] {
            if !subject[*variable].is_continuation {
                text +=
                    &format!(" {}:{}", subject[*variable].name, Time::of(value, self.division).0);
            }
        }
        text += ")";
        // With a continuation, a procedure has no result of its own.
        if !self.cps {
            text += &format!(" -> {}", Time::of(&variant.result, self.division).0);
        }
        if let Some(owner) = procedure.owner.filter(|_| !self.is_root(id)) {
            text += &format!("  in {}", self.staging.source[owner].name);
        }
        if is_lambda {
            text += &format!(", line {}", span.line_and_column().0);
        }
        Some(Signature { span, text })
    }
}
