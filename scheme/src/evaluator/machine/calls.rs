//! Entering a procedure: its arguments, its frame, and room on the stack and in the heap.

use super::{Machine, Registers};
use crate::Builtin;
use crate::evaluator::Stop;
use crate::evaluator::heap::Value;
use crate::evaluator::primitives::Fault;

/// Half a gigabyte of slots, which is several million calls.
const MOST_SLOTS: usize = 1 << 25;

impl Machine<'_, '_> {
    /// Starts the procedure at `first` in the stack, on the `count` arguments that follow it.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        first: usize,
        count: usize,
        is_tail: bool,
        at: &mut Registers,
    ) -> Result<(), Box<Fault>> {
        let Value::Closure(closure) = self.stack[first] else {
            return Err(Box::new(Fault::Check(Builtin::NotAProcedure, vec![self.stack[first]])));
        };
        let number = self.heap.number(closure);
        let procedure = &self.code.procedures[number];
        let mut end = first + 1 + count;
        if count != procedure.required || procedure.has_rest {
            end = self.gather_rest(number, first, count)?;
        }
        if is_tail {
            for index in first..end {
                self.stack[at.base + index - first] = self.stack[index];
            }
            end -= first - at.base;
        } else {
            self.callers.push(*at);
            at.base = first;
        }
        (at.site, at.next) = (self.blamed(at), procedure.entry);
        if self.heap.is_full() || at.base + self.code.largest_frame > self.stack.len() {
            self.make_room(end)?;
        }
        Ok(())
    }

    /// The instruction at which a failure of the current one is reported.
    #[inline(always)]
    pub(super) fn blamed(&self, at: &Registers) -> usize {
        if self.code.spans[at.next - 1].is_some() { at.next - 1 } else { at.site }
    }

    /// Makes a list of the arguments beyond the required ones, and gives the slot after it.
    fn gather_rest(
        &mut self,
        number: usize,
        first: usize,
        count: usize,
    ) -> Result<usize, Box<Fault>> {
        let procedure = &self.code.procedures[number];
        if count < procedure.required || !procedure.has_rest {
            let name = procedure.name.map_or(Value::False, |name| self.heap.symbol(name));
            let fewest = Value::Int(procedure.required as i64);
            let most = if procedure.has_rest { Value::False } else { fewest };
            let operands = vec![name, fewest, most, Value::Int(count as i64)];
            return Err(Box::new(Fault::Check(Builtin::WrongCount, operands)));
        }
        let rest = first + 1 + procedure.required;
        let list = self.heap.list(&self.stack[rest..first + 1 + count]);
        self.grow_stack(rest + 1)?;
        self.stack[rest] = list;
        Ok(rest + 1)
    }

    /// Replaces the last argument of a call by its items, and gives the new count.
    pub(super) fn spread(&mut self, first: usize, count: usize) -> Result<usize, Box<Fault>> {
        let (mut rest, mut end) = (self.stack[first + count], first + count);
        while let Value::Pair(address) = rest {
            // More items than there are pairs means a cycle.
            if end - first - count > self.heap.cells.len() / 2 {
                break;
            }
            self.grow_stack(end + 1)?;
            (self.stack[end], rest) = (self.heap.cells[address], self.heap.cells[address + 1]);
            end += 1;
        }
        if rest != Value::Null {
            return Err(Fault::wrong_type(Builtin::Apply.name(), "a list", rest, &mut self.heap));
        }
        Ok(end - first - 1)
    }

    /// Collects if it is time to, and lengthens the stack. The slots from `end` on are dead.
    #[cold]
    fn make_room(&mut self, end: usize) -> Result<(), Stop> {
        if self.heap.is_full() {
            self.stack.truncate(end);
            self.heap.collect([&mut self.stack, &mut self.roots])?;
        }
        self.grow_stack(end + self.code.largest_frame)
    }

    fn grow_stack(&mut self, size: usize) -> Result<(), Stop> {
        const STEP: usize = 4096;
        if size <= self.stack.len() {
            return Ok(());
        }
        let more = size + STEP - self.stack.len();
        let has_room = size <= MOST_SLOTS
            && self.stack.try_reserve(more).is_ok()
            && self.callers.try_reserve(more).is_ok();
        if !has_room {
            return Err(Stop::because("stack overflow: recursion is too deep"));
        }
        self.stack.resize(size + STEP, Value::Null);
        Ok(())
    }
}
