//! From a source program to its two-level form, under the decisions made so far.

use rustc_hash::{FxHashMap, FxHashSet};
use scheme::Diagnostic;
use scheme::tree::{GlobalId, Program};

use crate::analysis::cause::Cause;
use crate::analysis::{Decisions, analyze};
use crate::captures::find_captures;
use crate::check::check;
use crate::globals::Globals;
use crate::heap::Origin;
use crate::lower::{Request, lower};
use crate::subject::{ProcedureId, Subject};
use crate::two_level::Division;
use crate::{cps, link};

pub struct Staging<'a> {
    pub source: &'a Program,
    pub goal: GlobalId,
    is_static: Vec<bool>,
    cps: bool,
    /// The specializer marks its own points, and needs no guards.
    is_specializer: bool,
    pub globals: Globals<'a>,
    /// Each with the reason, which the subject no longer shows.
    pub dynamic_globals: FxHashMap<GlobalId, Cause>,
    mutated_inputs: FxHashSet<usize>,
    delimited: FxHashSet<ProcedureId>,
    pub subject: Subject,
    pub decisions: Decisions,
}

impl<'a> Staging<'a> {
    pub fn new(
        source: &'a Program,
        goal: GlobalId,
        is_static: Vec<bool>,
        cps: bool,
    ) -> Staging<'a> {
        Staging::with(source, goal, is_static, cps, false)
    }

    /// The specializer, with its subject program static.
    pub fn of_specializer() -> Staging<'static> {
        Staging::with(link::specializer(), link::goal(), vec![true, false, false], false, true)
    }

    fn with(
        source: &'a Program,
        goal: GlobalId,
        is_static: Vec<bool>,
        cps: bool,
        is_specializer: bool,
    ) -> Staging<'a> {
        let mut staging = Staging {
            source,
            goal,
            globals: Globals::analyze(source, goal, is_static.len()),
            is_static,
            cps,
            is_specializer,
            dynamic_globals: FxHashMap::default(),
            mutated_inputs: FxHashSet::default(),
            delimited: FxHashSet::default(),
            subject: Subject::default(),
            decisions: Decisions::new(true),
        };
        staging.rebuild();
        staging
    }

    /// Decisions refer to the subject's terms, so they start afresh with it.
    fn rebuild(&mut self) {
        self.subject = lower(&Request {
            program: self.source,
            globals: &self.globals,
            goal: self.goal,
            is_static: &self.is_static,
            mutated_inputs: &self.mutated_inputs,
            dynamic_globals: &self.dynamic_globals,
            hints: self.is_specializer.then(link::hints),
        });
        if self.cps {
            cps::convert(&mut self.subject, &self.delimited);
        }
        find_captures(&mut self.subject);
        self.decisions = Decisions::new(!self.is_specializer);
    }

    pub fn divide(&mut self) -> Result<Division, Diagnostic> {
        loop {
            let division = analyze(&self.subject, &mut self.decisions);
            let has_changed = (division.mutates_constants && self.give_up_mutated_inputs())
                || self.give_up_dynamic_globals(&division);
            if !has_changed {
                check(&self.subject, &division)?;
                return Ok(division);
            }
        }
    }

    /// Makes the static inputs that may be mutated dynamic, and says whether there were any.
    pub fn give_up_mutated_inputs(&mut self) -> bool {
        let is_mutated = |&input: &usize| {
            self.is_static[input] && self.globals.heap.usage(Origin::Input(input)).mutated
        };
        let mutated: FxHashSet<_> = (0..self.is_static.len()).filter(is_mutated).collect();
        let has_changed = mutated != self.mutated_inputs;
        if has_changed {
            self.mutated_inputs = mutated;
            self.rebuild();
        }
        has_changed
    }

    /// A dynamic global is better left a global than passed to every residual procedure.
    fn give_up_dynamic_globals(&mut self, division: &Division) -> bool {
        let before = self.dynamic_globals.len();
        for (&term, &id) in &self.subject.global_cells {
            let cells = division.sites.iter().filter(|site| site.term == term);
            let code = cells.filter_map(|site| site.fields[0].cause.as_ref()).next();
            let code = code.filter(|_| !self.source[id].assigned);
            if let Some(cause) = self.decisions.why_raised(term).or(code) {
                self.dynamic_globals.insert(id, cause.clone());
            }
        }
        let has_changed = self.dynamic_globals.len() > before;
        if has_changed {
            self.rebuild();
        }
        has_changed
    }

    /// Keeps the context of a procedure's dynamic conditionals out of their arms, and says whether
    /// that is news.
    pub fn delimit(&mut self, procedure: ProcedureId) -> bool {
        let has_changed = self.delimited.insert(procedure);
        if has_changed {
            self.rebuild();
        }
        has_changed
    }
}
