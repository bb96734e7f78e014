//! Chooses the variables that are in registers at the head of each loop.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::registers::Cached;
use crate::Target;
use crate::ir::{BlockId, Function, Graph, Liveness, Loops, Var};

/// How often a loop mentions each variable, and whether it assigns it.
type Uses = FxHashMap<Var, (u32, bool)>;

/// Loops within one another keep the same variables in registers, if they have no more than this.
const SMALL_NEST: usize = 7;

/// For each loop, the variables that its own blocks use most.
pub fn loop_registers(
    function: &Function,
    graph: &Graph,
    loops: &Loops,
    liveness: &Liveness,
    target: Target,
) -> FxHashMap<BlockId, Vec<Cached<()>>> {
    let mut uses: FxHashMap<BlockId, Uses> = FxHashMap::default();
    for &id in &graph.order[..graph.warm] {
        let Some(header) = loops.innermost(id) else { continue };
        let (uses, block) = (uses.entry(header).or_default(), &function[id]);
        let mut read = |var| uses.entry(var).or_default().0 += 1;
        block.instructions.iter().for_each(|instruction| instruction.reads(&mut read));
        block.exit.reads(read);
        for var in block.results() {
            let (count, is_changed) = uses.entry(var).or_default();
            (*count, *is_changed) = (*count + 1, true);
        }
    }
    share_within_small_nests(&mut uses, function, graph, loops, liveness);
    // The allocatable registers, less a few for intermediate results.
    let available = if target == Target::X86_64 { 10 } else { 20 };
    let choose = |(header, uses): (BlockId, Uses)| {
        let mut uses: Vec<_> = uses.into_iter().collect();
        uses.retain(|&(var, _)| liveness.is_live(function, var, header));
        uses.sort_unstable_by_key(|&(var, weight)| (Reverse(weight), var));
        let place = |(var, (_, is_changed))| Cached { var, value: (), is_changed };
        (header, uses.into_iter().take(available).map(place).collect())
    };
    uses.into_iter().map(choose).collect()
}

fn share_within_small_nests(
    uses: &mut FxHashMap<BlockId, Uses>,
    function: &Function,
    graph: &Graph,
    loops: &Loops,
    liveness: &Liveness,
) {
    let headers: Vec<BlockId> =
        graph.order.iter().copied().filter(|&block| loops.is_header(block)).collect();
    // For each loop, what it and those within it use, unless that is too much.
    let mut nests: FxHashMap<BlockId, Option<Uses>> = FxHashMap::default();
    for &header in headers.iter().rev() {
        let mut own = uses[&header].clone();
        own.retain(|&var, _| liveness.is_live(function, var, header));
        let nest = nests
            .remove(&header)
            .unwrap_or(Some(Uses::default()))
            .and_then(|inner| united(inner, &own));
        if let Some(outer) = loops.around(header).nth(1) {
            let others = nests.remove(&outer).unwrap_or(Some(Uses::default()));
            nests.insert(
                outer,
                others.zip(nest.as_ref()).and_then(|(others, nest)| united(others, nest)),
            );
        }
        nests.insert(header, nest);
    }
    for header in headers {
        let outer = loops.around(header).nth(1).and_then(|outer| nests[&outer].clone());
        if let Some(nest) = outer.or_else(|| nests[&header].clone()) {
            uses.insert(header, nest.clone());
            nests.insert(header, Some(nest));
        }
    }
}

fn united(mut uses: Uses, more: &Uses) -> Option<Uses> {
    for (&var, &(count, is_changed)) in more {
        let total = uses.entry(var).or_default();
        *total = (total.0 + count, total.1 | is_changed);
    }
    (uses.len() <= SMALL_NEST).then_some(uses)
}
