//! Makes x86-64 code branch on the overflow flag itself. Cranelift cannot: it turns the flag into a
//! byte and tests that, which doubles the cost of a checked operation.
//!
//! ```text
//! seto dl; test dl, dl; jne slow   =>   nop; jo slow
//! ```
//!
//! The byte has no other use, and nothing changes its length or place.

use cranelift_codegen::CompiledCode;

/// The source locations of an operation that sets the flag, and of the branch that follows it.
/// Call sites take theirs from zero up.
pub const OPERATION: u32 = 1 << 30;
pub const BRANCH: u32 = OPERATION + 1;

const NOP_5: [u8; 5] = [0x0f, 0x1f, 0x44, 0, 0];
const NOP_7: [u8; 7] = [0x0f, 0x1f, 0x80, 0, 0, 0, 0];

pub fn fuse_branches(code: &CompiledCode, bytes: &mut [u8]) {
    for pair in code.buffer.get_srclocs_sorted().windows(2) {
        let [operation, branch] = [&pair[0], &pair[1]];
        let locations = [operation, branch].map(|range| range.loc.bits());
        if locations != [OPERATION, BRANCH] || operation.end != branch.start {
            continue;
        }
        let test = branch.start as usize;
        // Each of the two has a prefix, or neither has.
        let (set, nop) = if bytes[test] == 0x84 { (3, &NOP_5[..]) } else { (4, &NOP_7[..]) };
        let sequence = &mut bytes[test - set..branch.end as usize];
        let condition = match *sequence {
            [0x0f, 0x90, _, 0x84, _, 0x0f, condition, ..] if set == 3 => condition,
            [0x40 | 0x41, 0x0f, 0x90, _, 0x40 | 0x45, 0x84, _, 0x0f, condition, ..] => condition,
            _ => continue,
        };
        sequence[nop.len() + 1] = match condition {
            0x85 => 0x80, // jne, jo
            0x84 => 0x81, // je, jno
            _ => continue,
        };
        sequence[..nop.len()].copy_from_slice(nop);
    }
}
