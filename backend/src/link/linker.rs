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
use crate::object::{Address, Contents, Item, ItemKind, RelocationKind, Site};
use crate::statics::{append_string, symbol_words};
use crate::{Error, Target};

/// AArch64's calls reach this far.
const MOST_CODE_BYTES: usize = 128 << 20;
const MOST_IMAGE_BYTES: usize = 1 << 30;

const CODE_ALIGNMENT: usize = 32;

/// An item among those of all the objects.
type Index = u32;

const UNREACHED: Index = Index::MAX;

struct Linker<'a> {
    /// Each object, after the index of its first item.
    objects: Vec<(Index, Contents<'a>)>,
    /// For each item: what it stands for, and where it is.
    meanings: Vec<Index>,
    offsets: Vec<u32>,
    exports: FxHashMap<&'a str, Index>,
}

/// An item that goes into the image.
struct Kept<'a> {
    index: Index,
    /// The index of the first item of its object.
    first: Index,
    item: Item<'a>,
}

pub fn link(contents: Vec<Contents>, target: Target) -> Result<Image, Error> {
    let names = |index| ["goal", "initializer"].map(|role| closure_name(role, index));
    let roles: Vec<_> = (0..contents.len()).map(names).collect();
    let (mut objects, mut exports, mut count) = (Vec::new(), FxHashMap::default(), 0);
    for (object, [goal, initializer]) in contents.into_iter().zip(&roles) {
        let named = object.exports.iter().map(|export| (export.name, Some(export.item)));
        for (name, item) in named.chain([(&**goal, object.goal), (initializer, object.initializer)])
        {
            exports.extend(item.map(|item| (name, count + item.0)));
        }
        let first = count;
        count += object.item_count() as Index;
        objects.push((first, object));
    }
    let (meanings, offsets) = (vec![UNREACHED; count as usize], vec![0; count as usize]);
    Linker { objects, meanings, offsets, exports }.link(target)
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

        let of_kind = |kind| kept.iter().filter(move |kept| kept.item.kind == kind);
        self.place_code(of_kind(ItemKind::Code), &mut image);
        let sites =
            || kept.iter().flat_map(|kept| kept.item.sites.iter().map(move |site| (kept, site)));
        let table = FrameTable::reserve(sites().map(|(_, site)| site.roots), &mut image.code);
        let [variables, constants] = [ItemKind::Variables, ItemKind::Constants]
            .map(|kind| self.place_data(of_kind(kind), &mut image));
        let symbols = self.place_symbols(of_kind(ItemKind::Symbol).collect(), &mut image);
        let end = image.data_end();
        image.workspace = (end + LONGEST_POSITION * 4 + 16).next_multiple_of(4096);
        self.place(self.exports[WORKSPACE], image.workspace);
        if image.code.len() > MOST_CODE_BYTES || image.workspace > MOST_IMAGE_BYTES {
            return Err(Error::TooLarge);
        }

        kept.iter().for_each(|kept| self.relocate(kept, &mut image));
        let rows = sites().map(|(kept, site)| self.row(kept, &site));
        let (frame_index, frame_table) = table.fill(rows, &mut image.code);
        image.entries = roots.iter().map(|&name| (name, self.offset(self.exports[name]))).collect();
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
    fn reach(&mut self, roots: &[&'a str]) -> Result<Vec<Kept<'a>>, Error> {
        let mut pending =
            roots.iter().map(|name| self.export(name)).collect::<Result<Vec<_>, _>>()?;
        let (mut kept, mut symbols) = (Vec::new(), FxHashMap::default());
        while let Some(index) = pending.pop() {
            if self.meanings[index as usize] != UNREACHED {
                continue;
            }
            let (first, object) = &self.objects[self.objects.partition_point(|o| o.0 <= index) - 1];
            let (first, item) = (*first, object.item((index - first) as usize));
            let meaning = match item.kind {
                ItemKind::Import => self.export(item.name)?,
                ItemKind::Symbol => *symbols.entry(item.name).or_insert(index),
                _ => index,
            };
            self.meanings[index as usize] = meaning;
            let positions = item.sites.iter().filter_map(|site| site.position);
            let targets =
                item.relocations.iter().map(|relocation| relocation.target).chain(positions);
            pending.extend(targets.map(|target| first + target.item.0).chain([meaning]));
            kept.extend((meaning == index).then_some(Kept { index, first, item }));
        }
        kept.sort_unstable_by_key(|kept| kept.index);
        Ok(kept)
    }

    fn export(&self, name: &str) -> Result<Index, Error> {
        let missing = || Error::Internal(format!("nothing defines {name}"));
        self.exports.get(name).copied().ok_or_else(missing)
    }

    fn place(&mut self, index: Index, offset: usize) {
        self.offsets[index as usize] = offset as u32;
    }

    fn offset(&self, index: Index) -> usize {
        self.offsets[index as usize] as usize
    }

    fn place_code<'k>(
        &mut self,
        items: impl Iterator<Item = &'k Kept<'k>> + Clone,
        image: &mut Image,
    ) {
        // Room for the frame table too, so that the code is not copied as it grows.
        image.code.reserve(items.clone().map(|kept| kept.item.bytes.len() * 2).sum());
        for Kept { index, item, .. } in items {
            let start = (image.code.len() + size_of::<u32>()).next_multiple_of(CODE_ALIGNMENT);
            image.code.resize(start - size_of::<u32>(), 0);
            image.code.extend(item.closure_words.to_le_bytes());
            image.code.extend(item.bytes);
            image.functions.push((item.name.to_owned(), start, item.bytes.len()));
            self.place(*index, start);
        }
    }

    /// Returns where the first is.
    fn place_data<'k>(
        &mut self,
        items: impl Iterator<Item = &'k Kept<'k>>,
        image: &mut Image,
    ) -> usize {
        let start = image.data_end();
        for kept in items {
            self.place(kept.index, image.data_end());
            image.data.extend(kept.item.bytes);
        }
        start
    }

    /// Places their names, and then the symbols in a row. Returns where that begins.
    fn place_symbols(&mut self, symbols: Vec<&Kept>, image: &mut Image) -> usize {
        let mut names = Vec::new();
        for kept in &symbols {
            names.push(image.data_end());
            append_string(&mut image.data, kept.item.name);
        }
        let start = image.data_end();
        for (Kept { index, item, .. }, string) in symbols.into_iter().zip(names) {
            self.place(*index, image.data_end());
            image.symbols.insert(item.name.to_owned(), image.data_end());
            image.pointers.push(image.data.len() as u32);
            image.data.extend(symbol_words(item.name, string).map(i64::to_le_bytes).as_flattened());
        }
        start
    }

    /// Where an address leads that is written in this item.
    fn resolve(&self, from: &Kept, address: Address) -> usize {
        let meaning = self.meanings[(from.first + address.item.0) as usize];
        self.offset(meaning).wrapping_add_signed(address.offset as isize)
    }

    fn relocate(&self, kept: &Kept, image: &mut Image) {
        for relocation in kept.item.relocations.iter() {
            let place = self.offset(kept.index) + relocation.at as usize;
            let target = self.resolve(kept, relocation.target);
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

    /// A site's return address and position.
    fn row(&self, kept: &Kept, site: &Site) -> [usize; 2] {
        let otherwise = if site.holds_position { HELD_POSITION } else { NO_POSITION };
        let position =
            site.position.map_or(otherwise as usize, |address| self.resolve(kept, address));
        [self.offset(kept.index) + site.return_offset as usize, position]
    }
}
