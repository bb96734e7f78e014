//! The intermediate language: a control-flow graph over mutable variables that hold words.
//!
//! It is not in single-assignment form, so a loop can be copied and entered from its copy without
//! repair, and a global variable is a variable like any other. Whatever may run the collector
//! ends a block: the roots there are the variables that are live into the next one.

mod fact;
mod graph;
mod liveness;
mod print;
mod verify;
mod visit;

use std::ops::{Index, IndexMut};

pub use fact::{Fact, Kinds};
pub use graph::{Graph, Loops};
pub use liveness::Liveness;
pub use verify::verify;

use crate::object::{Address, ItemId};
use crate::statics::Constant;

pub struct Function {
    pub name: String,
    pub item: ItemId,
    pub convention: Convention,
    pub checks_stack: bool,
    pub parameters: Vec<Var>,
    /// For each variable that is global, its place and what always holds of it.
    pub variables: Vec<Option<Global>>,
    /// The first is the entry, and nothing jumps to it.
    pub blocks: Vec<Block>,
}

#[derive(Clone, Copy)]
pub struct Global {
    pub address: Address,
    pub fact: Fact,
    /// Whether a call may assign it, and whether one within a loop may.
    pub changes: bool,
    pub changes_in_loops: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Convention {
    Scheme,
    /// The C convention, for the ways into a program.
    Host,
    /// Changes no register and returns nothing.
    Preserving,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Var(Var),
    Word(i64),
    Address(Address),
}

#[derive(Clone, Debug)]
pub struct Block {
    pub heat: Heat,
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heat {
    Hot,
    /// Runs at most once, so its size matters and its speed does not.
    Once,
    /// Errors, collections and big integers.
    Cold,
}

#[derive(Clone, Debug)]
pub enum Instruction {
    Move(Var, Operand),
    /// Tells later passes something that they could not work out.
    Assume(Var, Fact),
    Word(Var, WordOp, Operand, Operand),
    /// Arithmetic on small integers that does not overflow or divide by zero.
    Small(Operation, Signs),
    Select(Var, Test, Operand, Operand),
    Load(Var, Place),
    Store(Place, Operand),
    /// A store that tells the collector when an old object comes to hold a young one.
    Update(Place, Operand),
    /// Updates a place from the variable that mirrors it, which does no harm at any time. The flag
    /// says whether the value may be an object.
    WriteBack(Place, Var, bool),
    VectorLength(Var, Operand),
    /// Takes the tag and the words. A [`Test::HeapFull`] has made sure of the room.
    Allocate(Var, i64, Vec<Operand>),
    ReadFrame(Var),
    ReadHeap(Var),
    SetHeap(Operand),
}

#[derive(Clone, Debug)]
pub enum Exit {
    Jump(BlockId),
    Branch(Test, BlockId, BlockId),
    /// Goes to the block at the word's index, or else to the last one.
    Switch(Operand, Vec<BlockId>),
    /// Arithmetic on, and comparison of, any values.
    Arithmetic(Operation, Blame, BlockId),
    Compare(Comparison, Blame, BlockId, BlockId),
    /// Arithmetic on small integers. On overflow it assigns nothing and goes to the second block.
    Checked(Operation, BlockId, BlockId),
    Call(Call, Var, BlockId),
    TailCall(Call),
    /// A call that does not return.
    Fail(Call),
    Return(Operand),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WordOp {
    Add,
    Subtract,
    Multiply,
    MultiplyHigh,
    Quotient,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    RotateRight,
    Borrow,
    /// Of the left operand.
    LeadingZeros,
}

#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub result: Var,
    pub operator: Operator,
    pub left: Operand,
    pub right: Operand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    Modulo,
    /// A remainder that only a branch waits for, so that its latency is hidden.
    TestedRemainder,
}

/// An [`Exit::Checked`] product with a constant above 2 counts as overflowing beyond this word, a
/// little early, so that adding something small to it needs no check.
pub const LARGEST_SCALED: i64 = i64::MAX - (1 << 40) - 1;

/// What is known of the operands of an [`Instruction::Small`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signs {
    Any,
    NotNegative,
}

#[derive(Clone, Copy, Debug)]
pub enum Test {
    Is(Kinds, Operand),
    /// Whether a record has this descriptor.
    Describes(Address, Operand),
    Words(Comparison),
    /// Whether the nursery lacks so many bytes.
    HeapFull(i64),
    StackFull,
}

#[derive(Clone, Copy, Debug)]
pub struct Comparison(pub Condition, pub Operand, pub Operand);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// Less, without sign.
    Below,
}

