//! The few instructions that Cranelift cannot express.
//!
//! - `_start` passes the kernel's stack to `start-executable`.
//! - `(%system-call block)` takes the call's number and six arguments from memory.
//! - `(%enter top)` calls `run-on-stack` on another stack. It saves all that C callers expect to
//!   be saved, because unwinding restores nothing: generated code keeps no value in a register
//!   across a call.
//! - `(%unwind frame value)` returns from the procedure that has that frame.
//! - `return-barrier` stands in for a return address, and drops its record on the way there.

use crate::Target;
use crate::layout::BARRIER_TOP_OFFSET;
use crate::machine::{BARRIER_STUB, ENTER_STUB, SYSTEM_CALL_STUB, Support, UNWIND_STUB, WORKSPACE};
use crate::object::{Address, ItemId, ItemKind, RelocationKind};
use crate::statics::{Draft, Statics};

pub const START_STUB: &str = "_start";

/// Each stub's name and code, and the procedure that its one call leads to.
type Stubs<T> = [(&'static str, &'static [T], Option<Support>); 5];

const X86_64_CALL: &[u8] = &[0xe8, 0, 0, 0, 0];

#[rustfmt::skip]
const X86_64: Stubs<&[u8]> = [
    (START_STUB, &[
        &[0x31, 0xed],             // xor ebp, ebp
        &[0x48, 0x89, 0xe7],       // mov rdi, rsp
        X86_64_CALL,
    ], Some(Support::StartExecutable)),
    (SYSTEM_CALL_STUB, &[
        &[0x48, 0x8b, 0x07],       // mov rax, [rdi]
        &[0x48, 0x8b, 0x77, 0x10], // mov rsi, [rdi + 16]
        &[0x48, 0x8b, 0x57, 0x18], // mov rdx, [rdi + 24]
        &[0x4c, 0x8b, 0x57, 0x20], // mov r10, [rdi + 32]
        &[0x4c, 0x8b, 0x47, 0x28], // mov r8, [rdi + 40]
        &[0x4c, 0x8b, 0x4f, 0x30], // mov r9, [rdi + 48]
        &[0x48, 0x8b, 0x7f, 0x08], // mov rdi, [rdi + 8]
        &[0x0f, 0x05],             // syscall
        &[0xc3],                   // ret
    ], None),
    (ENTER_STUB, &[
        &[0x55],                   // push rbp
        &[0x48, 0x89, 0xe5],       // mov rbp, rsp
        &[0x53, 0x41, 0x54, 0x41, 0x55, 0x41, 0x56, 0x41, 0x57], // push rbx, r12 to r15
        &[0x48, 0x89, 0xfc],       // mov rsp, rdi
        X86_64_CALL,
        &[0x48, 0x8d, 0x65, 0xd8], // lea rsp, [rbp - 40]
        &[0x41, 0x5f, 0x41, 0x5e, 0x41, 0x5d, 0x41, 0x5c, 0x5b], // pop r15 to r12, rbx
        &[0x5d, 0xc3],             // pop rbp; ret
    ], Some(Support::RunOnStack)),
    (UNWIND_STUB, &[
        &[0x48, 0x89, 0xf0],       // mov rax, rsi
        &[0x48, 0x89, 0xfc],       // mov rsp, rdi
        &[0x5d, 0xc3],             // pop rbp; ret
    ], None),
    (BARRIER_STUB, &[
        &[0x48, 0x8d, 0x0d, 0, 0, 0, 0], // lea rcx, the top's place
        &[0x48, 0x8b, 0x11],       // mov rdx, [rcx]
        &[0x48, 0x83, 0x01, 0x10], // add qword [rcx], 16
        &[0xff, 0x22],             // jmp [rdx]
    ], None),
];

const AARCH64_CALL: u32 = 0x9400_0000;

