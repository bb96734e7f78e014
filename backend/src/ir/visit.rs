//! What each instruction reads, what it assigns and where control goes next.

use super::{
    Block, BlockId, Call, Comparison, Exit, Fact, Instruction, Operand, Position, Test, Var,
};

/// Defines both visitors of operands from one description.
macro_rules! operand_visitors {
    ($method:ident $(, $mutable:tt)?) => {
        impl Test {
            pub fn $method(&$($mutable)? self, visit: &mut impl FnMut(&$($mutable)? Operand)) {
                match self {
                    Test::Is(_, operand) | Test::Describes(_, operand) => visit(operand),
                    Test::Words(Comparison(_, left, right)) => {
                        visit(left);
                        visit(right);
                    }
                    Test::HeapFull(_) | Test::StackFull => {}
                }
            }
        }

        impl Instruction {
            pub fn $method(&$($mutable)? self, visit: &mut impl FnMut(&$($mutable)? Operand)) {
                match self {
                    Instruction::Move(_, operand)
                    | Instruction::VectorLength(_, operand)
                    | Instruction::SetHeap(operand) => visit(operand),
                    Instruction::Word(_, _, left, right)
                    | Instruction::Small(super::Operation { left, right, .. }, _) => {
                        visit(left);
                        visit(right);
                    }
                    Instruction::Select(_, test, yes, no) => {
                        test.$method(visit);
                        visit(yes);
                        visit(no);
                    }
                    Instruction::Load(_, place) | Instruction::WriteBack(place, ..) => {
                        visit(&$($mutable)? place.base);
                        visit(&$($mutable)? place.index);
                    }
                    Instruction::Store(place, value) | Instruction::Update(place, value) => {
                        visit(&$($mutable)? place.base);
                        visit(&$($mutable)? place.index);
                        visit(value);
                    }
                    Instruction::Allocate(_, _, words) => words.into_iter().for_each(visit),
                    Instruction::Assume(..)
                    | Instruction::ReadFrame(_)
                    | Instruction::ReadHeap(_) => {}
                }
            }
        }

        impl Exit {
            pub fn $method(&$($mutable)? self, visit: &mut impl FnMut(&$($mutable)? Operand)) {
                match self {
                    Exit::Jump(_) => {}
                    Exit::Branch(test, ..) => test.$method(visit),
                    Exit::Switch(operand, _) | Exit::Return(operand) => visit(operand),
                    Exit::Arithmetic(super::Operation { left, right, .. }, ..)
                    | Exit::Checked(super::Operation { left, right, .. }, ..)
                    | Exit::Compare(Comparison(_, left, right), ..) => {
                        visit(left);
                        visit(right);
                    }
                    Exit::Call(call, ..) | Exit::TailCall(call) | Exit::Fail(call) => {
                        visit(&$($mutable)? call.callee);
                        (&$($mutable)? call.arguments).into_iter().for_each(visit);
                    }
                }
            }
        }
    };
}

operand_visitors!(operands);
operand_visitors!(operands_mut, mut);

impl Operand {
    pub fn var(self) -> Option<Var> {
        match self {
            Operand::Var(var) => Some(var),
            _ => None,
        }
    }

    /// What is known without looking at the code around it.
    pub fn fact(self) -> Fact {
        match self {
            Operand::Var(_) => Fact::ANY,
            Operand::Word(word) => Fact::of_word(word),
            Operand::Address(address) => Fact::of_address(address),
        }
    }
}

impl Instruction {
    pub fn result(&self) -> Option<Var> {
        match *self {
            Instruction::Move(result, _)
            | Instruction::Word(result, ..)
            | Instruction::Select(result, ..)
            | Instruction::Load(result, _)
            | Instruction::VectorLength(result, _)
            | Instruction::Allocate(result, ..)
            | Instruction::ReadFrame(result)
            | Instruction::ReadHeap(result) => Some(result),
            Instruction::Small(operation, _) => Some(operation.result),
            Instruction::Assume(..)
            | Instruction::Store(..)
            | Instruction::Update(..)
            | Instruction::WriteBack(..)
            | Instruction::SetHeap(_) => None,
        }
    }

    pub fn reads(&self, mut visit: impl FnMut(Var)) {
        self.operands(&mut |operand| operand.var().into_iter().for_each(&mut visit));
        if let Instruction::WriteBack(_, var, _) = self {
            visit(*var);
        }
    }
}

impl Block {
    /// The variables that it assigns.
    pub fn results(&self) -> impl Iterator<Item = Var> + '_ {
        self.instructions.iter().filter_map(Instruction::result).chain(self.exit.result())
    }
}

impl Exit {
    /// The variable that is assigned on the way to the first successor.
    pub fn result(&self) -> Option<Var> {
        match self {
            Exit::Arithmetic(operation, ..) | Exit::Checked(operation, ..) => {
                Some(operation.result)
            }
            Exit::Call(_, result, _) => Some(*result),
            _ => None,
        }
    }

    pub fn reads(&self, mut visit: impl FnMut(Var)) {
        self.operands(&mut |operand| operand.var().into_iter().for_each(&mut visit));
        if let Exit::Call(call, ..) | Exit::Fail(call) = self
            && let Call { position: Position::Held(var), .. } = call
        {
            visit(*var);
        }
    }

    pub fn successors(&self) -> impl DoubleEndedIterator<Item = BlockId> + '_ {
        let (first, second, rest): (_, _, &[BlockId]) = match *self {
            Exit::Jump(next) | Exit::Arithmetic(.., next) | Exit::Call(.., next) => {
                (Some(next), None, &[])
            }
            Exit::Branch(_, first, second)
            | Exit::Compare(.., first, second)
            | Exit::Checked(_, first, second) => (Some(first), Some(second), &[]),
            Exit::Switch(_, ref targets) => (None, None, targets),
            Exit::TailCall(_) | Exit::Fail(_) | Exit::Return(_) => (None, None, &[]),
        };
        first.into_iter().chain(second).chain(rest.iter().copied())
    }

    pub fn retarget(&mut self, mut target: impl FnMut(BlockId) -> BlockId) {
        match self {
            Exit::Jump(next) | Exit::Arithmetic(.., next) | Exit::Call(.., next) => {
                *next = target(*next);
            }
            Exit::Branch(_, first, second)
            | Exit::Compare(.., first, second)
            | Exit::Checked(_, first, second) => {
                (*first, *second) = (target(*first), target(*second))
            }
            Exit::Switch(_, targets) => targets.iter_mut().for_each(|each| *each = target(*each)),
            Exit::TailCall(_) | Exit::Fail(_) | Exit::Return(_) => {}
        }
    }
}
