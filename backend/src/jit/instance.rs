//! One copy of an image in memory. Its code is never writable and executable at once.

use cranelift_jit::{ArenaMemoryProvider, BranchProtection, JITMemoryKind, JITMemoryProvider};

use crate::layout::WORKSPACE_BYTES;
use crate::link::PAGE_BYTES;
use crate::machine::Support;
use crate::{Error, Image, Target};

pub struct Instance {
    arena: ArenaMemoryProvider,
    base: usize,
    data_offset: usize,
    initial_data: Vec<u8>,
}

impl Instance {
    pub fn load(image: &Image) -> Result<Instance, Error> {
        let host = Target::host()?;
        if image.target != host {
            return Err(Error::WrongTarget { found: image.target, wanted: host });
        }
        let refused = |cause: &dyn std::fmt::Display| Error::Memory(cause.to_string());
        let executable = image.code.len().next_multiple_of(PAGE_BYTES);
        let total = (image.workspace + WORKSPACE_BYTES as usize).next_multiple_of(PAGE_BYTES);
        let mut arena =
            ArenaMemoryProvider::new_with_size(total).map_err(|cause| refused(&cause))?;
        let mut allocate =
            |size, kind| arena.allocate(size, 16, kind).map_err(|cause| refused(&cause));
        let code = allocate(executable, JITMemoryKind::Executable)?;
        let rest = allocate(total - executable, JITMemoryKind::Writable)?;
        if rest != code.wrapping_add(executable) {
            return Err(Error::Internal("the data does not follow the code".into()));
        }
        // SAFETY: `code` starts fresh memory of at least this size, writable until it is finalized.
        unsafe { code.copy_from_nonoverlapping(image.code.as_ptr(), image.code.len()) };
        // This also brings the instruction cache up to date.
        JITMemoryProvider::finalize(&mut arena, BranchProtection::None)
            .map_err(|cause| refused(&cause))?;

        let base = code.expose_provenance();
        let (data_offset, initial_data) = (image.data_offset(), image.data_at(base));
        let mut instance = Instance { arena, base, data_offset, initial_data };
        instance.reset();
        Ok(instance)
    }

    pub fn base(&self) -> usize {
        self.base
    }

    /// Gives every variable and constant its first value.
    pub fn reset(&mut self) {
        let data: *mut u8 = std::ptr::with_exposed_provenance_mut(self.base + self.data_offset);
        // SAFETY: the data lies in the arena's writable part, and no code of the instance runs.
        unsafe {
            data.copy_from_nonoverlapping(self.initial_data.as_ptr(), self.initial_data.len())
        };
    }

    /// Calls one of the run-time system's ways in, and returns the small integer that it does.
    ///
    /// # Safety
    ///
    /// `image` is the one that was loaded, and `block` is what `runtime/start.scm` expects there.
    pub unsafe fn enter(&mut self, image: &Image, entry: Support, block: *mut i64) -> i64 {
        let code: *const u8 =
            std::ptr::with_exposed_provenance(self.base + image.entries[entry.name()]);
        // SAFETY: the image's entries are compiled for this processor with the C convention. The
        // program checks its types, runs on a stack of its own, and has this instance to itself.
        let entry: extern "C" fn(*mut i64) -> i64 = unsafe { std::mem::transmute(code) };
        entry(block) >> 1
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: code runs only within `enter`, and nothing keeps a pointer to it.
        unsafe { JITMemoryProvider::free_memory(&mut self.arena) };
    }
}