/// The element at a small-integer index of the array that starts `offset` bytes into an object.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub base: Operand,
    /// Zero if the base is a raw address.
    pub tag: i64,
    pub offset: i64,
    pub index: Operand,
    pub width: Width,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    Bits8,
    Bits32,
    Word,
}

/// What an error names: the built-in procedure, as a symbol, and the position.
#[derive(Clone, Copy, Debug)]
pub struct Blame {
    pub who: Operand,
    pub position: Position,
}

#[derive(Clone, Copy, Debug)]
pub enum Position {
    Unknown,
    At(Address),
    Held(Var),
}

#[derive(Clone, Debug)]
pub struct Call {
    /// The address of code.
    pub callee: Operand,
    pub arguments: Vec<Operand>,
    pub position: Position,
    /// Whether code of this program may run, and so change its variables or recurse.
    pub reenters: bool,
}

impl Function {
    pub fn new(name: String, item: ItemId, convention: Convention) -> Function {
        let (parameters, variables, blocks) = Default::default();
        let checks_stack = convention == Convention::Scheme;
        Function { name, item, convention, checks_stack, parameters, variables, blocks }
    }

    pub fn add_local(&mut self) -> Var {
        self.variables.push(None);
        Var(self.variables.len() as u32 - 1)
    }

    pub fn global(&self, var: Var) -> Option<&Global> {
        self.variables[var.index()].as_ref()
    }

    pub fn add_block(&mut self, heat: Heat, exit: Exit) -> BlockId {
        self.blocks.push(Block { heat, instructions: Vec::new(), exit });
        BlockId(self.blocks.len() as u32 - 1)
    }

    pub fn block_ids(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.blocks.len() as u32).map(BlockId)
    }

    pub fn is_cold(&self, block: BlockId) -> bool {
        self[block].heat == Heat::Cold
    }
}

impl Index<BlockId> for Function {
    type Output = Block;
    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }
}

impl IndexMut<BlockId> for Function {
    fn index_mut(&mut self, id: BlockId) -> &mut Block {
        &mut self.blocks[id.index()]
    }
}

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl BlockId {
    pub const ENTRY: BlockId = BlockId(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<Var> for Operand {
    fn from(var: Var) -> Operand {
        Operand::Var(var)
    }
}

impl From<Address> for Operand {
    fn from(address: Address) -> Operand {
        Operand::Address(address)
    }
}

impl From<Constant> for Operand {
    fn from(constant: Constant) -> Operand {
        match constant {
            Constant::Word(word) => Operand::Word(word),
            Constant::Address(address) => Operand::Address(address),
        }
    }
}

impl Place {
    /// The word at a fixed index of an object with this tag.
    pub fn field(object: Operand, tag: i64, index: usize) -> Place {
        let index = Constant::count(index).into();
        Place { base: object, tag, offset: 0, index, width: Width::Word }
    }
}

impl Operator {
    pub fn divides(self) -> bool {
        !matches!(self, Operator::Add | Operator::Subtract | Operator::Multiply)
    }
}

impl Position {
    pub fn address(self) -> Option<Address> {
        if let Position::At(address) = self { Some(address) } else { None }
    }
}

impl Test {
    pub fn equal(left: Operand, right: Operand) -> Test {
        Test::Words(Comparison(Condition::Equal, left, right))
    }
}

impl Call {
    /// A call of the run-time system.
    pub fn support(callee: ItemId, arguments: Vec<Operand>, position: Position) -> Call {
        Call { callee: callee.at(0).into(), arguments, position, reenters: false }
    }
}
