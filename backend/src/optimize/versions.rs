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

use rustc_hash::{FxHashMap, FxHashSet};

use super::arithmetic::{FastPath, call_generic, cheapen_divisibility, may_be_small};
use super::selects::Diamond;
use crate::ir::{
    Block, BlockId, Exit, Function, Graph, Heat, Instruction, Kinds, Liveness, Loops, Operand,
    Test, Var,
};
use crate::statics::Statics;

/// A region gets a twin unless it has more than this many other blocks for each operation.
const SPARSEST_LOOP: usize = 12;
const SPARSEST_STRAIGHT_CODE: usize = 3;

/// More variables than this would not stay in registers anyway.
const MOST_GUARDS: usize = 24;

pub fn version_by_type(function: &mut Function, statics: &mut Statics) {
    let graph = Graph::new(function);
    let loops = Loops::new(function, &graph);
    let liveness = Liveness::new(function, &graph);
    graph.order.iter().for_each(|&block| cheapen_divisibility(function, &liveness, block));
    let versioned = versioned_blocks(function, &graph, &loops);
    let mut guarded = guarded_variables(function, &graph, &loops, &liveness);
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
        if let Some(variables) = guarded.remove(&block) {
            let guards = function.add_block(Heat::Hot, Exit::Jump(block));
            let mut path = FastPath { function, block: guards, slow: twin };
            path.require_small(variables.into_iter().map(Operand::Var));
            path.finish(Exit::Jump(block));
            (twin_entries[block.index()], fast_entries[block.index()]) = (guards, guards);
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
        if let (Some(diamond), Some(slow)) = (diamonds.remove(&block), twin) {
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

/// For each loop, the variables that come into it and that it treats as nothing but numbers.
fn guarded_variables(
    function: &Function,
    graph: &Graph,
    loops: &Loops,
    liveness: &Liveness,
) -> FxHashMap<BlockId, Vec<Var>> {
    let mut bodies: FxHashMap<BlockId, Vec<&Block>> = FxHashMap::default();
    for &block in &graph.order[..graph.warm] {
        if let Some(header) = loops.innermost(block) {
            bodies.entry(header).or_default().push(&function[block]);
        }
    }
    let guarded = |(header, body): (BlockId, Vec<&Block>)| {
        let mut variables = numbers(&body);
        variables.retain(|&var| liveness.is_live(function, var, header));
        variables.truncate(MOST_GUARDS);
        (header, variables)
    };
    bodies.into_iter().map(guarded).collect()
}

/// The variables whose old values reach arithmetic in these blocks, which are in order, and of
/// which nothing there suggests that they may hold anything else.
fn numbers(blocks: &[&Block]) -> Vec<Var> {
    let (mut numbers, mut others) = (FxHashSet::default(), FxHashSet::default());
    for block in blocks.iter().rev() {
        match block.exit {
            Exit::Arithmetic(..) | Exit::Compare(..) if may_be_small(&block.exit) => {
                block.exit.reads(|var| _ = numbers.insert(var));
            }
            Exit::Branch(Test::Is(Kinds::FIXNUM, Operand::Var(var)), ..) => _ = numbers.insert(var),
            Exit::Branch(Test::Is(Kinds::INTEGER | Kinds::UNDEFINED, _), ..) => {}
            Exit::Branch(Test::Is(..), ..) | Exit::Arithmetic(..) | Exit::Compare(..) => {
                block.exit.reads(|var| _ = others.insert(var));
            }
            _ => {}
        }
        for instruction in block.instructions.iter().rev() {
            match *instruction {
                Instruction::Move(var, Operand::Var(source)) if numbers.contains(&var) => {
                    numbers.insert(source);
                }
                Instruction::Move(var, value) if !value.fact().kinds.overlaps(Kinds::FIXNUM) => {
                    others.insert(var);
                }
                _ => {}
            }
        }
    }
    let mut numbers: Vec<Var> = numbers.difference(&others).copied().collect();
    numbers.sort_unstable();
    numbers
}
