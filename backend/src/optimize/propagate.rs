//! Works out kinds, ranges and copies along every path, then drops the tests and the overflow
//! checks that they decide.
//!
//! ```text
//! if pair v0 -> b1        if pair v0 -> b1
//! b1: v1 = v0        =>   b1: v2 = word(v0-1)[0]
//!     if pair v1 -> b2
//! b2: v2 = word(v1-1)[0]
//! ```
//!
//! It ends because every cycle has a block where knowledge only shrinks and ranges widen.

use std::collections::BTreeSet;

use super::knowledge::Knowledge;
use crate::ir::{
    BlockId, Exit, Fact, Function, Graph, Instruction, Kinds, Liveness, Operation, Signs, Test,
};

/// The most empty blocks that one edge is led past.
const THREADING_LIMIT: usize = 4;

pub fn propagate_facts(function: &mut Function) {
    let graph = Graph::new(function);
    let mut entries = analyze(function, &graph);
    for &block in &graph.order {
        let Some(mut known) = entries[block.index()].take() else { continue };
        let mut instructions = std::mem::take(&mut function[block].instructions);
        for instruction in &mut instructions {
            let simpler = simplify(function, &known, instruction.clone());
            known.execute(function, instruction);
            *instruction = simpler;
        }
        let mut exit = decide(function, &graph, block, &known, &mut instructions);
        exit.operands_mut(&mut |operand| *operand = known.simplest(*operand));
        (function[block].instructions, function[block].exit) = (instructions, exit);
    }
}

/// What is known on entry to each block that can be reached.
///
/// Only a block where a cycle closes accumulates what arrives. The others start afresh from the
/// latest news on each edge, since a copy's original is not the same in a loop's first iteration.
fn analyze(function: &Function, graph: &Graph) -> Vec<Option<Knowledge>> {
    let liveness = Liveness::new(function, graph);
    let mut entries: Vec<Option<Knowledge>> = vec![None; function.blocks.len()];
    let mut arrivals: Vec<Vec<((BlockId, usize), Knowledge)>> =
        vec![Vec::new(); function.blocks.len()];
    // Whole sweeps: going back at once would solve each inner loop again for every outer one.
    let (mut pending, mut last) = (BTreeSet::from([0]), 0);
    while let Some(&rank) = pending.range(last + 1..).next().or(pending.first()) {
        pending.remove(&rank);
        last = rank;
        let block = graph.order[rank];
        let mut known = match (&entries[block.index()], &arrivals[block.index()][..]) {
            (entry, []) => entry.clone().unwrap_or_default(),
            (entry, [(_, first), others @ ..]) => {
                let mut joined = first.clone();
                others.iter().for_each(|(_, other)| _ = joined.merge(other, Fact::join));
                if entry.as_ref() == Some(&joined) {
                    continue;
                }
                joined
            }
        };
        entries[block.index()] = Some(known.clone());
        function[block].instructions.iter().for_each(|each| known.execute(function, each));
        for (index, (next, along)) in edges(function, block, &known).into_iter().enumerate() {
            let Some(mut along) = along else { continue };
            along.retain(|var| liveness.is_live(function, var, next));
            let changed = if graph.closes_cycle(next) {
                let combine = if graph.goes_back(block, next) { Fact::widen } else { Fact::join };
                match &mut entries[next.index()] {
                    Some(entry) => entry.merge(&along, combine),
                    unreached => unreached.replace(along).is_none(),
                }
            } else {
                arrivals[next.index()].retain(|(edge, _)| *edge != (block, index));
                arrivals[next.index()].push(((block, index), along));
                true
            };
            pending.extend(changed.then(|| graph.rank(next)));
        }
    }
    entries
}

