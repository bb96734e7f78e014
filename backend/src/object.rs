//! Compiled code before linking: pieces of code and data that refer to one another, and by name
//! to pieces of other objects.

use crate::Target;

/// One compiled program.
#[derive(Clone, Debug)]
pub struct Object {
    pub(crate) target: Target,
    pub(crate) items: Vec<Item>,
    pub(crate) exports: Vec<Export>,
    /// Closures: the goal, and a procedure that evaluates the value definitions.
    pub(crate) goal: Option<Address>,
    pub(crate) initializer: Option<Address>,
}

impl Object {
    /// The bytes of machine code, without the run-time system and the library.
    pub fn code_size(&self) -> usize {
        let code = self.items.iter().filter(|item| item.kind == ItemKind::Code);
        code.map(|item| item.bytes.len()).sum()
    }
}

#[derive(Clone, Debug)]
pub struct Export {
    pub name: String,
    pub address: Address,
    /// For a procedure with a rest parameter, how many come before it.
    pub rest_after: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId(pub u32);

/// A place in an item. For a value, the offset includes its tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub item: ItemId,
    pub offset: i32,
}

impl ItemId {
    pub fn at(self, offset: i64) -> Address {
        Address { item: self, offset: offset as i32 }
    }
}

/// The unit that the linker keeps or drops.
#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub name: String,
    pub bytes: Vec<u8>,
    pub relocations: Vec<Relocation>,
    pub sites: Vec<Site>,
    /// For code, the size of the closures that run it.
    pub closure_words: u32,
}

impl Item {
    pub fn new(kind: ItemKind, name: &str) -> Item {
        let (bytes, relocations, sites) = Default::default();
        Item { kind, name: name.to_owned(), bytes, relocations, sites, closure_words: 0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ItemKind {
    Code,
    /// Objects laid out as in the heap.
    Constants,
    /// Global variables, which every collection scans.
    Variables,
    /// Stands for the export of that name.
    Import,
    /// Stands for the one symbol of that name.
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub struct Relocation {
    pub at: u32,
    pub kind: RelocationKind,
    pub target: Address,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RelocationKind {
    /// A word of data.
    Absolute,
    /// x86-64's 32-bit displacement.
    Relative,
    /// AArch64's `b` or `bl`, `adrp`, and the `add` that follows it.
    Branch,
    Page,
    PageOffset,
}

/// What the run-time system needs to know about a frame that is suspended in a call.
#[derive(Clone, Debug)]
pub struct Site {
    pub return_offset: u32,
    pub position: SitePosition,
    /// The words, counted from the stack pointer, that hold live values.
    pub roots: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub enum SitePosition {
    Unknown,
    At(Address),
    /// The position is the value of the frame's only root.
    Held,
}
