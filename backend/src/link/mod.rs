//! Joins objects into one image, keeping only what is reached.
//!
//! ```text
//! code, frame table | gap | variables, constants, symbols | gap | workspace
//! ```
//!
//! Code refers to everything relative to itself, so only pointers in the data depend on where the
//! image is loaded.

mod elf;
mod frame_table;
mod linker;
mod stubs;

use rustc_hash::FxHashMap;
use scheme::Datum;

use crate::encoding::Encode;
use crate::layout::{self, CLOSURE_TAG, MANIFEST_END, MANIFEST_POSITION};
use crate::machine::{CELL_DESCRIPTOR, MANIFEST, WORKSPACE};
use crate::object::{Contents, Export, Interface, ItemKind, Object};
use crate::statics::{Constant, Statics, append_string};
use crate::{Error, Runtime, Target};

/// The largest size of a page. Code and data are this far apart, so they never share one.
pub const PAGE_BYTES: usize = 64 << 10;

/// The room before the workspace holds a default position of this many characters.
const LONGEST_POSITION: usize = 4096;

pub enum Argument<'a> {
    Datum(Datum),
    /// The goal of another program, as a procedure.
    Goal(&'a Object),
}

/// A whole program, ready to be written as an executable or run in memory. Offsets count from the
/// start of the code.
pub struct Image {
    pub(crate) target: Target,
    pub(crate) code: Vec<u8>,
    data: Vec<u8>,
    /// The words of the data that hold offsets, by their place in the data.
    pointers: Vec<u32>,
    manifest: usize,
    pub(crate) workspace: usize,
    /// Each function's name, offset and size.
    functions: Vec<(String, usize, usize)>,
    pub(crate) entries: FxHashMap<&'static str, usize>,
    pub(crate) symbols: FxHashMap<String, usize>,
}

impl Image {
    /// Links a process that evaluates the value definitions of every object, and then calls the
    /// goal of `main` with the arguments.
    pub fn link(runtime: &Runtime, main: &Object, arguments: &[Argument]) -> Result<Image, Error> {
        let mut objects = vec![&runtime.system, &runtime.library, main];
        let mut statics = Statics::default();
        let goal = closure_of(&mut statics, "goal", 2);
        let mut values = Vec::new();
        for argument in arguments {
            values.push(match argument {
                Argument::Datum(datum) => statics.datum(datum),
                Argument::Goal(object) => {
                    objects.push(object);
                    closure_of(&mut statics, "goal", objects.len() - 1)
                }
            });
        }
        let target = runtime.target();
        let contents: Vec<Contents> = objects.iter().map(|object| object.contents()).collect();
        if let Some(other) = contents.iter().find(|object| object.target != target) {
            return Err(Error::WrongTarget { found: other.target, wanted: target });
        }
        let initialized = (0..objects.len()).filter(|&index| contents[index].initializer.is_some());
        let initializers: Vec<_> =
            initialized.map(|i| closure_of(&mut statics, "initializer", i)).collect();

        let mut manifest = vec![goal, statics.list(&values), statics.list(&initializers)];
        manifest.resize(MANIFEST_END as usize + 1, Constant::Word(layout::FALSE));
        let own = linker_object(statics, &manifest, target);
        linker::link(contents.into_iter().chain([own.contents()]).collect(), target)
    }

    /// Names the place, such as a source file, of the failures that have no position of their own.
    pub fn with_default_position(mut self, position: &str) -> Image {
        let position: String = position.chars().take(LONGEST_POSITION).collect();
        let start = self.data_end();
        let tag = append_string(&mut self.data, &position);
        self.set_manifest(MANIFEST_POSITION, start + tag as usize);
        self
    }

    pub(crate) fn data_offset(&self) -> usize {
        self.code.len() + PAGE_BYTES
    }

    fn data_end(&self) -> usize {
        self.data_offset() + self.data.len()
    }

    /// The data of the image when its code is at `base`.
    pub(crate) fn data_at(&self, base: usize) -> Vec<u8> {
        let mut data = self.data.clone();
        for &at in &self.pointers {
            let word = data[at as usize..].first_chunk_mut().expect("a pointer is a word");
            *word = (u64::from_le_bytes(*word) + base as u64).to_le_bytes();
        }
        data
    }

    fn set_pointer(&mut self, place: usize, target: usize) {
        let at = place - self.data_offset();
        self.data[at..at + 8].copy_from_slice(&(target as u64).to_le_bytes());
        self.pointers.push(at as u32);
    }

    fn set_manifest(&mut self, field: i64, target: usize) {
        self.set_pointer(self.manifest + field as usize * 8, target);
    }
}

/// The name by which the linker knows the goal or the initializer of the object at an index.
fn closure_name(role: &str, object: usize) -> String {
    format!("{role}:{object}")
}

fn closure_of(statics: &mut Statics, role: &str, object: usize) -> Constant {
    Constant::Address(statics.import(&closure_name(role, object)).at(CLOSURE_TAG))
}

/// What the linker itself contributes.
fn linker_object(mut statics: Statics, manifest: &[Constant], target: Target) -> Object {
    let nameless = Constant::Word(layout::FALSE);
    let mut named = vec![
        (MANIFEST, statics.object(0, manifest).item),
        (CELL_DESCRIPTOR, statics.object(0, &[Constant::count(2), nameless]).item),
        (WORKSPACE, statics.add(ItemKind::Variables, WORKSPACE)),
    ];
    named.extend(stubs::add_stubs(&mut statics, target));
    let export = |(name, item)| Export { name, item, rest_after: None }.encoded();
    let exports = named.into_iter().flat_map(export).collect();
    Object::new(Interface { target, exports, goal: None, initializer: None }, &statics.items)
}
