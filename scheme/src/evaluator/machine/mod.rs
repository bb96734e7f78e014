//! The machine that runs instructions: closures, records and failures.

mod calls;

use super::Stop;
use super::code::{Code, Instruction, Place, Root};
use super::flatten::flatten;
use super::heap::{Heap, Value};
use super::host::Host;
use super::primitives::{self, Fault};
use super::transfer::{Import, export};
use crate::tree::{GlobalId, Program};
use crate::{Builtin, Datum, Failure, library};

/// Where a procedure is in its work.
#[derive(Clone, Copy)]
struct Registers {
    next: usize,
    /// The start of its frame in the stack.
    base: usize,
    /// The instruction to blame for a failure in code that has no positions: the latest call with
    /// a position that led here.
    site: usize,
}

/// A `%catch` whose thunk is running.
struct Catcher {
    handler: Registers,
    callers: usize,
    message: usize,
}

pub(super) struct Machine<'a, 'host> {
    code: &'a Code<'a>,
    host: Host<'host>,
    heap: Heap,
    roots: Vec<Value>,
    /// Always has room for the largest frame above the base of the running one.
    stack: Vec<Value>,
    callers: Vec<Registers>,
    catchers: Vec<Catcher>,
}

impl Machine<'_, '_> {
    pub fn call(
        program: &Program,
        goal: GlobalId,
        arguments: &[Datum],
        host: Host<'_>,
    ) -> Result<Datum, Stop> {
        let code = flatten(program, goal);
        let arguments = Datum::list(arguments.iter().cloned());
        let (mut heap, mut import) = (Heap::default(), Import::default());
        let initial = |root: &Root| match root {
            Root::Procedure(number) => Value::Closure(heap.object([Value::Int((*number).into())])),
            Root::Variable(_) => Value::Undefined,
            Root::Constant(datum) => import.value(datum, &mut heap),
        };
        let roots = code.roots.iter().map(initial).collect();
        heap.record_names = code.records.iter().map(|record| record.name).collect();
        let mut stack = vec![Value::Null; code.largest_frame];
        stack[1] = import.value(&arguments, &mut heap);

        let (callers, catchers) = (Vec::new(), Vec::new());
        let mut machine = Machine { code: &code, host, heap, roots, stack, callers, catchers };
        let result = machine.run_to_end();
        let flushed = machine.host.flush();
        if !matches!(result, Err(Stop::Failed(_))) {
            flushed?;
        }
        export(result?, &machine.heap)
    }

    fn run_to_end(&mut self) -> Result<Value, Stop> {
        let start = self.code.start;
        let mut registers = Registers { next: start, base: 0, site: start };
        loop {
            match self.run(&mut registers) {
                Ok(value) => return Ok(value),
                Err(fault) => self.handle(*fault, &mut registers)?,
            }
        }
    }

    /// Runs until the goal returns or an instruction faults.
    fn run(&mut self, at: &mut Registers) -> Result<Value, Box<Fault>> {
        let instructions = self.code.instructions.as_slice();
        loop {
            let base = at.base;
            let slot = |slot: u32| base + slot as usize;
            at.next += 1;
            match instructions[at.next - 1] {
                Instruction::Move { to, from } => self.stack[slot(to)] = self.stack[slot(from)],
                Instruction::Captured { to, index } => {
                    self.stack[slot(to)] = self.fetch(Place::Captured(index), base);
                }
                Instruction::Root { to, root } => self.stack[slot(to)] = self.roots[root as usize],
                Instruction::Variable { to, root } => match self.roots[root as usize] {
                    Value::Undefined => return Err(self.undefined(root)),
                    value => self.stack[slot(to)] = value,
                },
                Instruction::SetRoot { root, from } => {
                    self.roots[root as usize] = self.stack[slot(from)];
                }
                Instruction::Closure { to, procedure } => {
                    self.stack[slot(to)] = self.closure(procedure, base);
                }
                Instruction::Recapture { closure } => self.recapture(slot(closure), base),
                Instruction::Jump { target } => at.next = target as usize,
                Instruction::JumpUnless { test, target } => {
                    if matches!(self.stack[slot(test)], Value::False) {
                        at.next = target as usize;
                    }
                }
                Instruction::Call { first, count, spread, is_tail } => {
                    let (first, count) = (slot(first), count as usize);
                    let count = if spread { self.spread(first, count)? } else { count };
                    self.enter(first, count, is_tail, at)?;
                }
                Instruction::Return { from } => {
                    let value = self.stack[slot(from)];
                    let Some(caller) = self.callers.pop() else { return Ok(value) };
                    (self.stack[base], *at) = (value, caller);
                }
                Instruction::Catch { message, target } => self.catchers.push(Catcher {
                    handler: Registers { next: target as usize, ..*at },
                    callers: self.callers.len(),
                    message: slot(message),
                }),
                Instruction::EndCatch => drop(self.catchers.pop()),
                Instruction::Unary { builtin, to, operand } => {
                    let operand = self.stack[slot(operand)];
                    self.stack[slot(to)] =
                        primitives::unary(builtin, operand, &mut self.heap, &mut self.host)?;
                }
                Instruction::Binary { builtin, to, left, right } => {
                    let (left, right) = (self.stack[slot(left)], self.stack[slot(right)]);
                    self.stack[slot(to)] =
                        primitives::binary(builtin, left, right, &mut self.heap, &mut self.host)?;
                }
                Instruction::Primitive { builtin, to, first, count } => {
                    let operands = &self.stack[slot(first)..][..count as usize];
                    self.stack[slot(to)] =
                        primitives::general(builtin, operands, &mut self.heap, &mut self.host)?;
                }
                Instruction::MakeRecord { to, record, first } => {
                    let count = self.code.records[record as usize].fields.len();
                    let fields = self.stack[slot(first)..][..count].iter().copied();
                    let address =
                        self.heap.object([Value::Int(record.into())].into_iter().chain(fields));
                    self.stack[slot(to)] = Value::Record(address);
                }
                Instruction::IsRecord { to, record, operand } => {
                    self.stack[slot(to)] = self.fields(slot(operand), record).is_some().into();
                }
                Instruction::GetField { to, record, field, operand } => {
                    let Some(fields) = self.fields(slot(operand), record) else {
                        return Err(self.wrong_record(slot(operand), record, field, false));
                    };
                    self.stack[slot(to)] = self.heap.cells[fields + field as usize];
                }
                Instruction::SetField { record, field, first } => {
                    let Some(fields) = self.fields(slot(first), record) else {
                        return Err(self.wrong_record(slot(first), record, field, true));
                    };
                    self.heap.cells[fields + field as usize] = self.stack[slot(first) + 1];
                }
            }
        }
    }

