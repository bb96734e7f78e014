//! Finds the items that are reached, places them and fills in their references.

use rustc_hash::FxHashMap;

use super::frame_table::FrameTable;
use super::stubs::START_STUB;
use super::{Image, LONGEST_POSITION, closure_name};
use crate::ir::Convention;
use crate::layout::{
    HELD_POSITION, MANIFEST_CODE, MANIFEST_CONSTANTS, MANIFEST_END, MANIFEST_FRAME_INDEX,
    MANIFEST_FRAME_TABLE, MANIFEST_SYMBOLS, MANIFEST_VARIABLES, NO_POSITION,
};
use crate::machine::{MANIFEST, Support, WORKSPACE};
use crate::object::{Address, Item, ItemKind, Object, RelocationKind, SitePosition};
use crate::statics::{append_string, symbol_words};
use crate::{Error, Target};

/// AArch64's calls reach this far.
const MOST_CODE_BYTES: usize = 128 << 20;
const MOST_IMAGE_BYTES: usize = 1 << 30;

const CODE_ALIGNMENT: usize = 32;

/// An item among those of all the objects.
type Index = usize;

struct Linker<'a> {
    items: Vec<&'a Item>,
    /// For each item: the index of its object's first, what it stands for, and where it is.
    firsts: Vec<Index>,
    meanings: Vec<Option<Index>>,
    offsets: Vec<usize>,
    exports: FxHashMap<&'a str, Index>,
    symbols: FxHashMap<&'a str, Index>,
}

pub fn link(objects: &[&Object], target: Target) -> Result<Image, Error> {
    let workspace = Item::new(ItemKind::Variables, WORKSPACE);
    let roles: Vec<_> = (0..objects.len())
        .map(|index| ["goal", "initializer"].map(|role| closure_name(role, index)))
        .collect();
    let (mut items, mut firsts) = (vec![&workspace], vec![0]);
    let mut exports = FxHashMap::from_iter([(WORKSPACE, 0)]);
    for (object, names) in objects.iter().zip(&roles) {
        let first = items.len();
        let named = object.exports.iter().map(|export| (&export.name, Some(export.address)));
        for (name, address) in named.chain(names.iter().zip([object.goal, object.initializer])) {
            exports.extend(address.map(|address| (name.as_str(), first + address.item.0 as usize)));
        }
        items.extend(&object.items);
        firsts.resize(items.len(), first);
    }
    let (meanings, offsets) = (vec![None; items.len()], vec![0; items.len()]);
    Linker { items, firsts, meanings, offsets, exports, symbols: FxHashMap::default() }.link(target)
}

impl<'a> Linker<'a> {
    fn link(mut self, target: Target) -> Result<Image, Error> {
        let from_host = Support::ALL.iter().filter(|each| each.convention() == Convention::Host);
        let roots: Vec<&str> =
            from_host.map(|each| each.name()).chain([START_STUB, MANIFEST]).collect();
        let kept = self.reach(&roots)?;
        let (code, data, pointers, functions, entries, symbols) = Default::default();
        let mut image = Image {
            target,
            code,
            data,
            pointers,
            manifest: 0,
            workspace: 0,
            functions,
            entries,
            symbols,
        };

        let code = self.of_kind(&kept, ItemKind::Code);
        self.place_code(&code, &mut image);
        let table =
            FrameTable::reserve(code.iter().map(|&index| self.items[index]), &mut image.code);
        let [variables, constants] = [ItemKind::Variables, ItemKind::Constants]
            .map(|kind| self.place_data(&self.of_kind(&kept, kind), &mut image));
        let symbols = self.place_symbols(&self.of_kind(&kept, ItemKind::Symbol), &mut image);
        let end = image.data_offset() + image.data.len();
        image.workspace = (end + LONGEST_POSITION * 4 + 16).next_multiple_of(4096);
        self.offsets[self.exports[WORKSPACE]] = image.workspace;
        if image.code.len() > MOST_CODE_BYTES || image.workspace > MOST_IMAGE_BYTES {
            return Err(Error::TooLarge);
        }

        kept.iter().for_each(|&index| self.relocate(index, &mut image));
        let (frame_index, frame_table) = table.fill(self.sites(&code), &mut image.code);
        image.entries =
            roots.iter().map(|&name| (name, self.offsets[self.exports[name]])).collect();
        image.manifest = image.entries[MANIFEST];
        for (field, offset) in [
            (MANIFEST_CODE, 0),
            (MANIFEST_FRAME_INDEX, frame_index),
            (MANIFEST_FRAME_TABLE, frame_table),
            (MANIFEST_VARIABLES, variables),
            (MANIFEST_CONSTANTS, constants),
            (MANIFEST_SYMBOLS, symbols),
            (MANIFEST_END, end),
        ] {
            image.set_manifest(field, offset);
        }
        Ok(image)
    }

