//! How values and the program's working memory are laid out. The run-time system gets the same
//! numbers from [`scheme_definitions`].
//!
//! A value is a word. An even one is a small integer times two. Otherwise the low four bits say
//! what it points to, and objects are aligned to two words:
//!
//! | Object  | Words |
//! |---------|-------|
//! | pair    | car, cdr |
//! | vector  | length, items |
//! | string  | header, 32-bit characters |
//! | symbol  | name, hash |
//! | closure | code, captured values; the 32 bits before the code give the size in words |
//! | record  | address of a descriptor (size in words, name), fields |
//! | bignum  | header, limbs |
//!
//! Addresses of code and descriptors are even, so memory can be scanned a word at a time: only a
//! header, which is no value, says to skip what follows.

macro_rules! shared_with_runtime {
    ($($(#[$doc:meta])* $name:ident = $value:expr;)*) => {
        $($(#[$doc])* pub const $name: i64 = $value;)*

        /// These constants as Scheme-core definitions: `PAIR_TAG` is `pair-tag`.
        pub fn scheme_definitions() -> String {
            let define = |name: &str, value: i64| {
                format!("(define {} {value})\n", name.to_lowercase().replace('_', "-"))
            };
            [$(define(stringify!($name), $name)),*].concat()
        }
    };
}

shared_with_runtime! {
    TAG_MASK = 15;
    PAIR_TAG = 1;
    VECTOR_TAG = 3;
    STRING_TAG = 5;
    SYMBOL_TAG = 7;
    CLOSURE_TAG = 9;
    RECORD_TAG = 11;
    BIGNUM_TAG = 13;
    IMMEDIATE_TAG = 15;

    /// The low bytes of words that hold a code point or a length above them.
    CHAR_BYTE = 0x6f;
    STRING_HEADER = 0x7f;
    POSITIVE_HEADER = 0x8f;
    NEGATIVE_HEADER = 0x9f;
    PAYLOAD_SHIFT = 8;

    HASH_MASK = (1 << 30) - 1;
    HASH_MULTIPLIER = 16_777_619;

    /// Byte offsets into the workspace, which is zero when a program starts.
    STACK_LIMIT_OFFSET = 0;
    /// Holds the address of the last return barrier's record, whose first word is where to go.
    BARRIER_TOP_OFFSET = 8;
    /// Arguments that do not fit in registers, each at its index among all of the call's.
    ARGUMENTS_OFFSET = 256;
    BUFFERS_OFFSET = 8 << 20;
    NURSERY_OFFSET = 12 << 20;
    /// The part in use ends where the nursery does, so the allocation limit is a constant.
    NURSERY_BYTES = 16 << 20;
    WORKSPACE_BYTES = NURSERY_OFFSET + NURSERY_BYTES;

    /// A call through a closure passes it and a pair (count . position) before the arguments.
    HIDDEN_ARGUMENTS = 2;

    /// The frame table has an index entry for every 2^this bytes of code.
    FRAME_INDEX_SHIFT = 7;
    NO_POSITION = 0;
    HELD_POSITION = 2;

    /// The words of the manifest, in which the linker describes the program. The variables, the
    /// constants and the symbols follow one another.
    MANIFEST_GOAL = 0;
    MANIFEST_ARGUMENTS = 1;
    MANIFEST_INITIALIZERS = 2;
    MANIFEST_POSITION = 3;
    MANIFEST_CODE = 4;
    MANIFEST_FRAME_INDEX = 5;
    MANIFEST_FRAME_TABLE = 6;
    MANIFEST_VARIABLES = 7;
    MANIFEST_CONSTANTS = 8;
    MANIFEST_SYMBOLS = 9;
    MANIFEST_END = 10;

    /// The words of a call from the host. It brings constants and symbols of its own.
    REQUEST_ARGUMENTS = 0;
    REQUEST_CONSTANTS = 1;
    REQUEST_SYMBOLS = 2;
    REQUEST_END = 3;
    REQUEST_STRESS = 4;
    REQUEST_VALUE = 5;
    REQUEST_POSITION = 6;

    /// How a call from the host ends.
    OUTCOME_VALUE = 0;
    OUTCOME_FAILURE = 1;
    OUTCOME_EXIT = 2;
}

pub const FALSE: i64 = 0x0f;
pub const TRUE: i64 = 0x1f;
pub const NULL: i64 = 0x2f;
pub const UNSPECIFIED: i64 = 0x3f;
pub const EOF: i64 = 0x4f;
/// The content of a global variable that has no value yet.
pub const UNDEFINED: i64 = 0x5f;

/// Both processors' tail-calling conventions have at least this many argument registers. Nothing
/// is passed on the stack, so a callee may take more arguments than it was given, and check.
pub const ARGUMENT_REGISTERS: usize = 6;

/// The word for an integer, if it is small.
pub fn fixnum(value: i64) -> Option<i64> {
    value.checked_mul(2)
}

pub fn character(value: char) -> i64 {
    (value as i64) << PAYLOAD_SHIFT | CHAR_BYTE
}

/// The bytes that an object of so many words takes.
pub fn object_bytes(words: usize) -> i64 {
    words.next_multiple_of(2) as i64 * 8
}

/// The run-time system's `text-hash`, for symbols that exist before it starts.
pub fn text_hash(text: &str) -> i64 {
    text.chars().fold(0, |hash, next| ((hash + next as i64) * HASH_MULTIPLIER) & HASH_MASK)
}
