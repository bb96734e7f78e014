//! What the fast version of a loop does once, before it starts: it checks that its numbers are
//! small, and computes what does not change.

use rustc_hash::{FxHashMap, FxHashSet};

use super::arithmetic::{FastPath, may_be_small};
use crate::ir::{
    BlockId, Exit, Function, Graph, Instruction, Kinds, Liveness, Loops, Operand, Operation,
    Operator, Test, Var,
};

/// More than these would not stay in registers anyway.
const MOST_CHECKED: usize = 24;
const MOST_HOISTED: usize = 4;

pub struct Guard {
    variables: Vec<Var>,
    /// Operations into new variables, each with the block whose exit it stands for.
    pub hoisted: Vec<(BlockId, Operation)>,
}

impl Guard {
    pub fn emit(&self, path: &mut FastPath) {
        path.require_small(self.variables.iter().copied().map(Operand::Var));
        self.hoisted.iter().for_each(|&(_, operation)| path.operate(operation));
    }
}

/// The guard of each loop, by its header.
pub fn guards(
    function: &mut Function,
    graph: &Graph,
    loops: &Loops,
    liveness: &Liveness,
) -> FxHashMap<BlockId, Guard> {
    let (mut bodies, mut outer) =
        (FxHashMap::<BlockId, Vec<BlockId>>::default(), FxHashSet::default());
    for &block in &graph.order[..graph.warm] {
        let mut around = loops.around(block);
        around.next().into_iter().for_each(|header| bodies.entry(header).or_default().push(block));
        outer.extend(around.next());
    }
    let guard = |(header, body): (BlockId, Vec<BlockId>)| {
        let regular = regular_blocks(function, graph, loops, &body);
        let mut variables = numbers(function, &body, &regular);
        variables.retain(|&var| liveness.is_live(function, var, header));
        variables.truncate(MOST_CHECKED);
        // Another way in, as from the twin through an inner loop, would miss what is hoisted.
        let mut sources = body[1..].iter().flat_map(|&block| graph.predecessors(block));
        let is_closed = !outer.contains(&header)
            && sources.all(|&source| loops.innermost(source) == Some(header));
        let hoisted = if is_closed { invariants(function, &body, &regular) } else { Vec::new() };
        (header, Guard { variables, hoisted })
    };
    bodies.into_iter().map(guard).collect()
}

/// The blocks of a loop that no iteration skips. Only these justify a guess about a variable: one
/// that is seldom used may well hold a big number.
fn regular_blocks(
    function: &Function,
    graph: &Graph,
    loops: &Loops,
    body: &[BlockId],
) -> Vec<BlockId> {
    let (header, mut furthest) = (body[0], 0);
    let is_regular = |&block: &BlockId| {
        let is_regular = furthest <= graph.rank(block);
        for next in function[block].exit.successors() {
            if next == header {
                furthest = usize::MAX;
            } else if loops.around(next).take(2).any(|around| around == header) {
                furthest = furthest.max(graph.rank(next));
            }
        }
        is_regular
    };
    body.iter().copied().filter(is_regular).collect()
}

/// The variables whose old values reach arithmetic in the regular blocks, and of which nothing in
/// the loop suggests that they may hold anything else.
fn numbers(function: &Function, body: &[BlockId], regular: &[BlockId]) -> Vec<Var> {
    let (mut numbers, mut others) = (FxHashSet::default(), FxHashSet::default());
    for block in regular.iter().rev().map(|&id| &function[id]) {
        if may_be_small(&block.exit) {
            block.exit.reads(|var| _ = numbers.insert(var));
        } else if let Exit::Branch(Test::Is(Kinds::FIXNUM, value), ..) = block.exit {
            numbers.extend(value.var());
        }
        for instruction in block.instructions.iter().rev() {
            if let Instruction::Move(var, source) = *instruction
                && numbers.contains(&var)
            {
                numbers.extend(source.var());
            }
        }
    }
    for block in body.iter().map(|&id| &function[id]) {
        match block.exit {
            Exit::Branch(Test::Is(Kinds::FIXNUM | Kinds::INTEGER | Kinds::UNDEFINED, _), ..) => {}
            Exit::Branch(Test::Is(..), ..) | Exit::Arithmetic(..) | Exit::Compare(..)
                if !may_be_small(&block.exit) =>
            {
                block.exit.reads(|var| _ = others.insert(var));
            }
            _ => {}
        }
        for instruction in &block.instructions {
            if let Instruction::Move(var, value) = *instruction
                && !value.fact().kinds.overlaps(Kinds::FIXNUM)
            {
                others.insert(var);
            }
        }
    }
    let mut numbers: Vec<Var> = numbers.difference(&others).copied().collect();
    numbers.sort_unstable();
    numbers
}

/// The operations of the regular blocks whose operands the loop does not change.
fn invariants(
    function: &mut Function,
    body: &[BlockId],
    regular: &[BlockId],
) -> Vec<(BlockId, Operation)> {
    let (mut assignments, mut reenters) = (FxHashMap::<Var, usize>::default(), false);
    for block in body.iter().map(|&id| &function[id]) {
        block.results().for_each(|var| *assignments.entry(var).or_default() += 1);
        reenters |= matches!(&block.exit, Exit::Call(call, ..) if call.reenters);
    }
    // A regular block comes before the later ones in every iteration, so they see its result.
    let (mut hoisted, mut renamed) = (Vec::new(), FxHashMap::<Var, Var>::default());
    for &block in regular {
        let exit @ &Exit::Arithmetic(operation, ..) = &function[block].exit else { continue };
        let steady = |operand: Operand| match operand.var() {
            Some(var) if assignments.contains_key(&var) => renamed.get(&var).map(|&new| new.into()),
            Some(var) if reenters && function.global(var).is_some_and(|g| g.changes_in_loops) => {
                None
            }
            _ => Some(operand),
        };
        let (Some(left), Some(right)) = (steady(operation.left), steady(operation.right)) else {
            continue;
        };
        let is_costly = !matches!(operation.operator, Operator::Add | Operator::Subtract);
        let is_worthwhile = is_costly || (left, right) != (operation.left, operation.right);
        let is_private =
            assignments[&operation.result] == 1 && function.global(operation.result).is_none();
        if may_be_small(exit) && is_worthwhile && is_private && hoisted.len() < MOST_HOISTED {
            let result = function.add_local();
            renamed.insert(operation.result, result);
            hoisted.push((block, Operation { result, left, right, ..operation }));
        }
    }
    hoisted
}
