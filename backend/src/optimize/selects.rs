//! Computes both short arms of a numeric conditional and selects the result, since in a loop over
//! numbers such a branch is often unpredictable.
//!
//! ```text
//! if a > b then a := a - b else b := b - a   =>   x = a - b; y = b - a
//!                                                 a, b = select (a > b) x, a; b, y
//! ```
//!
//! If either arm overflows, the twin takes over from before the test.

use std::collections::BTreeMap;

use super::arithmetic::{FastPath, may_be_small};
use crate::ir::{
    BlockId, Comparison, Condition, Exit, Function, Graph, Instruction, Liveness, Operand,
    Operation, Operator, Place, Test, Var,
};

/// Past these, the wasted work costs more than the odd wrong prediction.
const MOST_OPERATIONS: usize = 4;
const MOST_SELECTS: usize = 2;

pub struct Diamond {
    comparison: Comparison,
    is_generic: bool,
    arms: [Vec<Action>; 2],
    /// The variables that an arm assigns and that are needed afterwards.
    results: Vec<Var>,
    pub join: BlockId,
}

#[derive(Clone, Copy)]
enum Action {
    Move(Var, Operand),
    Operate(Operation),
    WriteBack(Place, Var),
}

impl Diamond {
    /// The conditional that ends a block, if it is worth flattening.
    pub fn at(
        function: &Function,
        graph: &Graph,
        liveness: &Liveness,
        block: BlockId,
    ) -> Option<Diamond> {
        let exit = &function[block].exit;
        let (comparison, is_generic, yes, no) = match *exit {
            Exit::Compare(comparison, _, yes, no) if may_be_small(exit) => {
                (comparison, true, yes, no)
            }
            Exit::Branch(Test::Words(comparison @ Comparison(_, _, Operand::Word(0))), yes, no) => {
                (comparison, false, yes, no)
            }
            _ => return None,
        };
        let ((first, join), (second, other_join)) =
            (arm(function, graph, yes)?, arm(function, graph, no)?);
        let actions = || first.iter().chain(&second);
        let mut results: Vec<Var> = actions().filter_map(|action| action.result()).collect();
        results.retain(|&var| liveness.is_live(function, var, join));
        // Both arms will write back, so both must have a value for the mirror.
        let is_kept = |action: &Action| match action {
            Action::WriteBack(_, var) => results.contains(var),
            _ => true,
        };
        actions().all(is_kept).then_some(())?;
        results.sort_unstable();
        results.dedup();

        let operations = actions().filter(|action| matches!(action, Action::Operate(_))).count();
        let outcomes = [&first, &second].map(|arm| outcome(arm, |_| None));
        let differs = |&&var: &&Var| {
            let [a, b] =
                outcomes.each_ref().map(|values| *values.get(&var).unwrap_or(&Some(var.into())));
            a.is_none() || a != b
        };
        let is_cheap =
            operations <= MOST_OPERATIONS && results.iter().filter(differs).count() <= MOST_SELECTS;
        // An equality that guards only one arm seldom holds, unless it is about parity.
        let is_erratic = comparison.0 != Condition::Equal
            || !(first.is_empty() || second.is_empty())
            || follows_halving(function, graph, block);
        let arms = [first, second];
        (join == other_join && is_cheap && is_erratic).then_some(Diamond {
            comparison,
            is_generic,
            arms,
            results,
            join,
        })
    }

    pub fn flatten(self, mut path: FastPath, join: BlockId) {
        if self.is_generic {
            path.require_small([self.comparison.1, self.comparison.2]);
        }
        let outcomes = self.arms.each_ref().map(|arm| {
            outcome(arm, |operation| {
                let result = path.function.add_local();
                path.operate(Operation { result, ..operation });
                Some(result.into())
            })
        });
        // Nothing is assigned until all is computed, because the test reads the old values.
        let mut moves = Vec::new();
        for var in self.results {
            let value = |values: &Values| values.get(&var).copied().flatten().unwrap_or(var.into());
            let ([yes, no], chosen) = (outcomes.each_ref().map(value), path.function.add_local());
            path.emit(match yes == no {
                true => Instruction::Move(chosen, yes),
                false => Instruction::Select(chosen, Test::Words(self.comparison), yes, no),
            });
            moves.push(Instruction::Move(var, chosen.into()));
        }
        moves.into_iter().for_each(|each| path.emit(each));
        let mut written = Vec::new();
        for &action in self.arms.iter().flatten() {
            if let Action::WriteBack(place, var) = action
                && !written.contains(&var)
            {
                written.push(var);
                path.emit(Instruction::WriteBack(place, var, true));
            }
        }
        path.finish(Exit::Jump(join));
    }
}

impl Action {
    fn result(self) -> Option<Var> {
        match self {
            Action::Move(result, _) | Action::Operate(Operation { result, .. }) => Some(result),
            Action::WriteBack(..) => None,
        }
    }
}

/// The new values of variables, in terms of the old ones.
type Values = BTreeMap<Var, Option<Operand>>;

fn outcome(arm: &[Action], mut operate: impl FnMut(Operation) -> Option<Operand>) -> Values {
    let mut values = Values::new();
    for &action in arm {
        let current = |operand: Operand| {
            operand.var().and_then(|var| values.get(&var).copied()).unwrap_or(Some(operand))
        };
        let value = match action {
            Action::WriteBack(..) => None,
            Action::Move(_, value) => current(value),
            Action::Operate(operation) => current(operation.left)
                .zip(current(operation.right))
                .and_then(|(left, right)| operate(Operation { left, right, ..operation })),
        };
        values.extend(action.result().map(|result| (result, value)));
    }
    values
}

fn follows_halving(function: &Function, graph: &Graph, block: BlockId) -> bool {
    let last = match (function[block].instructions.last(), graph.predecessors(block)) {
        (Some(Instruction::Small(operation, _)), _) => operation,
        (None, [source]) if let Exit::Arithmetic(operation, ..) = &function[*source].exit => {
            operation
        }
        _ => return false,
    };
    matches!(last.operator, Operator::Remainder | Operator::Modulo)
        && last.right == Operand::Word(4)
}

/// What is done from `block` up to the first join, if that is only cheap arithmetic.
fn arm(function: &Function, graph: &Graph, mut block: BlockId) -> Option<(Vec<Action>, BlockId)> {
    let mut actions = Vec::new();
    while graph.predecessors(block).len() == 1 {
        for instruction in &function[block].instructions {
            actions.push(match *instruction {
                Instruction::Move(var, value) => Action::Move(var, value),
                Instruction::WriteBack(place, var, _) => Action::WriteBack(place, var),
                Instruction::Small(operation, _) if is_cheap(operation) => {
                    Action::Operate(operation)
                }
                _ => return None,
            });
        }
        block = match function[block].exit {
            Exit::Jump(next) => next,
            ref exit @ Exit::Arithmetic(operation, _, next)
                if may_be_small(exit) && is_cheap(operation) =>
            {
                actions.push(Action::Operate(operation));
                next
            }
            _ => return None,
        };
    }
    Some((actions, block))
}

/// A product of two variables is left out: the test may be there to keep it from overflowing.
fn is_cheap(Operation { operator, left, right, .. }: Operation) -> bool {
    match operator {
        Operator::Add | Operator::Subtract => true,
        Operator::Multiply => left.var().is_none() || right.var().is_none(),
        _ => matches!(right, Operand::Word(word) if word > 0 && word.count_ones() == 1),
    }
}
