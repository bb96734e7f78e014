//! The arguments of a call, laid out as constants in memory that the caller owns.

use scheme::Datum;

use crate::Image;
use crate::layout::{
    FALSE, REQUEST_ARGUMENTS, REQUEST_CONSTANTS, REQUEST_END, REQUEST_POSITION, REQUEST_STRESS,
    REQUEST_SYMBOLS, TRUE,
};
use crate::object::{Address, ItemKind};
use crate::statics::{Constant, Statics, append_string, symbol_words};

#[derive(Clone, Copy, Default)]
#[repr(C, align(16))]
struct Aligned([u8; 16]);

pub struct Request {
    pub header: [i64; REQUEST_POSITION as usize + 1],
    /// The constants, and then the symbols that the image lacks.
    _memory: Vec<Aligned>,
}

impl Request {
    /// `base` is where the image has been loaded.
    pub fn new(arguments: &[Datum], image: &Image, base: usize, stress: bool) -> Request {
        let mut statics = Statics::default();
        let list = statics.datum(&Datum::list(arguments.iter().cloned()));
        let (mut bytes, mut offsets, mut fresh) = (Vec::new(), Vec::new(), Vec::new());
        for (index, item) in statics.items.iter().enumerate() {
            offsets.push(bytes.len());
            bytes.extend(&item.bytes);
            if item.kind == ItemKind::Symbol && !image.symbols.contains_key(&item.name) {
                append_string(&mut bytes, &item.name);
                fresh.push(index);
            }
        }
        let mut memory = vec![Aligned::default(); bytes.len() / size_of::<Aligned>() + fresh.len()];
        let start = memory.as_mut_ptr().expose_provenance();
        let symbols = start + bytes.len();

        let known =
            |index: usize| image.symbols.get(&statics.items[index].name).map(|at| base + at);
        let is_symbol = |index: usize| statics.items[index].kind == ItemKind::Symbol;
        let address =
            |index| known(index).filter(|_| is_symbol(index)).unwrap_or(start + offsets[index]);
        let mut addresses: Vec<usize> = (0..offsets.len()).map(address).collect();
        for index in fresh {
            let words = symbol_words(&statics.items[index].name, addresses[index]);
            addresses[index] = start + bytes.len();
            bytes.extend(words.map(i64::to_le_bytes).as_flattened());
        }
        let resolve = |to: Address| addresses[to.item.0 as usize] as i64 + i64::from(to.offset);
        for (item, offset) in statics.items.iter().zip(&offsets) {
            for relocation in item.item().relocations.iter() {
                let at = offset + relocation.at as usize;
                bytes[at..at + 8].copy_from_slice(&resolve(relocation.target).to_le_bytes());
            }
        }
        memory.iter_mut().zip(bytes.as_chunks().0).for_each(|(place, chunk)| place.0 = *chunk);

        let mut header = [FALSE; _];
        header[REQUEST_ARGUMENTS as usize] = match list {
            Constant::Word(word) => word,
            Constant::Address(address) => resolve(address),
        };
        header[REQUEST_CONSTANTS as usize] = start as i64;
        header[REQUEST_SYMBOLS as usize] = symbols as i64;
        header[REQUEST_END as usize] = (start + bytes.len()) as i64;
        header[REQUEST_STRESS as usize] = if stress { TRUE } else { FALSE };
        Request { header, _memory: memory }
    }
}
