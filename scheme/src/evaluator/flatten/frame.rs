//! The bookkeeping of the procedures being flattened: their slots, captures and jumps.

use rustc_hash::FxHashMap;

use super::Flattener;
use crate::evaluator::code::{Instruction, Place, Slot};
use crate::tree::LocalId;
use crate::{Builtin, Span, deep};

/// A procedure whose instructions are being written. Its jumps count from its own start.
#[derive(Default)]
pub(super) struct Frame {
    instructions: Vec<(Instruction, Option<Span>)>,
    places: FxHashMap<LocalId, Place>,
    captures: Vec<Place>,
    /// The first slot that is not in use.
    pub free: Slot,
}

impl Frame {
    pub fn new(free: Slot) -> Frame {
        Frame { free, ..Frame::default() }
    }
}

impl Flattener<'_> {
    /// Moves the innermost frame's instructions to the code, and gives their entry and captures.
    pub(super) fn close_frame(&mut self) -> (usize, Vec<Place>) {
        let frame = self.frames.pop().expect("a frame is open");
        let entry = self.code.instructions.len();
        for (mut instruction, span) in frame.instructions {
            if let Some(target) = target_of(&mut instruction) {
                *target += entry as u32;
            }
            self.code.instructions.push(instruction);
            self.code.spans.push(span);
        }
        (entry, frame.captures)
    }

    /// A slot with the variable's value or, if it is assigned, its cell.
    pub(super) fn fetch(&mut self, variable: LocalId) -> Slot {
        match self.place(variable, self.frames.len() - 1) {
            Place::Slot(slot) => slot,
            Place::Captured(index) => {
                let to = self.reserve();
                self.emit(Instruction::Captured { to, index }, None);
                to
            }
        }
    }

    /// Where the procedure at this depth finds the variable, which it captures if need be.
    pub(super) fn place(&mut self, variable: LocalId, depth: usize) -> Place {
        if let Some(&place) = self.frames[depth].places.get(&variable) {
            return place;
        }
        let outer = deep(|| self.place(variable, depth - 1));
        let frame = &mut self.frames[depth];
        let place = Place::Captured(frame.captures.len() as u32);
        frame.captures.push(outer);
        frame.places.insert(variable, place);
        place
    }

    pub(super) fn bind(&mut self, variable: LocalId, to: Slot) {
        self.frame().places.insert(variable, Place::Slot(to));
        if self.program[variable].assigned {
            self.emit(Instruction::Unary { builtin: Builtin::MakeCell, to, operand: to }, None);
        }
    }

    pub(super) fn reserve(&mut self) -> Slot {
        let slot = self.frame().free;
        self.frame().free += 1;
        self.code.largest_frame = self.code.largest_frame.max(slot as usize + 1);
        slot
    }

    pub(super) fn emit(&mut self, instruction: Instruction, span: Option<Span>) -> usize {
        self.frame().instructions.push((instruction, span));
        self.frame().instructions.len() - 1
    }

    /// Makes an earlier jump go to the next instruction.
    pub(super) fn land(&mut self, jump: usize) {
        let instructions = &mut self.frame().instructions;
        let next = instructions.len() as u32;
        *target_of(&mut instructions[jump].0).expect("only jumps land") = next;
    }

    pub(super) fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a frame is open")
    }
}

fn target_of(instruction: &mut Instruction) -> Option<&mut u32> {
    match instruction {
        Instruction::Jump { target }
        | Instruction::JumpUnless { target, .. }
        | Instruction::Catch { target, .. } => Some(target),
        _ => None,
    }
}