/// The way on to warm code is kept even if it is never taken: without it, all that follows an
/// operation on a big constant would count as cold.
fn edges(
    function: &Function,
    block: BlockId,
    known: &Knowledge,
) -> Vec<(BlockId, Option<Knowledge>)> {
    let exit = &function[block].exit;
    let along = |(index, next)| (next, known.along(function, exit, index));
    let mut edges: Vec<_> = exit.successors().enumerate().map(along).collect();
    if let [(kept, along @ None), (cold, _)] | [(cold, _), (kept, along @ None)] = &mut edges[..]
        && function.is_cold(*cold)
        && !function.is_cold(*kept)
    {
        *along = Some(known.clone());
    }
    edges
}

fn simplify(function: &Function, known: &Knowledge, mut instruction: Instruction) -> Instruction {
    let may_be_in_heap = |value| {
        known.simplest(value).var().is_some()
            && known.fact(function, value).kinds.overlaps(Kinds::OBJECT)
    };
    match instruction {
        Instruction::Small(operation, _) => instruction = small(function, known, operation),
        Instruction::Update(place, value) if !may_be_in_heap(value) => {
            instruction = Instruction::Store(place, value);
        }
        Instruction::WriteBack(place, var, _) => {
            instruction = Instruction::WriteBack(place, var, may_be_in_heap(var.into()));
        }
        _ => {}
    }
    instruction.operands_mut(&mut |operand| *operand = known.simplest(*operand));
    instruction
}

fn small(function: &Function, known: &Knowledge, operation: Operation) -> Instruction {
    let is_natural = |operand| {
        let fact = known.fact(function, operand);
        fact.is_fixnum() && fact.low >= 0
    };
    let are_natural = is_natural(operation.left) && is_natural(operation.right);
    Instruction::Small(operation, if are_natural { Signs::NotNegative } else { Signs::Any })
}

/// A block's exit, without what is decided. An operation that cannot fail joins `instructions`.
fn decide(
    function: &Function,
    graph: &Graph,
    block: BlockId,
    known: &Knowledge,
    instructions: &mut Vec<Instruction>,
) -> Exit {
    let targets: Vec<Option<BlockId>> = edges(function, block, known)
        .into_iter()
        .map(|(next, along)| along.map(|along| thread(function, graph, next, &along)))
        .collect();
    let mut exit = function[block].exit.clone();
    let is_fixnum = |operand| known.fact(function, operand).is_fixnum();
    match (&exit, &targets[..]) {
        (&Exit::Arithmetic(operation, ..), &[Some(next)])
            if known.small_result(function, operation).is_some() =>
        {
            instructions.push(simplify(function, known, Instruction::Small(operation, Signs::Any)));
            return Exit::Jump(next);
        }
        (&Exit::Checked(operation, ..), &[Some(next), None]) => {
            instructions.push(simplify(function, known, Instruction::Small(operation, Signs::Any)));
            return Exit::Jump(next);
        }
        (_, &[Some(next), None] | &[None, Some(next)]) => return Exit::Jump(next),
        // Both ways contradict what is known, so this block is never reached.
        (_, [None, None]) => return Exit::Jump(block),
        (&Exit::Compare(comparison, _, yes, no), _)
            if is_fixnum(comparison.1) && is_fixnum(comparison.2) =>
        {
            exit = Exit::Branch(Test::Words(comparison), yes, no);
        }
        _ => {}
    }
    let mut targets = targets.into_iter();
    exit.retarget(|next| targets.next().flatten().unwrap_or(next));
    exit
}

/// Leads an edge past empty blocks whose tests are decided on this edge, though not on all.
fn thread(function: &Function, graph: &Graph, mut block: BlockId, known: &Knowledge) -> BlockId {
    for _ in 0..THREADING_LIMIT {
        let is_test = matches!(function[block].exit, Exit::Branch(..) | Exit::Compare(..));
        // Going past a loop's header would give the loop a second entry.
        let is_plain_join = graph.predecessors(block).len() > 1 && !graph.closes_cycle(block);
        if !is_test || !is_plain_join || !function[block].instructions.is_empty() {
            break;
        }
        match edges(function, block, known)[..] {
            [(next, Some(_)), (_, None)] | [(_, None), (next, Some(_))] => block = next,
            _ => break,
        }
    }
    block
}