/// The tail-calling convention passes arguments and the result from `x2` on.
#[rustfmt::skip]
const AARCH64: Stubs<u32> = [
    (START_STUB, &[
        0xd280_001d, // mov x29, 0
        0x9100_03e0, // mov x0, sp
        AARCH64_CALL,
    ], Some(Support::StartExecutable)),
    (SYSTEM_CALL_STUB, &[
        0xa940_0048, // ldp x8, x0, [x2]
        0xf940_1845, // ldr x5, [x2, 48]
        0xa942_1043, // ldp x3, x4, [x2, 32]
        0xa941_0841, // ldp x1, x2, [x2, 16]
        0xd400_0001, // svc 0
        0xaa00_03e2, // mov x2, x0
        0xd65f_03c0, // ret
    ], None),
    (ENTER_STUB, &[
        0xa9ba_7bfd, // stp x29, x30, [sp, -96]!
        0x9100_03fd, // mov x29, sp
        0xa901_53f3, 0xa902_5bf5, 0xa903_63f7, 0xa904_6bf9, 0xa905_73fb, // stp x19 to x28
        0x9100_005f, // mov sp, x2
        AARCH64_CALL,
        0x9100_03bf, // mov sp, x29
        0xa941_53f3, 0xa942_5bf5, 0xa943_63f7, 0xa944_6bf9, 0xa945_73fb, // ldp x19 to x28
        0xa8c6_7bfd, // ldp x29, x30, [sp], 96
        0xd65f_03c0, // ret
    ], Some(Support::RunOnStack)),
    (UNWIND_STUB, &[
        0x9100_005f, // mov sp, x2
        0xaa03_03e2, // mov x2, x3
        0xa8c1_7bfd, // ldp x29, x30, [sp], 16
        0xd65f_03c0, // ret
    ], None),
    (BARRIER_STUB, &[
        0x9000_0009, 0x9100_0129, // adrp and add: x9 = the top's place
        0xf940_012a, // ldr x10, [x9]
        0xf841_054b, // ldr x11, [x10], 16
        0xf900_012a, // str x10, [x9]
        0xd61f_0160, // br x11
    ], None),
];

pub fn add_stubs(statics: &mut Statics, target: Target) -> Vec<(&'static str, ItemId)> {
    let mut add = |name, bytes: Vec<u8>, call: Option<(Support, usize)>| {
        let item = statics.add(ItemKind::Code, name);
        statics.item(item).bytes = bytes;
        if let Some((callee, at)) = call {
            let callee = statics.import(callee.name());
            let (kind, at, target) = match target {
                Target::X86_64 => (RelocationKind::Relative, at + 1, callee.at(-4)),
                Target::Aarch64 => (RelocationKind::Branch, at, callee.at(0)),
            };
            statics.item(item).relocate(at, kind, target);
        }
        if name == BARRIER_STUB {
            let top = statics.import(WORKSPACE).at(BARRIER_TOP_OFFSET);
            refer_at_start(statics.item(item), top, target);
        }
        (name, item)
    };
    match target {
        Target::X86_64 => X86_64.map(|(name, code, callee)| {
            let before = code.iter().take_while(|&&each| each != X86_64_CALL);
            add(name, code.concat(), callee.zip(Some(before.map(|each| each.len()).sum())))
        }),
        Target::Aarch64 => AARCH64.map(|(name, code, callee)| {
            let call = code.iter().position(|&each| each == AARCH64_CALL).map(|index| index * 4);
            add(name, code.iter().flat_map(|each| each.to_le_bytes()).collect(), callee.zip(call))
        }),
    }
    .into()
}

/// For a stub that starts by putting an address in a register.
fn refer_at_start(stub: &mut Draft, address: Address, target: Target) {
    match target {
        Target::X86_64 => stub.relocate(
            3,
            RelocationKind::Relative,
            Address { offset: address.offset - 4, ..address },
        ),
        Target::Aarch64 => {
            stub.relocate(0, RelocationKind::Page, address);
            stub.relocate(4, RelocationKind::PageOffset, address);
        }
    }
}
