//! Makes generic arithmetic explicit, so that code for small integers need not keep testing them.
//!
//! Code that is rich in arithmetic gets a cold twin, in which every operation is a call. The fast
//! version leaves for the twin when an operand is not small or a result overflows, so what it has
//! learnt stays true. The twin comes back at the head of any loop, if the loop's numbers are small:
//!
//! ```text
//!   entry -> guards -> fast loop --overflow--> twin
//!              ^  \--------not small---------> twin
//!              \-------next iteration--------- twin
//! ```
//!
//! There is one twin however loops nest, so code at most doubles. Elsewhere an operation's slow
//! path rejoins the fast one at once.

use rustc_hash::FxHashMap;

use super::arithmetic::{FastPath, call_generic, cheapen_divisibility, may_be_small};
use super::guards::guards;
use super::selects::Diamond;
use crate::ir::{Block, BlockId, Exit, Function, Graph, Heat, Instruction, Liveness, Loops};
use crate::statics::Statics;

/// A region gets a twin unless it has more than this many other blocks for each operation.
const SPARSEST_LOOP: usize = 12;
const SPARSEST_STRAIGHT_CODE: usize = 3;

pub fn version_by_type(function: &mut Function, statics: &mut Statics) {
    let graph = Graph::new(function);
    let loops = Loops::new(function, &graph);
    let liveness = Liveness::new(function, &graph);
    graph.order.iter().for_each(|&block| cheapen_divisibility(function, &liveness, block));
    let versioned = versioned_blocks(function, &graph, &loops);
    let guards = guards(function, &graph, &loops, &liveness);
    let mut hoisted = FxHashMap::default();
    let in_loop = versioned.iter().filter(|&&block| loops.innermost(block).is_some());
    let diamond = |&block| Some((block, Diamond::at(function, &graph, &liveness, block)?));
    let mut diamonds: FxHashMap<BlockId, Diamond> = in_loop.filter_map(diamond).collect();

    // Each twin is two blocks, so that the fast version can come in just before the exit.
    let originals = function.block_ids();
    let mut twin_entries: Vec<BlockId> = function.block_ids().collect();
    let mut fast_entries = twin_entries.clone();
    let mut twin_exits = vec![None; function.blocks.len()];
    for &block in &versioned {
        let Block { instructions, exit, .. } = function[block].clone();
        let twin_exit = function.add_block(Heat::Cold, exit);
        let twin = function.add_block(Heat::Cold, Exit::Jump(twin_exit));
        function[twin].instructions = instructions;
        twin_exits[block.index()] = Some(twin_exit);
        twin_entries[block.index()] = twin;
        if let Some(guard) = guards.get(&block) {
            let start = function.add_block(Heat::Hot, Exit::Jump(block));
            let mut path = FastPath { function, block: start, slow: twin };
            guard.emit(&mut path);
            path.finish(Exit::Jump(block));
            (twin_entries[block.index()], fast_entries[block.index()]) = (start, start);
            hoisted
                .extend(guard.hoisted.iter().map(|&(block, operation)| (block, operation.result)));
        }
    }

    for block in originals {
        let fast_entry = |next: BlockId| {
            let repeats = graph.is_warm(block) && graph.goes_back(block, next);
            if repeats { next } else { fast_entries[next.index()] }
        };
        function[block].exit.retarget(fast_entry);
        let (exit, twin) = (function[block].exit.clone(), twin_exits[block.index()]);
        if let Some(twin) = twin {
            function[twin].exit.retarget(|next| twin_entries[next.index()]);
            call_generic(function, twin, statics);
        }
        if let (Some(&value), &Exit::Arithmetic(operation, _, next)) = (hoisted.get(&block), &exit)
        {
            function[block].instructions.push(Instruction::Move(operation.result, value.into()));
            function[block].exit = Exit::Jump(next);
        } else if let (Some(diamond), Some(slow)) = (diamonds.remove(&block), twin) {
            let repeats = graph.goes_back(block, diamond.join);
            let join = if repeats { diamond.join } else { fast_entries[diamond.join.index()] };
            diamond.flatten(FastPath { function, block, slow }, join);
        } else if function[block].heat == Heat::Hot && may_be_small(&exit) {
            let slow = twin.unwrap_or_else(|| {
                let slow = function.add_block(Heat::Cold, exit.clone());
                call_generic(function, slow, statics);
                slow
            });
            FastPath { function, block, slow }.replace(&exit);
        } else {
            call_generic(function, block, statics);
        }
    }
}

/// The regions are the outermost loops, and all that is outside them.
fn versioned_blocks(function: &Function, graph: &Graph, loops: &Loops) -> Vec<BlockId> {
    let mut regions: FxHashMap<Option<BlockId>, (usize, usize)> = FxHashMap::default();
    let hot = graph.order[..graph.warm].iter().filter(|&&block| function[block].heat == Heat::Hot);
    let members: Vec<_> = hot.map(|&block| (block, loops.around(block).last())).collect();
    for &(block, region) in &members {
        let (operations, others) = regions.entry(region).or_default();
        *if may_be_small(&function[block].exit) { operations } else { others } += 1;
    }
    let is_rich = |region: &Option<BlockId>| {
        let (operations, others) = regions[region];
        let sparsest = if region.is_some() { SPARSEST_LOOP } else { SPARSEST_STRAIGHT_CODE };
        operations > 0 && others <= operations * sparsest
    };
    members.into_iter().filter(|(_, region)| is_rich(region)).map(|(block, _)| block).collect()
}
