//! The evaluator's instructions.
//!
//! A running procedure has a frame of slots: itself in slot 0, then its arguments, then variables
//! and temporaries. A call's operator and operands stand in consecutive slots, which become the
//! start of the next frame. An assigned variable's slot holds a cell.

use crate::tree::RecordType;
use crate::{Builtin, Datum, Span, Symbol};

pub(super) type Slot = u32;

#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(super) enum Instruction {
    Move { to: Slot, from: Slot },
    Captured { to: Slot, index: u32 },
    Root { to: Slot, root: u32 },
    /// Reads a root that may have no value yet.
    Variable { to: Slot, root: u32 },
    SetRoot { root: u32, from: Slot },
    Closure { to: Slot, procedure: u32 },
    /// Captures the closure's variables again, now that its siblings in a `letrec` exist.
    Recapture { closure: Slot },
    Jump { target: u32 },
    JumpUnless { test: Slot, target: u32 },
    /// Leaves the result in `first`. With `spread`, the last operand is a list of further ones.
    Call { first: Slot, count: u32, spread: bool, is_tail: bool },
    Return { from: Slot },
    /// Until `EndCatch`, a failure goes on at `target` with its message in the slot `message`.
    Catch { message: Slot, target: u32 },
    EndCatch,
    Unary { builtin: Builtin, to: Slot, operand: Slot },
    Binary { builtin: Builtin, to: Slot, left: Slot, right: Slot },
    Primitive { builtin: Builtin, to: Slot, first: Slot, count: u32 },
    MakeRecord { to: Slot, record: u32, first: Slot },
    IsRecord { to: Slot, record: u32, operand: Slot },
    GetField { to: Slot, record: u32, field: u32, operand: Slot },
    /// The record is in `first` and the value follows it.
    SetField { record: u32, field: u32, first: Slot },
}

/// Where a procedure finds a variable.
#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    Slot(Slot),
    Captured(u32),
}

#[derive(Debug)]
pub(super) struct Procedure {
    pub name: Option<Symbol>,
    pub entry: usize,
    pub required: usize,
    pub has_rest: bool,
    /// Where the procedure that makes the closure finds each captured variable.
    pub captures: Vec<Place>,
}

/// What a root holds at first. The roots are the library's globals, then the program's, then the
/// constants.
#[derive(Debug)]
pub(super) enum Root {
    Procedure(u32),
    Variable(Symbol),
    Constant(Datum),
}

#[derive(Debug, Default)]
pub(super) struct Code<'a> {
    pub instructions: Vec<Instruction>,
    /// The position of each instruction.
    pub spans: Vec<Option<Span>>,
    pub procedures: Vec<Procedure>,
    pub roots: Vec<Root>,
    pub records: Vec<&'a RecordType>,
    pub largest_frame: usize,
    /// Where to begin, with a list of the goal's arguments in slot 1.
    pub start: usize,
}
