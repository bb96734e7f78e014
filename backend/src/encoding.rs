//! Objects as bytes, so that they can be compiled ahead of time and embedded in a tool.

use std::hash::Hasher;

use crate::object::{
    Address, Export, Item, ItemId, ItemKind, Object, Relocation, RelocationKind, Site, SitePosition,
};
use crate::{Error, Target};

impl Object {
    pub fn to_bytes(&self) -> Vec<u8> {
        to_bytes(self)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Object, Error> {
        from_bytes(bytes)
    }
}

/// The encoding, followed by its checksum: damaged code must never run.
pub fn to_bytes(value: &impl Encode) -> Vec<u8> {
    let mut bytes = Vec::new();
    value.encode(&mut bytes);
    bytes.extend(checksum(&bytes));
    bytes
}

pub fn from_bytes<T: Encode>(bytes: &[u8]) -> Result<T, Error> {
    let intact = bytes.split_last_chunk().filter(|(content, sum)| checksum(content) == **sum);
    intact.and_then(|(mut content, _)| T::decode(&mut content)).ok_or(Error::Damaged)
}

fn checksum(bytes: &[u8]) -> [u8; 8] {
    let mut hasher = rustc_hash::FxHasher::default();
    hasher.write(env!("CARGO_PKG_VERSION").as_bytes());
    hasher.write(bytes);
    hasher.finish().to_le_bytes()
}

pub trait Encode: Sized {
    fn encode(&self, out: &mut Vec<u8>);
    fn decode(input: &mut &[u8]) -> Option<Self>;

    fn encode_all(values: &[Self], out: &mut Vec<u8>) {
        values.iter().for_each(|value| value.encode(out));
    }

    fn decode_all(count: usize, input: &mut &[u8]) -> Option<Vec<Self>> {
        let mut values = Vec::with_capacity(count.min(input.len()));
        for _ in 0..count {
            values.push(Self::decode(input)?);
        }
        Some(values)
    }
}

impl Encode for u8 {
    fn encode(&self, out: &mut Vec<u8>) {
        out.push(*self);
    }

    fn decode(input: &mut &[u8]) -> Option<u8> {
        input.split_off_first().copied()
    }

    fn decode_all(count: usize, input: &mut &[u8]) -> Option<Vec<u8>> {
        input.split_off(..count).map(<[u8]>::to_vec)
    }
}

macro_rules! encode_integers {
    ($($integer:ty),*) => {$(
        impl Encode for $integer {
            fn encode(&self, out: &mut Vec<u8>) {
                out.extend(self.to_le_bytes());
            }

            fn decode(input: &mut &[u8]) -> Option<Self> {
                Some(Self::from_le_bytes(input.split_off(..size_of::<Self>())?.try_into().ok()?))
            }
        }
    )*};
}

encode_integers!(u32, i32);

impl<T: Encode> Encode for Vec<T> {
    fn encode(&self, out: &mut Vec<u8>) {
        (self.len() as u32).encode(out);
        T::encode_all(self, out);
    }

    fn decode(input: &mut &[u8]) -> Option<Vec<T>> {
        T::decode_all(u32::decode(input)? as usize, input)
    }
}

impl<T: Encode> Encode for Option<T> {
    fn encode(&self, out: &mut Vec<u8>) {
        out.push(self.is_some().into());
        T::encode_all(self.as_slice(), out);
    }

    fn decode(input: &mut &[u8]) -> Option<Option<T>> {
        if u8::decode(input)? == 0 { Some(None) } else { T::decode(input).map(Some) }
    }
}

impl Encode for String {
    fn encode(&self, out: &mut Vec<u8>) {
        self.as_bytes().to_vec().encode(out);
    }

    fn decode(input: &mut &[u8]) -> Option<String> {
        String::from_utf8(Vec::decode(input)?).ok()
    }
}

impl Encode for SitePosition {
    fn encode(&self, out: &mut Vec<u8>) {
        match self {
            SitePosition::Unknown => out.push(0),
            SitePosition::Held => out.push(1),
            SitePosition::At(address) => {
                out.push(2);
                address.encode(out);
            }
        }
    }

    fn decode(input: &mut &[u8]) -> Option<SitePosition> {
        match u8::decode(input)? {
            0 => Some(SitePosition::Unknown),
            1 => Some(SitePosition::Held),
            _ => Address::decode(input).map(SitePosition::At),
        }
    }
}

/// For a structure, lists its fields; for an enumeration, its variants in their order.
macro_rules! encode {
    (struct $name:ident: $($field:tt)*) => {
        impl $crate::encoding::Encode for $name {
            fn encode(&self, out: &mut Vec<u8>) {
                $($crate::encoding::Encode::encode(&self.$field, out);)*
            }

            fn decode(input: &mut &[u8]) -> Option<$name> {
                Some($name { $($field: $crate::encoding::Encode::decode(input)?),* })
            }
        }
    };
    (enum $name:ident: $($variant:ident)*) => {
        impl Encode for $name {
            fn encode(&self, out: &mut Vec<u8>) {
                out.push(*self as u8);
            }

            fn decode(input: &mut &[u8]) -> Option<$name> {
                [$($name::$variant),*].get(usize::from(u8::decode(input)?)).copied()
            }
        }
    };
}

pub(crate) use encode;

encode!(enum Target: X86_64 Aarch64);
encode!(enum ItemKind: Code Constants Variables Import Symbol);
encode!(enum RelocationKind: Absolute Relative Branch Page PageOffset);
encode!(struct ItemId: 0);
encode!(struct Address: item offset);
encode!(struct Relocation: at kind target);
encode!(struct Site: return_offset position roots);
encode!(struct Item: kind name bytes relocations sites closure_words);
encode!(struct Export: name address rest_after);
encode!(struct Object: target items exports goal initializer);
