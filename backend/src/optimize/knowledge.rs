//! What is known about the variables at one point, and how instructions and tests change that.

use super::ranges;
use crate::ir::{
    Comparison, Condition, Exit, Fact, Function, Instruction, Kinds, LARGEST_SCALED, Operand,
    Operation, Operator, Test, Var,
};

/// Knowing about more variables than this at once would make the analysis quadratic.
const MOST_VARIABLES: usize = 64;

#[derive(Clone, Default, PartialEq)]
pub struct Knowledge {
    /// Sorted by variable. Of any other variable, only what always holds is known.
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, PartialEq)]
struct Entry {
    var: Var,
    fact: Fact,
    /// A constant, or a variable that is no copy itself, which has the same value.
    original: Option<Operand>,
}

impl Knowledge {
    fn entry(&self, var: Var) -> Option<&Entry> {
        self.entries.binary_search_by_key(&var, |entry| entry.var).ok().map(|at| &self.entries[at])
    }

    fn insert(&mut self, entry: Entry) {
        match self.entries.binary_search_by_key(&entry.var, |entry| entry.var) {
            Ok(at) => self.entries[at] = entry,
            Err(_) if entry.fact == Fact::ANY && entry.original.is_none() => {}
            Err(at) => self.entries.insert(at, entry),
        }
        if self.entries.len() > MOST_VARIABLES {
            self.entries.remove(0);
        }
    }

    pub fn fact(&self, function: &Function, operand: Operand) -> Fact {
        let Operand::Var(var) = operand else { return operand.fact() };
        let always = || function.global(var).map_or(Fact::ANY, |global| global.fact);
        self.entry(var).map_or_else(always, |entry| entry.fact)
    }

    /// The simplest operand with the same value.
    pub fn simplest(&self, operand: Operand) -> Operand {
        let Some(entry) = operand.var().and_then(|var| self.entry(var)) else { return operand };
        entry.fact.only_value().map(Operand::Word).or(entry.original).unwrap_or(operand)
    }

    fn assign(&mut self, var: Var, fact: Fact, original: Option<Operand>) {
        if original != Some(var.into()) {
            let copies = self.entries.iter_mut().filter(|entry| entry.original == Some(var.into()));
            copies.for_each(|entry| entry.original = None);
            self.insert(Entry { var, fact, original });
        }
    }

