//! Makes x86-64 code branch on the overflow flag itself. Cranelift cannot: it turns the flag into a
//! byte and tests that, which doubles the cost of a checked operation.
//!
//! ```text
//! seto dl; test dl, dl; jne slow   =>   nop; jo slow
//! ```
//!
//! The byte has no other use, and the branch stays where it is. One of the spare bytes goes to turn
//! a multiplication with a double result, `imul rcx`, into the quicker `imul rax, rcx`.

use cranelift_codegen::CompiledCode;

/// The source locations of an operation that sets the flag, and of the branch that follows it.
/// Call sites take theirs from zero up.
pub const OPERATION: u32 = 1 << 30;
pub const BRANCH: u32 = OPERATION + 1;

/// Instructions that do nothing, of four to seven bytes.
const NOPS: [&[u8]; 4] = [
    &[0x0f, 0x1f, 0x40, 0],
    &[0x0f, 0x1f, 0x44, 0, 0],
    &[0x66, 0x0f, 0x1f, 0x44, 0, 0],
    &[0x0f, 0x1f, 0x80, 0, 0, 0, 0],
];

pub fn fuse_branches(code: &CompiledCode, bytes: &mut [u8]) {
    for pair in code.buffer.get_srclocs_sorted().windows(2) {
        let [operation, branch] = [&pair[0], &pair[1]];
        let locations = [operation, branch].map(|range| range.loc.bits());
        if locations != [OPERATION, BRANCH] || operation.end != branch.start {
            continue;
        }
        let test = branch.start as usize;
        // Each of the two has a prefix, or neither has.
        let (set, jump) =
            if bytes[test] == 0x84 { (test - 3, test + 2) } else { (test - 4, test + 3) };
        let condition = match bytes[set..jump + 2] {
            [0x0f, 0x90, _, 0x84, _, 0x0f, condition]
            | [0x40 | 0x41, 0x0f, 0x90, _, 0x40 | 0x45, 0x84, _, 0x0f, condition] => condition,
            _ => continue,
        };
        bytes[jump + 1] = match condition {
            0x85 => 0x80, // jne, jo
            0x84 => 0x81, // je, jno
            _ => continue,
        };
        let spare = set + narrow_multiplication(&mut bytes[operation.start as usize..=set]);
        bytes[spare..jump].copy_from_slice(NOPS[jump - spare - 4]);
    }
}

/// Takes an operation's code with one spare byte after it, and returns how many of those it uses.
/// The register allocator may have put moves between registers around the multiplication.
fn narrow_multiplication(code: &mut [u8]) -> usize {
    let (instructions, _) = code[..code.len() - 1].as_chunks();
    let is_move = |each: &[u8; 3]| matches!(each, [0x48 | 0x49 | 0x4c | 0x4d, 0x89, 0xc0..=0xff]);
    let moves = instructions.iter().take_while(|each| is_move(each)).count();
    let Some(&[prefix @ (0x48 | 0x49), 0xf7, source @ 0xe8..=0xef]) = instructions.get(moves)
    else {
        return 0;
    };
    let (at, end) = (moves * 3, code.len() - 1);
    if instructions.len() * 3 != end || !instructions[moves + 1..].iter().all(is_move) {
        return 0;
    }
    code.copy_within(at + 3..end, at + 4);
    code[at..at + 4].copy_from_slice(&[prefix, 0x0f, 0xaf, 0xc0 | source & 7]);
    1
}
