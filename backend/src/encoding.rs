//! A compact encoding that is read in place: decoding borrows from the bytes and allocates nothing,
//! so a tool pays only for the parts of its run-time system that a program reaches.

use std::hash::Hasher;
use std::marker::PhantomData;

use crate::Error;

/// The bytes followed by their checksum: damaged code must never run.
pub fn seal(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(checksum(&bytes));
    bytes
}

pub fn unseal(bytes: &[u8]) -> Result<&[u8], Error> {
    let intact = bytes.split_last_chunk().filter(|(content, sum)| checksum(content) == **sum);
    intact.map(|(content, _)| content).ok_or(Error::Damaged)
}

fn checksum(bytes: &[u8]) -> [u8; 8] {
    let mut hasher = rustc_hash::FxHasher::default();
    hasher.write(env!("CARGO_PKG_VERSION").as_bytes());
    hasher.write(bytes);
    hasher.finish().to_le_bytes()
}

pub trait Encode<'a>: Sized {
    fn encode(&self, out: &mut Vec<u8>);

    /// Takes its bytes from the front of the input, which `encode` must have written.
    fn decode(input: &mut &'a [u8]) -> Self;

    fn encoded(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.encode(&mut bytes);
        bytes
    }
}

fn take<'a>(input: &mut &'a [u8], count: usize) -> &'a [u8] {
    let taken;
    (taken, *input) = input.split_at(count);
    taken
}

macro_rules! encode_integers {
    ($($integer:ty),*) => {$(
        impl Encode<'_> for $integer {
            fn encode(&self, out: &mut Vec<u8>) {
                out.extend(self.to_le_bytes());
            }

            fn decode(input: &mut &[u8]) -> Self {
                let mut bytes = [0; size_of::<Self>()];
                bytes.copy_from_slice(take(input, size_of::<Self>()));
                Self::from_le_bytes(bytes)
            }
        }
    )*};
}

encode_integers!(u8, u32, i32);

impl Encode<'_> for bool {
    fn encode(&self, out: &mut Vec<u8>) {
        out.push((*self).into());
    }

    fn decode(input: &mut &[u8]) -> bool {
        u8::decode(input) != 0
    }
}

impl<'a> Encode<'a> for &'a [u8] {
    fn encode(&self, out: &mut Vec<u8>) {
        (self.len() as u32).encode(out);
        out.extend(*self);
    }

    fn decode(input: &mut &'a [u8]) -> &'a [u8] {
        let count = u32::decode(input);
        take(input, count as usize)
    }
}

impl<'a> Encode<'a> for &'a str {
    fn encode(&self, out: &mut Vec<u8>) {
        self.as_bytes().encode(out);
    }

    fn decode(input: &mut &'a [u8]) -> &'a str {
        str::from_utf8(Encode::decode(input)).expect("it was encoded from a string")
    }
}

impl<'a, T: Encode<'a>> Encode<'a> for Option<T> {
    fn encode(&self, out: &mut Vec<u8>) {
        self.is_some().encode(out);
        self.iter().for_each(|value| value.encode(out));
    }

    fn decode(input: &mut &'a [u8]) -> Option<T> {
        bool::decode(input).then(|| T::decode(input))
    }
}

/// Values that are encoded one after another, and decoded as they are iterated over.
#[derive(Clone, Copy)]
pub struct Packed<'a, T>(&'a [u8], PhantomData<T>);

impl<'a, T> Packed<'a, T> {
    pub fn new(bytes: &'a [u8]) -> Packed<'a, T> {
        Packed(bytes, PhantomData)
    }
}

impl<'a, T: Encode<'a>> Packed<'a, T> {
    pub fn iter(&self) -> impl Iterator<Item = T> + use<'a, T> {
        let mut input = self.0;
        std::iter::from_fn(move || (!input.is_empty()).then(|| T::decode(&mut input)))
    }
}

impl<'a, T> Encode<'a> for Packed<'a, T> {
    fn encode(&self, out: &mut Vec<u8>) {
        self.0.encode(out);
    }

    fn decode(input: &mut &'a [u8]) -> Packed<'a, T> {
        Packed::new(Encode::decode(input))
    }
}

/// For a structure, lists its fields; for an enumeration, its variants in their order.
macro_rules! encode {
    (struct $name:ty: $($field:tt)*) => {
        impl<'a> $crate::encoding::Encode<'a> for $name {
            fn encode(&self, out: &mut Vec<u8>) {
                $($crate::encoding::Encode::encode(&self.$field, out);)*
            }

            fn decode(input: &mut &'a [u8]) -> Self {
                Self { $($field: $crate::encoding::Encode::decode(input)),* }
            }
        }
    };
    (enum $name:ident: $($variant:ident)*) => {
        impl $crate::encoding::Encode<'_> for $name {
            fn encode(&self, out: &mut Vec<u8>) {
                out.push(*self as u8);
            }

            fn decode(input: &mut &[u8]) -> $name {
                [$($name::$variant),*][usize::from(<u8 as $crate::encoding::Encode>::decode(input))]
            }
        }
    };
}

pub(crate) use encode;
