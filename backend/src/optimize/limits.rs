//! Adds the checks for room on the stack and in the nursery. One check of the nursery serves all
//! the allocations that follow it up to the next call or join.

use crate::ir::{Block, BlockId, Call, Exit, Function, Graph, Heat, Instruction, Position, Test};
use crate::layout::object_bytes;
use crate::machine::Support;
use crate::statics::{Constant, Statics};

pub fn check_limits(function: &mut Function, statics: &mut Statics) {
    check_heap(function, statics);
    let recurses = |block: &Block| match &block.exit {
        Exit::Call(call, ..) | Exit::Fail(call) => call.reenters,
        _ => false,
    };
    if function.checks_stack && function.blocks.iter().any(recurses) {
        let rest = split(function, BlockId::ENTRY, 0);
        let fail =
            Call::support(statics.import(Support::FailStack.name()), vec![], Position::Unknown);
        let overflow = function.add_block(Heat::Cold, Exit::Fail(fail));
        function[BlockId::ENTRY].exit = Exit::Branch(Test::StackFull, overflow, rest);
    }
}

/// A check that is still to be placed, and the most bytes that any path from it allocates.
struct Check {
    block: BlockId,
    before: usize,
    bytes: i64,
}

fn check_heap(function: &mut Function, statics: &mut Statics) {
    let graph = Graph::new(function);
    let mut checks: Vec<Check> = Vec::new();
    // The check that covers the end of each block, and the bytes allocated since.
    let mut covers: Vec<Option<(usize, i64)>> = vec![None; function.blocks.len()];
    for &block in &graph.order {
        let mut cover = match graph.predecessors(block) {
            [source] if !matches!(function[*source].exit, Exit::Call(..)) => covers[source.index()],
            _ => None,
        };
        for (before, instruction) in function[block].instructions.iter().enumerate() {
            match instruction {
                Instruction::Allocate(_, _, words) => {
                    let (check, bytes) = cover.get_or_insert_with(|| {
                        checks.push(Check { block, before, bytes: 0 });
                        (checks.len() - 1, 0)
                    });
                    *bytes += object_bytes(words.len());
                    checks[*check].bytes = checks[*check].bytes.max(*bytes);
                }
                Instruction::SetHeap(_) => cover = None,
                _ => {}
            }
        }
        covers[block.index()] = cover;
    }
    for Check { block, before, bytes } in checks.into_iter().rev() {
        let (rest, unused) = (split(function, block, before), function.add_local());
        let words = Constant::count(bytes as usize / 8).into();
        let collect =
            Call::support(statics.import(Support::Collect.name()), vec![words], Position::Unknown);
        let full = function.add_block(Heat::Cold, Exit::Call(collect, unused, rest));
        function[block].exit = Exit::Branch(Test::HeapFull(bytes), full, rest);
    }
}

/// Moves a block's instructions from this index on, and its exit, to a new block.
fn split(function: &mut Function, block: BlockId, index: usize) -> BlockId {
    let rest = function.add_block(function[block].heat, function[block].exit.clone());
    function[rest].instructions = function[block].instructions.split_off(index);
    rest
}
