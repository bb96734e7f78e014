//! The table in which `runtime/frames.scm` looks up a return address. All numbers have 32 bits.
//!
//! A row has a return address, a position and the place of a list of roots, which starts with its
//! length. The rows are sorted, and an index gives the first for each short stretch of code.

use rustc_hash::FxHashMap;

use crate::layout::FRAME_INDEX_SHIFT;

const ROW_NUMBERS: usize = 3;

pub struct FrameTable {
    stretches: usize,
    index: usize,
    rows: usize,
    /// For each site, the place of its list of roots.
    lists: Vec<usize>,
}

impl FrameTable {
    /// Appends each site's roots to the code, with room for the rest. That must wait until the
    /// positions have addresses, which follow from the size of the code.
    pub fn reserve<'a>(sites: impl Iterator<Item = &'a [u8]>, code: &mut Vec<u8>) -> FrameTable {
        let stretches = (code.len() >> FRAME_INDEX_SHIFT) + 1;
        code.resize(code.len().next_multiple_of(16), 0);
        let mut places = FxHashMap::default();
        let list = |roots: &'a [u8]| {
            *places.entry(roots).or_insert_with(|| {
                let start = code.len();
                code.extend((roots.len() as u32 / 4).to_le_bytes());
                code.extend(roots);
                start
            })
        };
        let lists: Vec<usize> = sites.map(list).collect();
        let index = code.len().next_multiple_of(16);
        let rows = (index + stretches * 4).next_multiple_of(16);
        code.resize((rows + (lists.len() * ROW_NUMBERS + 1) * 4).next_multiple_of(16), 0);
        FrameTable { stretches, index, rows, lists }
    }

    /// Takes each site's return address and position. Returns the places of the index and the rows.
    pub fn fill(self, sites: impl Iterator<Item = [usize; 2]>, code: &mut [u8]) -> (usize, usize) {
        let mut write = |start: usize, index: usize, number: usize| {
            code[start + index * 4..][..4].copy_from_slice(&(number as u32).to_le_bytes());
        };
        let (mut stretch, end) = (0, self.lists.len() * ROW_NUMBERS);
        for (([address, position], &roots), row) in
            sites.zip(&self.lists).zip((0..).step_by(ROW_NUMBERS))
        {
            while stretch <= address >> FRAME_INDEX_SHIFT {
                write(self.index, stretch, row);
                stretch += 1;
            }
            (row..)
                .zip([address, position, roots])
                .for_each(|(at, number)| write(self.rows, at, number));
        }
        (stretch..self.stretches).for_each(|stretch| write(self.index, stretch, end));
        write(self.rows, end, usize::MAX);
        (self.index, self.rows)
    }
}
