//! Compiled code before linking: pieces of code and data that refer to one another, and by name
//! to pieces of other objects.

use std::borrow::Cow;

use crate::encoding::{Encode, Packed, encode, seal, unseal};
use crate::statics::Draft;
use crate::{Error, Target};

/// One compiled program.
#[derive(Clone, Debug)]
pub struct Object {
    /// Its [`Contents`], encoded.
    pub(crate) bytes: Cow<'static, [u8]>,
}

/// What an object offers to others.
pub struct Interface {
    pub target: Target,
    /// Encoded [`Export`]s.
    pub exports: Vec<u8>,
    /// Closures: the goal, and a procedure that evaluates the value definitions.
    pub goal: Option<ItemId>,
    pub initializer: Option<ItemId>,
}

impl Object {
    pub(crate) fn new(interface: Interface, drafts: &[Draft]) -> Object {
        let (mut starts, mut items) = (Vec::new(), Vec::new());
        for draft in drafts {
            (items.len() as u32).encode(&mut starts);
            draft.item().encode(&mut items);
        }
        let Interface { target, ref exports, goal, initializer } = interface;
        let (exports, starts, items) = (Packed::new(exports), &starts[..], &items[..]);
        Object {
            bytes: Contents { target, exports, goal, initializer, starts, items }.encoded().into(),
        }
    }

    pub(crate) fn contents(&self) -> Contents<'_> {
        Contents::decode(&mut &*self.bytes)
    }

    /// The bytes of machine code, without the run-time system and the library.
    pub fn code_size(&self) -> usize {
        let items = Packed::<Item>::new(self.contents().items).iter();
        items.filter(|item| item.kind == ItemKind::Code).map(|item| item.bytes.len()).sum()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        seal(self.bytes.to_vec())
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Object, Error> {
        Ok(Object { bytes: unseal(bytes)?.to_vec().into() })
    }
}

pub struct Contents<'a> {
    pub target: Target,
    pub exports: Packed<'a, Export<'a>>,
    pub goal: Option<ItemId>,
    pub initializer: Option<ItemId>,
    /// Where each of the items begins.
    starts: &'a [u8],
    items: &'a [u8],
}

impl<'a> Contents<'a> {
    pub fn item_count(&self) -> usize {
        self.starts.len() / size_of::<u32>()
    }

    pub fn item(&self, index: usize) -> Item<'a> {
        let start = u32::decode(&mut &self.starts[index * size_of::<u32>()..]);
        Item::decode(&mut &self.items[start as usize..])
    }
}

pub struct Export<'a> {
    pub name: &'a str,
    pub item: ItemId,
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
pub struct Item<'a> {
    pub kind: ItemKind,
    pub name: &'a str,
    pub bytes: &'a [u8],
    pub relocations: Packed<'a, Relocation>,
    pub sites: Packed<'a, Site<'a>>,
    /// For code, the size of the closures that run it.
    pub closure_words: u32,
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
pub struct Site<'a> {
    pub return_offset: u32,
    pub position: Option<Address>,
    /// Whether the position is instead the value of the frame's only root.
    pub holds_position: bool,
    /// The words, counted from the stack pointer, that hold live values; 32 bits for each.
    pub roots: &'a [u8],
}

encode!(enum Target: X86_64 Aarch64);
encode!(enum ItemKind: Code Constants Variables Import Symbol);
encode!(enum RelocationKind: Absolute Relative Branch Page PageOffset);
encode!(struct ItemId: 0);
encode!(struct Address: item offset);
encode!(struct Relocation: at kind target);
encode!(struct Site<'a>: return_offset position holds_position roots);
encode!(struct Item<'a>: kind name bytes relocations sites closure_words);
encode!(struct Export<'a>: name item rest_after);
encode!(struct Contents<'a>: target exports goal initializer starts items);