    /// Adds a fact about an operand and its copies. Fails if that contradicts what is known.
    fn learn(&mut self, function: &Function, operand: Operand, fact: Fact) -> Option<()> {
        let fact = self.fact(function, operand).meet(fact)?;
        let Operand::Var(var) = operand else { return Some(()) };
        let original = self.entry(var).and_then(|entry| entry.original).unwrap_or(operand);
        let copies = self.entries.iter_mut().filter(|entry| entry.original == Some(original));
        copies.for_each(|entry| entry.fact = fact);
        original.var().into_iter().for_each(|var| self.insert(Entry { var, fact, original: None }));
        Some(())
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Var) -> bool) {
        self.entries.retain(|entry| keep(entry.var));
    }

    /// Keeps what `other` knows too, and returns whether anything was lost.
    pub fn merge(&mut self, other: &Knowledge, combine: fn(Fact, Fact) -> Fact) -> bool {
        let mut changed = false;
        self.entries.retain_mut(|entry| {
            let merged = other.entry(entry.var).map(|theirs| Entry {
                fact: combine(entry.fact, theirs.fact),
                original: entry.original.filter(|_| entry.original == theirs.original),
                ..*entry
            });
            changed |= merged != Some(*entry);
            merged.map(|merged| *entry = merged).is_some()
        });
        changed
    }

    pub fn execute(&mut self, function: &Function, instruction: &Instruction) {
        let fact = |operand| self.fact(function, operand);
        let (result, original) = match *instruction {
            Instruction::Assume(var, fact) => {
                self.learn(function, var.into(), fact);
                return;
            }
            Instruction::Move(_, value) => (fact(value), Some(self.simplest(value))),
            Instruction::Word(_, operator, left, right) => {
                let folded = ranges::fold(operator, self.simplest(left), self.simplest(right));
                (folded.map_or(Fact::ANY, Operand::fact), folded)
            }
            Instruction::Small(operation, _) => (self.result_if_small(function, operation), None),
            Instruction::Select(_, _, yes, no) => (fact(yes).join(fact(no)), None),
            Instruction::VectorLength(_, vector) => {
                let length = Fact { kinds: Kinds::FIXNUM, ..fact(vector) };
                (length.meet(Fact::LENGTH).unwrap_or(Fact::LENGTH), None)
            }
            Instruction::Allocate(_, tag, ref words) => match (Kinds::of_word(tag), words[0]) {
                (Kinds::VECTOR, length) => (Fact::vector(length.fact()), None),
                (Kinds::RECORD, Operand::Address(descriptor)) => (Fact::record(descriptor), None),
                (kind, _) => (Fact::of(kind), None),
            },
            _ => (Fact::ANY, None),
        };
        instruction.result().into_iter().for_each(|var| self.assign(var, result, original));
    }

    /// What is known on the way to an exit's successor of this index; none if it is never taken.
    pub fn along(&self, function: &Function, exit: &Exit, index: usize) -> Option<Knowledge> {
        let mut known = self.clone();
        let fact = |operand| self.fact(function, operand);
        let integer = Fact::of(Kinds::INTEGER);
        match *exit {
            Exit::Branch(test, ..) => known.test(function, test, index == 0)?,
            Exit::Compare(comparison @ Comparison(_, left, right), ..) => {
                _ = (known.learn(function, left, integer), known.learn(function, right, integer));
                if fact(left).is_fixnum() && fact(right).is_fixnum() {
                    known.compare(function, comparison, index == 0)?;
                }
            }
            Exit::Arithmetic(operation @ Operation { result, left, right, .. }, ..) => {
                _ = (known.learn(function, left, integer), known.learn(function, right, integer));
                known.assign(
                    result,
                    self.small_result(function, operation).unwrap_or(integer),
                    None,
                );
            }
            Exit::Checked(operation, ..) if index == 0 => {
                let mut result = self.result_if_small(function, operation);
                let is_factor = |operand| matches!(operand, Operand::Word(5..));
                if operation.operator == Operator::Multiply
                    && (is_factor(operation.left) || is_factor(operation.right))
                    && ranges::may_overflow(
                        operation.operator,
                        fact(operation.left),
                        fact(operation.right),
                    )
                {
                    result = result
                        .meet(Fact::between(-LARGEST_SCALED, LARGEST_SCALED))
                        .unwrap_or(result);
                }
                known.assign(operation.result, result, None);
            }
            Exit::Checked(Operation { operator, left, right, .. }, ..) => {
                ranges::may_overflow(operator, fact(left), fact(right)).then_some(())?;
            }
            Exit::Call(ref call, result, _) => {
                known.forget_globals(function, call.reenters);
                known.assign(result, Fact::ANY, None);
            }
            _ => {}
        }
        Some(known)
    }

    /// The range of a generic operation's result, if that is sure to be a small integer.
    pub fn small_result(&self, function: &Function, operation: Operation) -> Option<Fact> {
        let [left, right] = [operation.left, operation.right].map(|each| self.fact(function, each));
        ranges::result(operation.operator, left, right)
            .filter(|_| left.is_fixnum() && right.is_fixnum())
    }

    fn result_if_small(&self, function: &Function, operation: Operation) -> Fact {
        let Operation { operator, left, right, .. } = operation;
        let fact = ranges::result_if_small(
            operator,
            self.fact(function, left),
            self.fact(function, right),
        );
        let is_square =
            operator == Operator::Multiply && self.simplest(left) == self.simplest(right);
        if is_square { Fact { low: fact.low.max(0), ..fact } } else { fact }
    }

    fn forget_globals(&mut self, function: &Function, reenters: bool) {
        let changes = |var| reenters && function.global(var).is_some_and(|global| global.changes);
        self.entries.retain_mut(|entry| {
            entry.original.take_if(|original| original.var().is_some_and(changes));
            !changes(entry.var)
        });
    }

    fn test(&mut self, function: &Function, test: Test, holds: bool) -> Option<()> {
        match test {
            Test::Is(kinds, value) => {
                self.learn(function, value, Fact::of(if holds { kinds } else { !kinds }))
            }
            Test::Describes(descriptor, record) if holds => {
                self.learn(function, record, Fact::record(descriptor))
            }
            Test::Describes(descriptor, record) => {
                (self.fact(function, record) != Fact::record(descriptor)).then_some(())
            }
            Test::Words(comparison) => self.compare(function, comparison, holds),
            Test::HeapFull(_) | Test::StackFull => Some(()),
        }
    }

    fn compare(&mut self, function: &Function, comparison: Comparison, holds: bool) -> Option<()> {
        let Comparison(condition, left, right) = comparison;
        let facts = (self.fact(function, left), self.fact(function, right));
        let without = |fact: Fact, other: Fact| match other.kinds.only_value() {
            Some(_) => Fact::of(!other.kinds),
            None => fact,
        };
        let learnt = match (condition, holds) {
            _ if facts.0.is_fixnum() && facts.1.is_fixnum() => {
                ranges::compared(condition, holds, facts.0, facts.1)?
            }
            _ if let (Operand::Word(left), Operand::Word(right)) =
                (self.simplest(left), self.simplest(right)) =>
            {
                return (ranges::holds(condition, left, right) == holds).then_some(());
            }
            (Condition::Equal, _) => {
                let (left, right) = (self.simplest(left), self.simplest(right));
                let are_constant = left.var().is_none() && right.var().is_none();
                if (left == right || are_constant) && (left == right) != holds {
                    return None;
                }
                if holds {
                    (facts.1, facts.0)
                } else {
                    (without(facts.0, facts.1), without(facts.1, facts.0))
                }
            }
            _ => return Some(()),
        };
        self.learn(function, left, learnt.0)?;
        self.learn(function, right, learnt.1)
    }
}
