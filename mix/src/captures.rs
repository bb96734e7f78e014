//! Finds what each procedure and function captures, and which procedures are recursive together.

use std::collections::BTreeSet;

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;
use scheme::deep;

use crate::subject::{Form, ProcedureId, Subject, TermId, VariableId};

#[derive(Default)]
struct Summary {
    bound: BTreeSet<VariableId>,
    free: BTreeSet<VariableId>,
    /// The procedures that it calls, or makes closures of.
    needs: BTreeSet<ProcedureId>,
    /// Terms may be shared.
    seen: FxHashSet<TermId>,
}

pub fn find_captures(subject: &mut Subject) {
    let mut graph = DiGraph::<(), ()>::new();
    let mut summaries = Vec::new();
    for procedure in &subject.procedures {
        let mut summary = Summary::default();
        summary.bound.extend(&procedure.parameters);
        summarize(subject, procedure.body, &mut summary);
        summary.free = &summary.free - &summary.bound;
        summaries.push(summary);
        graph.add_node(());
    }
    for (caller, summary) in summaries.iter().enumerate() {
        for callee in &summary.needs {
            graph.add_edge(NodeIndex::new(caller), NodeIndex::new(callee.0), ());
        }
    }
    // Callees come first.
    for (component, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for member in members.iter().rev().map(|member| member.index()) {
                let Summary { bound, free, needs, .. } = &summaries[member];
                let inherited = needs.iter().flat_map(|callee| &summaries[callee.0].free);
                let new: Vec<_> = inherited
                    .filter(|variable| !bound.contains(variable) && !free.contains(variable))
                    .copied()
                    .collect();
                changed |= !new.is_empty();
                summaries[member].free.extend(new);
                subject.procedures[member].component = component;
            }
        }
    }
    for function in &mut subject.functions {
        let captures = function.entries.values().flat_map(|entry| &summaries[entry.0].free);
        function.captures = captures.copied().collect::<BTreeSet<_>>().into_iter().collect();
    }
    for (procedure, summary) in subject.procedures.iter_mut().zip(summaries) {
        procedure.captures = summary.free.into_iter().collect();
    }
}

fn summarize(subject: &Subject, term: TermId, summary: &mut Summary) {
    if !summary.seen.insert(term) {
        return;
    }
    match &subject[term].form {
        Form::Variable(variable) => summary.free.extend([variable]),
        Form::Block(variables) => summary.bound.extend(variables.iter().flatten()),
        Form::Lambda(parameters, _) => summary.bound.extend(parameters),
        Form::Call(procedure) => summary.needs.extend([procedure]),
        Form::Closure(function) => {
            summary.needs.extend(subject[*function].entries.values());
            summarize(subject, subject[*function].dynamic, summary);
        }
        _ => {}
    }
    deep(|| subject[term].parts.iter().for_each(|&part| summarize(subject, part, summary)));
}