    /// The items that the roots lead to, in order.
    fn reach(&mut self, roots: &[&'a str]) -> Result<Vec<Index>, Error> {
        let mut pending =
            roots.iter().map(|name| self.export(name)).collect::<Result<Vec<_>, _>>()?;
        while let Some(index) = pending.pop() {
            if self.meanings[index].is_some() {
                continue;
            }
            let item = self.items[index];
            let meaning = match item.kind {
                ItemKind::Import => self.export(&item.name)?,
                ItemKind::Symbol => *self.symbols.entry(&item.name).or_insert(index),
                _ => index,
            };
            self.meanings[index] = Some(meaning);
            let positions = item.sites.iter().filter_map(|site| match site.position {
                SitePosition::At(address) => Some(address),
                _ => None,
            });
            let targets =
                item.relocations.iter().map(|relocation| relocation.target).chain(positions);
            pending.extend(targets.map(|target| self.firsts[index] + target.item.0 as usize));
            pending.push(meaning);
        }
        Ok((0..self.items.len()).filter(|&index| self.meanings[index] == Some(index)).collect())
    }

    fn export(&self, name: &str) -> Result<Index, Error> {
        let missing = || Error::Internal(format!("nothing defines {name}"));
        self.exports.get(name).copied().ok_or_else(missing)
    }

    fn of_kind(&self, kept: &[Index], kind: ItemKind) -> Vec<Index> {
        kept.iter().copied().filter(|&index| self.items[index].kind == kind).collect()
    }

    fn place_code(&mut self, indices: &[Index], image: &mut Image) {
        for &index in indices {
            let item = self.items[index];
            let start = (image.code.len() + size_of::<u32>()).next_multiple_of(CODE_ALIGNMENT);
            image.code.resize(start - size_of::<u32>(), 0);
            image.code.extend(item.closure_words.to_le_bytes());
            image.code.extend(&item.bytes);
            image.functions.push((item.name.clone(), start, item.bytes.len()));
            self.offsets[index] = start;
        }
    }

    /// Returns where the first is.
    fn place_data(&mut self, indices: &[Index], image: &mut Image) -> usize {
        let start = image.data_offset() + image.data.len();
        for &index in indices {
            self.offsets[index] = image.data_offset() + image.data.len();
            image.data.extend(&self.items[index].bytes);
        }
        start
    }

    /// Places their names, and then the symbols in a row. Returns where that begins.
    fn place_symbols(&mut self, indices: &[Index], image: &mut Image) -> usize {
        let mut names = Vec::new();
        for &index in indices {
            names.push(image.data_offset() + image.data.len());
            append_string(&mut image.data, &self.items[index].name);
        }
        let start = image.data_offset() + image.data.len();
        for (&index, string) in indices.iter().zip(names) {
            let name = &self.items[index].name;
            self.offsets[index] = image.data_offset() + image.data.len();
            image.pointers.push(image.data.len() as u32);
            image.data.extend(symbol_words(name, string).map(i64::to_le_bytes).as_flattened());
            image.symbols.insert(name.clone(), self.offsets[index]);
        }
        start
    }

    /// Where an address leads that is written in the item at `from`.
    fn resolve(&self, from: Index, address: Address) -> usize {
        let meaning = self.meanings[self.firsts[from] + address.item.0 as usize];
        self.offsets[meaning.expect("it was reached")].wrapping_add_signed(address.offset as isize)
    }

    fn relocate(&self, index: Index, image: &mut Image) {
        for relocation in &self.items[index].relocations {
            let place = self.offsets[index] + relocation.at as usize;
            let target = self.resolve(index, relocation.target);
            let distance = target.wrapping_sub(place) as u32;
            let bits = match relocation.kind {
                RelocationKind::Absolute => {
                    image.set_pointer(place, target);
                    continue;
                }
                RelocationKind::Relative => distance,
                RelocationKind::Branch => distance >> 2 & 0x03ff_ffff,
                RelocationKind::Page => {
                    let pages = (target >> 12).wrapping_sub(place >> 12) as u32;
                    (pages & 3) << 29 | (pages >> 2 & 0x7_ffff) << 5
                }
                RelocationKind::PageOffset => (target as u32 & 0xfff) << 10,
            };
            let word = image.code[place..].first_chunk_mut().expect("it lies in the code");
            *word = (u32::from_le_bytes(*word) | bits).to_le_bytes();
        }
    }

    /// Each site's return address, position and roots, in the order of the code.
    fn sites(&self, code: &[Index]) -> Vec<(usize, usize, &'a [u32])> {
        let mut sites = Vec::new();
        for &index in code {
            for site in &self.items[index].sites {
                let position = match site.position {
                    SitePosition::Unknown => NO_POSITION as usize,
                    SitePosition::Held => HELD_POSITION as usize,
                    SitePosition::At(address) => self.resolve(index, address),
                };
                sites.push((
                    self.offsets[index] + site.return_offset as usize,
                    position,
                    &site.roots[..],
                ));
            }
        }
        sites
    }
}
