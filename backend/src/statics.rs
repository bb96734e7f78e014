//! Builds the items of an object: constants, symbols, imports and places for code.

use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;
use scheme::{Datum, Span};

use crate::encoding::{Encode, Packed};
use crate::layout::{
    self, BIGNUM_TAG, PAIR_TAG, PAYLOAD_SHIFT, STRING_TAG, SYMBOL_TAG, VECTOR_TAG,
};
use crate::object::{Address, Item, ItemId, ItemKind, Relocation, RelocationKind};

/// A word that is known when the program is linked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Word(i64),
    Address(Address),
}

impl Constant {
    pub fn count(count: usize) -> Constant {
        Constant::Word(count as i64 * 2)
    }
}

/// An item that is still being written. Its relocations and sites are encoded.
pub struct Draft {
    pub kind: ItemKind,
    pub name: String,
    pub bytes: Vec<u8>,
    pub relocations: Vec<u8>,
    pub sites: Vec<u8>,
    pub closure_words: u32,
}

impl Draft {
    pub fn item(&self) -> Item<'_> {
        let Draft { kind, ref name, ref bytes, closure_words, .. } = *self;
        let (relocations, sites) = (Packed::new(&self.relocations), Packed::new(&self.sites));
        Item { kind, name, bytes, relocations, sites, closure_words }
    }

    pub fn relocate(&mut self, at: usize, kind: RelocationKind, target: Address) {
        Relocation { at: at as u32, kind, target }.encode(&mut self.relocations);
    }
}

#[derive(Default)]
pub struct Statics {
    pub items: Vec<Draft>,
    imports: FxHashMap<String, ItemId>,
    symbols: FxHashMap<&'static str, ItemId>,
    /// By the address of its Rust twin, which is kept alive here, so that sharing is preserved.
    placed: FxHashMap<usize, (Datum, Address)>,
    texts: FxHashMap<&'static str, Constant>,
    tuples: FxHashMap<(i64, Vec<Constant>), Address>,
}

impl Statics {
    pub fn add(&mut self, kind: ItemKind, name: &str) -> ItemId {
        let (bytes, relocations, sites) = Default::default();
        self.items.push(Draft {
            kind,
            name: name.into(),
            bytes,
            relocations,
            sites,
            closure_words: 0,
        });
        ItemId(self.items.len() as u32 - 1)
    }

    pub fn item(&mut self, id: ItemId) -> &mut Draft {
        &mut self.items[id.0 as usize]
    }

    pub fn import(&mut self, name: &str) -> ItemId {
        if let Some(&known) = self.imports.get(name) {
            return known;
        }
        let item = self.add(ItemKind::Import, name);
        self.imports.insert(name.to_owned(), item);
        item
    }

    pub fn symbol(&mut self, name: &'static str) -> Constant {
        let item = self.symbols.get(name).copied();
        let item = item.unwrap_or_else(|| self.add(ItemKind::Symbol, name));
        self.symbols.insert(name, item);
        Constant::Address(item.at(SYMBOL_TAG))
    }

    /// A string that the program cannot get hold of.
    pub fn text(&mut self, text: &'static str) -> Constant {
        let string = self.texts.get(text).copied();
        let string = string.unwrap_or_else(|| self.datum(&Datum::string(text)));
        self.texts.insert(text, string);
        string
    }

    /// An object with these words and an identity of its own.
    pub fn object(&mut self, tag: i64, words: &[Constant]) -> Address {
        let item = self.add(ItemKind::Constants, "");
        self.grow(item, words.len());
        for (index, &word) in words.iter().enumerate() {
            self.write(item.at(index as i64 * 8), word);
        }
        item.at(tag)
    }

    /// Like [`Statics::object`], but one object serves for all that are equal.
    pub fn tuple(&mut self, tag: i64, words: &[Constant]) -> Address {
        let key = (tag, words.to_vec());
        let address = self.tuples.get(&key).copied().unwrap_or_else(|| self.object(tag, words));
        self.tuples.insert(key, address);
        address
    }

    pub fn list(&mut self, items: &[Constant]) -> Constant {
        let cons = |rest, &item| Constant::Address(self.object(PAIR_TAG, &[item, rest]));
        items.iter().rfold(Constant::Word(layout::NULL), cons)
    }

    /// The pair (file . line * 2^32 + column).
    pub fn position(&mut self, span: Span) -> Address {
        let (line, column) = span.line_and_column();
        let file = self.text(span.source.name());
        self.tuple(PAIR_TAG, &[file, Constant::count(line << 32 | column)])
    }

    pub fn datum(&mut self, datum: &Datum) -> Constant {
        let (mut item, mut pending) = (None, Vec::new());
        let root = self.place(datum, &mut item, &mut pending);
        while let Some((field, datum)) = pending.pop() {
            let value = self.place(datum, &mut item, &mut pending);
            self.write(field, value);
        }
        root
    }

