//! Finds the procedures that always return to one place, and so can be labels: loops, joins and
//! procedures that are called once. This is Fluet and Weeks's "Contification Using Dominators".
//!
//! The graph has an edge from a procedure to those that it calls in tail position, from an
//! expression to those that return to it, and from the root to every expression and to every
//! procedure that must be a function. Whatever the root does not dominate directly is a label.

use petgraph::algo::dominators;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::{Continuation, Procedure, ProcedureId};

/// In nodes of the tree. A function that would grow past this calls its next label instead.
const FUNCTION_LIMIT: usize = 2500;

pub fn choose_hosts(procedures: &mut [Procedure]) {
    let mut parents = find_parents(procedures);
    if split_large_functions(procedures, &parents) {
        parents = find_parents(procedures);
    }
    for (id, parent) in parents.into_iter().enumerate() {
        procedures[id].host = parent.map_or(id, |parent| procedures[parent].host);
    }
}

/// For each label, the procedure that leads to all of its calls. That one is earlier in the list.
fn find_parents(procedures: &[Procedure]) -> Vec<Option<ProcedureId>> {
    let mut graph = DiGraph::<Option<ProcedureId>, ()>::new();
    (0..procedures.len()).for_each(|id| _ = graph.add_node(Some(id)));
    let root = graph.add_node(None);
    let mut sites = FxHashMap::default();
    for (id, procedure) in procedures.iter().enumerate() {
        if procedure.needs_function {
            graph.add_edge(root, NodeIndex::new(id), ());
            continue;
        }
        for &(caller, next) in &procedure.mentions {
            let source = match next {
                Some(Continuation::Site(site)) => *sites.entry(site).or_insert_with(|| {
                    let node = graph.add_node(Some(caller));
                    graph.add_edge(root, node, ());
                    node
                }),
                _ => NodeIndex::new(caller),
            };
            graph.add_edge(source, NodeIndex::new(id), ());
        }
    }
    let dominators = dominators::simple_fast(&graph, root);
    let parent = |id| graph[dominators.immediate_dominator(NodeIndex::new(id))?];
    (0..procedures.len()).map(parent).collect()
}

/// Returns whether any label became a function. That can only make other functions smaller.
fn split_large_functions(procedures: &mut [Procedure], parents: &[Option<ProcedureId>]) -> bool {
    let mut sizes: Vec<usize> = procedures.iter().map(|procedure| procedure.size).collect();
    let mut any_split = false;
    for (id, parent) in parents.iter().enumerate().rev() {
        let Some(parent) = *parent else { continue };
        if sizes[parent] + sizes[id] > FUNCTION_LIMIT {
            procedures[id].needs_function = true;
            any_split = true;
        } else {
            sizes[parent] += sizes[id];
        }
    }
    any_split
}
