//! Turns a chain of comparisons with nearby small integers or characters into a jump table.

use crate::ir::{
    BlockId, Comparison, Condition, Exit, Function, Graph, Instruction, Kinds, Operand, Test, Var,
    WordOp,
};
use crate::layout::PAYLOAD_SHIFT;

/// A shorter chain is as fast as an indirect jump.
const FEWEST_CASES: usize = 6;
const MOST_ENTRIES_PER_CASE: usize = 16;

pub fn form_switches(function: &mut Function) {
    let graph = Graph::new(function);
    let mut is_absorbed = vec![false; function.blocks.len()];
    for &block in &graph.order[..graph.warm] {
        let Some((key, first, ..)) = case(function, block).filter(|_| !is_absorbed[block.index()])
        else {
            continue;
        };
        let (mut cases, mut default) = (Vec::new(), block);
        while let Some((var, word, target, rest)) = case(function, default)
            && (var, Kinds::of_word(word)) == (key, Kinds::of_word(first))
            && (default == block || is_only_a_test(function, &graph, default))
        {
            cases.push((word, target));
            is_absorbed[default.index()] = true;
            default = rest;
        }
        if cases.len() >= FEWEST_CASES {
            switch(function, block, key, &cases, default);
        }
    }
}

fn is_only_a_test(function: &Function, graph: &Graph, block: BlockId) -> bool {
    function[block].instructions.is_empty() && graph.predecessors(block).len() == 1
}

fn case(function: &Function, block: BlockId) -> Option<(Var, i64, BlockId, BlockId)> {
    let Exit::Branch(Test::Words(comparison), yes, no) = function[block].exit else { return None };
    let Comparison(Condition::Equal, Operand::Var(key), Operand::Word(word)) = comparison else {
        return None;
    };
    Kinds::of_word(word).within(Kinds::FIXNUM | Kinds::CHAR).then_some((key, word, yes, no))
}

/// Rotating moves a wrong tag into the high bits, so one comparison checks kind and range.
fn switch(
    function: &mut Function,
    block: BlockId,
    key: Var,
    cases: &[(i64, BlockId)],
    default: BlockId,
) {
    let shift = if Kinds::of_word(cases[0].0) == Kinds::CHAR { PAYLOAD_SHIFT } else { 1 };
    let lowest = cases.iter().fold(i64::MAX, |lowest, case| lowest.min(case.0));
    let slot = |word: i64| (word.abs_diff(lowest) >> shift) as usize;
    let size = cases.iter().fold(0, |size, case| size.max(slot(case.0) + 1));
    if size > cases.len() * MOST_ENTRIES_PER_CASE {
        return;
    }
    let mut targets = vec![default; size + 1];
    cases.iter().rev().for_each(|&(word, target)| targets[slot(word)] = target);
    let (distance, index) = (function.add_local(), function.add_local());
    function[block].instructions.extend([
        Instruction::Word(distance, WordOp::Subtract, key.into(), Operand::Word(lowest)),
        Instruction::Word(index, WordOp::RotateRight, distance.into(), Operand::Word(shift)),
    ]);
    function[block].exit = Exit::Switch(index.into(), targets);
}
