//! The function under construction, and the ways of adding to it.

use rustc_hash::FxHashMap;
use scheme::tree::{GlobalId, LocalId};
use scheme::{Builtin, Span};

use super::Translator;
use crate::ir::{
    Blame, BlockId, Call, Convention, Exit, Fact, Function, Heat, Instruction, Kinds, Operand,
    Place, Position, Test, Var, WordOp,
};
use crate::layout::{self, PAIR_TAG};
use crate::machine::Support;
use crate::object::ItemId;
use crate::procedures::ProcedureId;

pub const UNSPECIFIED: Operand = Operand::Word(layout::UNSPECIFIED);

/// What becomes of an expression's value.
#[derive(Clone, Copy)]
pub enum Next {
    Return,
    Assign(Var, BlockId),
    Discard(BlockId),
    Test(BlockId, BlockId),
}

#[derive(Clone, Copy)]
pub enum Binding {
    Value(Operand),
    /// The word at this index of the function's closure, loaded at each use.
    Captured(Var, usize),
}

#[derive(Clone)]
pub struct Label {
    pub block: BlockId,
    pub parameters: Vec<Var>,
}

pub struct Builder<'a, 'b> {
    pub shared: &'b mut Translator<'a>,
    pub function: Function,
    pub procedure: ProcedureId,
    pub block: BlockId,
    pub heat: Heat,
    /// For a boxed variable, the box.
    pub bindings: FxHashMap<LocalId, Binding>,
    pub labels: FxHashMap<ProcedureId, Label>,
    /// The labels whose bodies are still to come.
    pub pending: Vec<(ProcedureId, Next)>,
    globals: FxHashMap<GlobalId, Var>,
}

impl<'a, 'b> Builder<'a, 'b> {
    pub fn new(
        shared: &'b mut Translator<'a>,
        procedure: ProcedureId,
        item: ItemId,
        convention: Convention,
    ) -> Builder<'a, 'b> {
        let function = Function::new(shared.statics.item(item).name.clone(), item, convention);
        let (bindings, labels, pending, globals) = Default::default();
        let (block, heat) = (BlockId::ENTRY, Heat::Hot);
        let mut builder = Builder {
            shared,
            function,
            procedure,
            block,
            heat,
            bindings,
            labels,
            pending,
            globals,
        };
        builder.new_block();
        builder
    }

    pub fn new_block(&mut self) -> BlockId {
        self.function.add_block(self.heat, Exit::Return(UNSPECIFIED))
    }

    pub fn new_cold_block(&mut self) -> BlockId {
        self.function.add_block(Heat::Cold, Exit::Return(UNSPECIFIED))
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.function[self.block].instructions.push(instruction);
    }

    /// Emits an instruction that assigns a new variable.
    pub fn define(&mut self, instruction: impl FnOnce(Var) -> Instruction) -> Var {
        let result = self.function.add_local();
        self.emit(instruction(result));
        result
    }

    pub fn copy(&mut self, value: Operand) -> Var {
        self.define(|result| Instruction::Move(result, value))
    }

    pub fn load(&mut self, place: Place) -> Operand {
        self.define(|result| Instruction::Load(result, place)).into()
    }

    pub fn word(&mut self, operator: WordOp, left: Operand, right: Operand) -> Operand {
        self.define(|result| Instruction::Word(result, operator, left, right)).into()
    }

    pub fn assume(&mut self, value: Operand, fact: Fact) -> Operand {
        value.var().into_iter().for_each(|var| self.emit(Instruction::Assume(var, fact)));
        value
    }

    pub fn allocate(&mut self, tag: i64, words: Vec<Operand>) -> Operand {
        self.define(|result| Instruction::Allocate(result, tag, words)).into()
    }

    pub fn list(&mut self, items: &[Operand]) -> Operand {
        let empty = Operand::Word(layout::NULL);
        items.iter().rfold(empty, |rest, &item| self.allocate(PAIR_TAG, vec![item, rest]))
    }

    pub fn global(&mut self, id: GlobalId) -> Var {
        *self.globals.entry(id).or_insert_with(|| {
            self.function.variables.push(Some(self.shared.globals[&id]));
            Var(self.function.variables.len() as u32 - 1)
        })
    }

    /// Ends the current block.
    pub fn exit(&mut self, exit: Exit) {
        self.function[self.block].exit = exit;
    }

    /// Ends the current block with an exit that leads to a new one, and goes on there.
    pub fn step(&mut self, exit: impl FnOnce(BlockId) -> Exit) {
        let next = self.new_block();
        self.exit(exit(next));
        self.block = next;
    }

    /// Goes on if the test holds, and otherwise goes to `other`.
    pub fn require(&mut self, test: Test, other: BlockId) {
        self.step(|next| Exit::Branch(test, next, other));
    }

    pub fn call(&mut self, call: Call) -> Operand {
        let result = self.function.add_local();
        self.step(|next| Exit::Call(call, result, next));
        result.into()
    }

    pub fn deliver(&mut self, value: Operand, next: Next) {
        let exit = match next {
            Next::Return => Exit::Return(value),
            Next::Assign(var, block) => {
                self.emit(Instruction::Move(var, value));
                Exit::Jump(block)
            }
            Next::Discard(block) => Exit::Jump(block),
            Next::Test(_, no) if value == Operand::Word(layout::FALSE) => Exit::Jump(no),
            Next::Test(yes, _) if value.var().is_none() => Exit::Jump(yes),
            Next::Test(yes, no) => Exit::Branch(Test::Is(Kinds::FALSE, value), no, yes),
        };
        self.exit(exit);
    }

    /// The blocks that give `next` the values true and false.
    pub fn outcomes(&mut self, next: Next) -> (BlockId, BlockId) {
        if let Next::Test(yes, no) = next {
            return (yes, no);
        }
        let current = self.block;
        let outcomes = [layout::TRUE, layout::FALSE].map(|value| {
            let block = self.new_block();
            self.block = block;
            self.deliver(Operand::Word(value), next);
            block
        });
        self.block = current;
        outcomes.into()
    }

    /// A block that makes a call which does not return.
    pub fn failure(&mut self, call: Call) -> BlockId {
        self.function.add_block(Heat::Cold, Exit::Fail(call))
    }

    pub fn wrong_type(&mut self, value: Operand, expected: &'static str, blame: Blame) -> BlockId {
        let expected = self.shared.statics.text(expected).into();
        let arguments = vec![blame.who, expected, value];
        let call = self.import_call(Builtin::WrongType.name(), arguments, blame.position);
        self.failure(call)
    }

    pub fn check_kind(
        &mut self,
        value: Operand,
        kind: Kinds,
        expected: &'static str,
        blame: Blame,
    ) {
        let failure = self.wrong_type(value, expected, blame);
        self.require(Test::Is(kind, value), failure);
    }

    pub fn import_call(&mut self, name: &str, arguments: Vec<Operand>, position: Position) -> Call {
        Call::support(self.shared.statics.import(name), arguments, position)
    }

    pub fn support(
        &mut self,
        callee: Support,
        arguments: Vec<Operand>,
        position: Position,
    ) -> Call {
        self.import_call(callee.name(), arguments, position)
    }

    pub fn position(&mut self, span: Option<Span>) -> Position {
        span.map_or(Position::Unknown, |span| Position::At(self.shared.statics.position(span)))
    }

    pub fn blame(&mut self, who: &'static str, span: Option<Span>) -> Blame {
        Blame { who: self.shared.statics.symbol(who).into(), position: self.position(span) }
    }
}