    #[inline(always)]
    fn fetch(&self, place: Place, base: usize) -> Value {
        match (place, self.stack[base]) {
            (Place::Slot(slot), _) => self.stack[base + slot as usize],
            (Place::Captured(index), Value::Closure(own)) => {
                self.heap.cells[own + 2 + index as usize]
            }
            _ => unreachable!("a frame starts with its closure"),
        }
    }

    fn closure(&mut self, procedure: u32, base: usize) -> Value {
        let captures = &self.code.procedures[procedure as usize].captures;
        let address = self.heap.cells.len();
        self.heap.cells.extend([Value::Size(1 + captures.len()), Value::Int(procedure.into())]);
        for &place in captures {
            let value = self.fetch(place, base);
            self.heap.cells.push(value);
        }
        Value::Closure(address)
    }

    fn recapture(&mut self, closure: usize, base: usize) {
        let Value::Closure(address) = self.stack[closure] else { unreachable!("it was just made") };
        let captures = &self.code.procedures[self.heap.number(address)].captures;
        for (cell, &place) in (address + 2..).zip(captures) {
            self.heap.cells[cell] = self.fetch(place, base);
        }
    }

    /// The address of the first field, if the slot holds a record of this type.
    #[inline(always)]
    fn fields(&self, slot: usize, record: u32) -> Option<usize> {
        match self.stack[slot] {
            Value::Record(address) if self.heap.number(address) == record as usize => {
                Some(address + 2)
            }
            _ => None,
        }
    }

    fn wrong_record(&mut self, slot: usize, record: u32, field: u32, writes: bool) -> Box<Fault> {
        let record = self.code.records[record as usize];
        let field = &record.fields[field as usize];
        let who = field.modifier.filter(|_| writes).unwrap_or(field.selector);
        let expected = format!("a {} record", record.name);
        Fault::wrong_type(who.as_str(), &expected, self.stack[slot], &mut self.heap)
    }

    fn undefined(&mut self, root: u32) -> Box<Fault> {
        let Root::Variable(name) = self.code.roots[root as usize] else {
            unreachable!("only a variable starts without a value")
        };
        Box::new(Fault::Check(Builtin::Undefined, vec![self.heap.symbol(name)]))
    }

    /// Sets the machine to go on after a fault, if the program does.
    fn handle(&mut self, fault: Fault, at: &mut Registers) -> Result<(), Stop> {
        match fault {
            Fault::Stop(stop) => Err(stop),
            Fault::Check(reporter, operands) => {
                // The reporter never returns, so it takes over the frame.
                let root = library().procedure(reporter).0 as usize;
                let Root::Procedure(number) = self.code.roots[root] else {
                    unreachable!("a built-in is a procedure")
                };
                self.stack[at.base] = self.roots[root];
                self.stack[at.base + 1..][..operands.len()].copy_from_slice(&operands);
                (at.site, at.next) = (self.blamed(at), self.code.procedures[number as usize].entry);
                Ok(())
            }
            Fault::Fail { position, message } => {
                let Some(catcher) = self.catchers.pop() else {
                    let site = || self.code.spans[self.blamed(at)].map(|span| span.to_string());
                    return Err(Stop::Failed(Failure {
                        position: position.or_else(site),
                        message,
                    }));
                };
                self.callers.truncate(catcher.callers);
                self.stack[catcher.message] = self.heap.string(&message);
                *at = catcher.handler;
                Ok(())
            }
        }
    }
}
