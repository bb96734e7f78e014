//! The table in which `runtime/frames.scm` looks up a return address. All numbers have 32 bits.
//!
//! A row has a return address, a position and the place of a list of roots, which starts with its
//! length. The rows are sorted, and an index gives the first for each short stretch of code.

use rustc_hash::FxHashMap;

use crate::layout::FRAME_INDEX_SHIFT;
use crate::object::Item;

const ROW_NUMBERS: usize = 3;

pub struct FrameTable<'a> {
    stretches: usize,
    index: usize,
    rows: usize,
    lists: FxHashMap<&'a [u32], usize>,
}

impl<'a> FrameTable<'a> {
    /// Appends the lists of roots to the code, with room for the rest. That must wait until the
    /// positions have addresses, which follow from the size of the code.
    pub fn reserve(items: impl Iterator<Item = &'a Item>, code: &mut Vec<u8>) -> FrameTable<'a> {
        let stretches = (code.len() >> FRAME_INDEX_SHIFT) + 1;
        code.resize(code.len().next_multiple_of(16), 0);
        let (mut lists, mut count) = (FxHashMap::default(), 0);
        for site in items.flat_map(|item| &item.sites) {
            count += 1;
            lists.entry(&site.roots[..]).or_insert_with(|| {
                let start = code.len();
                code.extend((site.roots.len() as u32).to_le_bytes());
                code.extend(site.roots.iter().flat_map(|root| root.to_le_bytes()));
                start
            });
        }
        let index = code.len().next_multiple_of(16);
        let rows = (index + stretches * 4).next_multiple_of(16);
        code.resize((rows + (count * ROW_NUMBERS + 1) * 4).next_multiple_of(16), 0);
        FrameTable { stretches, index, rows, lists }
    }

    /// Takes each site's return address, position and roots. Returns the places of index and rows.
    pub fn fill(self, sites: Vec<(usize, usize, &[u32])>, code: &mut [u8]) -> (usize, usize) {
        let mut write = |start: usize, numbers: &mut dyn Iterator<Item = usize>| {
            for (place, number) in code[start..].chunks_exact_mut(4).zip(numbers) {
                place.copy_from_slice(&(number as u32).to_le_bytes());
            }
        };
        let first_row =
            |stretch| sites.partition_point(|site| site.0 >> FRAME_INDEX_SHIFT < stretch);
        write(self.index, &mut (0..self.stretches).map(|stretch| first_row(stretch) * ROW_NUMBERS));
        let rows = sites
            .iter()
            .flat_map(|&(address, position, roots)| [address, position, self.lists[roots]]);
        write(self.rows, &mut rows.chain([usize::MAX]));
        (self.index, self.rows)
    }
}
