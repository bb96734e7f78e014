//! Which local variables are live where. Each is traced back from its uses, so the work is
//! proportional to the answer. Global variables are always live, and are not listed.

use super::{BlockId, Function, Graph, Var};

pub struct Liveness {
    /// Sorted.
    live_in: Vec<Vec<Var>>,
}

impl Liveness {
    pub fn new(function: &Function, graph: &Graph) -> Liveness {
        let mut events = events(function, graph);
        events.sort_unstable();
        let mut live_in = vec![Vec::new(); function.blocks.len()];
        let mut assigns = vec![None; function.blocks.len()];
        let mut pending = Vec::new();
        for events in events.chunk_by(|a, b| a.0 == b.0) {
            let var = events[0].0;
            for &(_, event, block) in events {
                match event {
                    Event::Assigned => assigns[block.index()] = Some(var),
                    Event::ReadFirst => pending.push(block),
                }
            }
            while let Some(block) = pending.pop() {
                if live_in[block.index()].last() == Some(&var) {
                    continue;
                }
                live_in[block.index()].push(var);
                pending.extend(graph.predecessors(block).iter().filter(|&&source| {
                    let exit = &function[source].exit;
                    let on_edge =
                        exit.result() == Some(var) && exit.successors().next() == Some(block);
                    !on_edge && assigns[source.index()] != Some(var)
                }));
            }
        }
        Liveness { live_in }
    }

    pub fn live_in(&self, block: BlockId) -> &[Var] {
        &self.live_in[block.index()]
    }

    pub fn is_live(&self, function: &Function, var: Var, block: BlockId) -> bool {
        function.global(var).is_some() || self.live_in(block).binary_search(&var).is_ok()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Assigned,
    /// Read before the block assigns it.
    ReadFirst,
}

fn events(function: &Function, graph: &Graph) -> Vec<(Var, Event, BlockId)> {
    let mut events = Vec::new();
    let mut assigned_in = vec![None; function.variables.len()];
    for &block in &graph.order {
        let read = |var: Var, assigned_in: &[Option<BlockId>], events: &mut Vec<_>| {
            if assigned_in[var.index()] != Some(block) && function.global(var).is_none() {
                events.push((var, Event::ReadFirst, block));
            }
        };
        for instruction in &function[block].instructions {
            instruction.reads(|var| read(var, &assigned_in, &mut events));
            if let Some(var) = instruction.result() {
                assigned_in[var.index()] = Some(block);
                events.push((var, Event::Assigned, block));
            }
        }
        function[block].exit.reads(|var| read(var, &assigned_in, &mut events));
    }
    events
}