    /// Makes room for `datum` in `item`, and notes its fields as pending.
    fn place<'a>(
        &mut self,
        datum: &'a Datum,
        item: &mut Option<ItemId>,
        pending: &mut Vec<(Address, &'a Datum)>,
    ) -> Constant {
        if let Some(word) = immediate(datum) {
            return Constant::Word(word);
        }
        if let Datum::Symbol(name) = datum {
            return self.symbol(name.as_str());
        }
        let identity = shared_identity(datum);
        if let Some((_, address)) = identity.and_then(|identity| self.placed.get(&identity)) {
            return Constant::Address(*address);
        }
        let item = *item.get_or_insert_with(|| self.add(ItemKind::Constants, ""));
        let start = self.item(item).bytes.len() as i64;
        let tag = match datum {
            Datum::Pair(pair) => {
                self.grow(item, 2);
                pending.extend([(item.at(start + 8), &pair.cdr), (item.at(start), &pair.car)]);
                PAIR_TAG
            }
            Datum::Vector(items) => {
                self.grow(item, items.len() + 1);
                self.write(item.at(start), Constant::count(items.len()));
                pending.extend((1..).map(|index| item.at(start + index * 8)).zip(items.iter()));
                VECTOR_TAG
            }
            Datum::Str(text) => append_string(&mut self.item(item).bytes, text),
            Datum::Int(value) => append_bignum(&mut self.item(item).bytes, &BigInt::from(*value)),
            Datum::Big(value) => append_bignum(&mut self.item(item).bytes, value),
            _ => unreachable!("every other datum is immediate"),
        };
        let address = item.at(start + tag);
        self.placed.extend(identity.map(|identity| (identity, (datum.clone(), address))));
        Constant::Address(address)
    }

    pub fn grow(&mut self, item: ItemId, words: usize) {
        let bytes = &mut self.item(item).bytes;
        bytes.resize(bytes.len() + layout::object_bytes(words) as usize, 0);
    }

    pub fn write(&mut self, place: Address, value: Constant) {
        let (item, at) = (self.item(place.item), place.offset as usize);
        match value {
            Constant::Word(word) => item.bytes[at..at + 8].copy_from_slice(&word.to_le_bytes()),
            Constant::Address(target) => item.relocate(at, RelocationKind::Absolute, target),
        }
    }
}

/// The word for a datum that needs no memory.
pub fn immediate(datum: &Datum) -> Option<i64> {
    match *datum {
        Datum::Null => Some(layout::NULL),
        Datum::Unspecified => Some(layout::UNSPECIFIED),
        Datum::Eof => Some(layout::EOF),
        Datum::Bool(value) => Some(if value { layout::TRUE } else { layout::FALSE }),
        Datum::Int(value) => layout::fixnum(value),
        Datum::Char(value) => Some(layout::character(value)),
        _ => None,
    }
}

/// The address of a datum that may be met again.
fn shared_identity(datum: &Datum) -> Option<usize> {
    fn of<T: ?Sized>(pointer: &Arc<T>) -> Option<usize> {
        (Arc::strong_count(pointer) > 1).then(|| Arc::as_ptr(pointer).addr())
    }
    match datum {
        Datum::Pair(pair) => of(pair),
        Datum::Vector(items) => of(items),
        Datum::Str(text) => of(text),
        Datum::Big(value) => of(value),
        _ => None,
    }
}

/// Returns the tag.
pub fn append_string(bytes: &mut Vec<u8>, text: &str) -> i64 {
    let length = text.chars().count() as i64;
    bytes.extend((length << PAYLOAD_SHIFT | layout::STRING_HEADER).to_le_bytes());
    bytes.extend(text.chars().flat_map(|each| u32::from(each).to_le_bytes()));
    bytes.resize(bytes.len().next_multiple_of(16), 0);
    STRING_TAG
}

/// The words of a symbol whose name is at this address.
pub fn symbol_words(name: &str, string: usize) -> [i64; 2] {
    [string as i64 + STRING_TAG, layout::text_hash(name) * 2]
}

fn append_bignum(bytes: &mut Vec<u8>, value: &BigInt) -> i64 {
    let (sign, limbs) = value.to_u64_digits();
    let kind = if sign == Sign::Minus { layout::NEGATIVE_HEADER } else { layout::POSITIVE_HEADER };
    bytes.extend(((limbs.len() as i64) << PAYLOAD_SHIFT | kind).to_le_bytes());
    bytes.extend(limbs.iter().flat_map(|limb| limb.to_le_bytes()));
    bytes.resize(bytes.len().next_multiple_of(16), 0);
    BIGNUM_TAG
}
