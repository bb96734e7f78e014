//! From the intermediate language to machine code, through Cranelift.
//!
//! Every variable has a home in memory, a global's in the data and a local's in the frame, and is
//! cached in a Cranelift value between calls. Before a call the changed ones go home, and after it
//! they are loaded again as needed. So the collector finds and moves every root in a home, a loop
//! without calls touches no memory, and the register allocator sees few values at a time.
//!
//! The pinned register is the allocation pointer. Cranelift's own optimizer is off: it would cost
//! a quarter of the time, and what it would find has been found.

mod arithmetic;
mod calls;
mod conditions;
mod emitter;
mod frame;
mod instructions;
mod joins;
mod loop_registers;
mod overflow;
mod registers;

use std::fmt::Write;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::ExternalName;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{CompiledCode, Context, FinalizedMachReloc, FinalizedRelocTarget};

use crate::encoding::Encode;
use crate::ir::{Function, Position};
use crate::object::{ItemId, Relocation, RelocationKind, Site};
use crate::statics::Statics;
use crate::{Emit, Error, Target};

/// A call's position and its encoded roots.
type PendingSite = (Position, Vec<u8>);

pub struct Generator {
    isa: OwnedTargetIsa,
    context: Context,
    target: Target,
    /// Whether global variables must be in their homes when the program fails.
    catches: bool,
    /// The call sites of the function that has been lowered, by source location.
    sites: Vec<PendingSite>,
}

impl Generator {
    pub fn new(target: Target, catches: bool) -> Result<Generator, Error> {
        let mut flags = settings::builder();
        let verifies = if cfg!(debug_assertions) { "true" } else { "false" };
        for (name, value) in [
            ("opt_level", "none"),
            ("enable_pinned_reg", "true"),
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
            ("enable_verifier", verifies),
        ] {
            flags.set(name, value).map_err(internal)?;
        }
        // No feature is asked for, so the code runs on every processor of its kind.
        let builder = isa::lookup_by_name(&target.to_string()).map_err(internal)?;
        let isa = builder.finish(settings::Flags::new(flags)).map_err(internal)?;
        Ok(Generator { isa, context: Context::new(), target, catches, sites: Vec::new() })
    }

    pub fn lower(&mut self, function: &Function, statics: &mut Statics) {
        self.context.clear();
        let options = emitter::Options { target: self.target, catches: self.catches };
        self.sites = emitter::emit(function, &mut self.context.func, statics, options);
    }

    /// Compiles the function that has been lowered into its item, and returns any listing.
    pub fn assemble(
        &mut self,
        item: ItemId,
        statics: &mut Statics,
        emit: Option<Emit>,
    ) -> Result<String, Error> {
        let mut listing = String::new();
        let name = statics.item(item).name.clone();
        if emit == Some(Emit::Clif) {
            _ = writeln!(listing, "; {name}\n{}", self.context.func);
        }
        self.context.set_disasm(emit == Some(Emit::Asm));
        self.context
            .compile(&*self.isa, &mut ControlPlane::default())
            .map_err(|error| Error::Internal(format!("in {name}: {:?}", error.inner)))?;
        let code = self.context.take_compiled_code().expect("it has just been compiled");
        if let Some(assembly) = &code.vcode {
            _ = writeln!(listing, "{name}:\n{}", self.with_names(assembly, statics));
        }
        let item = statics.item(item);
        for reloc in code.buffer.relocs() {
            self.relocation(reloc)?.encode(&mut item.relocations);
        }
        self.place_sites(&code, &mut item.sites);
        item.bytes = code.code_buffer().to_vec();
        if self.target == Target::X86_64 {
            overflow::fuse_branches(&code, &mut item.bytes);
        }
        Ok(listing)
    }

    fn relocation(&self, reloc: &FinalizedMachReloc) -> Result<Relocation, Error> {
        let FinalizedRelocTarget::ExternalName(ExternalName::User(name)) = reloc.target else {
            return Err(Error::Internal(format!("a reference to {:?}", reloc.target)));
        };
        let kind = match reloc.kind {
            Reloc::X86CallPCRel4 | Reloc::X86PCRel4 => RelocationKind::Relative,
            Reloc::Arm64Call => RelocationKind::Branch,
            Reloc::Aarch64AdrPrelPgHi21 => RelocationKind::Page,
            Reloc::Aarch64AddAbsLo12Nc => RelocationKind::PageOffset,
            other => return Err(Error::Internal(format!("a relocation of kind {other}"))),
        };
        let item = ItemId(self.context.func.params.user_named_funcs()[name].index);
        Ok(Relocation { at: reloc.offset, kind, target: item.at(reloc.addend) })
    }

    /// Finds each site's return address. Its call has the site's index as its source location.
    fn place_sites(&self, code: &CompiledCode, out: &mut Vec<u8>) {
        let ranges = code.buffer.get_srclocs_sorted();
        for return_offset in code.buffer.call_sites().map(|call| call.ret_addr) {
            let range = ranges.get(ranges.partition_point(|range| range.end < return_offset));
            let range = range.filter(|range| range.start < return_offset);
            if let Some((position, roots)) =
                range.and_then(|range| self.sites.get(range.loc.bits() as usize))
            {
                let holds_position = matches!(position, Position::Held(_));
                Site { return_offset, position: position.address(), holds_position, roots }
                    .encode(out);
            }
        }
    }

    /// Puts the names of items in place of Cranelift's numbers for them.
    fn with_names(&self, assembly: &str, statics: &Statics) -> String {
        let names: Vec<_> = self.context.func.params.user_named_funcs().values().collect();
        let mut pieces = assembly.split("User(userextname");
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (number, rest) = piece.split_once(')').unwrap_or(("", piece));
            let item = number.parse().ok().map(|number: usize| names[number].index as usize);
            let name = item.map_or("", |item| &statics.items[item].name);
            text += if name.is_empty() { "constant" } else { name };
            text += rest;
        }
        text
    }
}

fn internal(error: impl std::fmt::Display) -> Error {
    Error::Internal(error.to_string())
}
