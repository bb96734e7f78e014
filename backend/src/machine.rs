//! What the run-time system and the compiler offer one another: unsafe operators in one
//! direction, and procedures that generated code calls in the other.

use crate::ir::Convention;

macro_rules! machine_operators {
    ($($id:ident $name:literal $arity:literal,)*) => {
        /// An operator that only the run-time system can name. Its operands are raw words, but
        /// indices, shift counts and narrow memory contents are small integers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Machine { $($id),* }

        impl Machine {
            pub const ALL: &[Machine] = &[$(Machine::$id),*];
            pub const SIGNATURES: &[(&str, usize)] = &[$(($name, $arity)),*];
        }
    };
}

machine_operators! {
    Word "%word" 1,
    Integer "%integer" 1,
    Add "%word+" 2,
    Subtract "%word-" 2,
    Multiply "%word*" 2,
    MultiplyHigh "%word*-high" 2,
    Quotient "%word-quotient" 2,
    Remainder "%word-remainder" 2,
    And "%word-and" 2,
    Or "%word-or" 2,
    Xor "%word-xor" 2,
    ShiftLeft "%shift-left" 2,
    ShiftRight "%shift-right" 2,
    LeadingZeros "%leading-zeros" 1,
    Below "%word<?" 2,
    Borrow "%borrow" 2,

    // (%load address index) and (%store! address index value), with no write barrier.
    Load "%load" 2,
    Load32 "%load-32" 2,
    Load8 "%load-8" 2,
    Store "%store!" 3,
    Store32 "%store-32!" 3,
    Store8 "%store-8!" 3,

    Workspace "%workspace" 0,
    Manifest "%manifest" 0,
    ReturnBarrier "%return-barrier" 0,
    Heap "%heap" 0,
    SetHeap "%set-heap!" 1,
    Frame "%frame" 0,

    // These call the stubs in `link/stubs.rs`.
    SystemCall "%system-call" 1,
    Enter "%enter" 1,
    Unwind "%unwind" 2,
}

macro_rules! support_procedures {
    ($($id:ident $name:literal,)*) => {
        /// A procedure of the run-time system that is called from outside it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Support { $($id),* }

        impl Support {
            pub const ALL: &[Support] = &[$(Support::$id),*];

            pub fn name(self) -> &'static str {
                match self { $(Support::$id => $name),* }
            }
        }
    };
}

support_procedures! {
    StartExecutable "start-executable",
    StartProcess "start-process",
    StartCall "start-call",
    FinishCall "finish-call",
    RunOnStack "run-on-stack",
    CallProtected "call-protected",

    Collect "collect",
    Remember "remember",
    GatherRest "gather-rest",
    SpreadArguments "spread-arguments",

    Add "generic-add",
    Subtract "generic-subtract",
    Multiply "generic-multiply",
    Quotient "generic-quotient",
    Remainder "generic-remainder",
    Modulo "generic-modulo",
    Compare "generic-compare",
    SameBignum "same-bignum?",

    CheckCodePoint "check-code-point",
    FailIndex "fail-index",
    FailStack "fail-stack",
}

impl Support {
    pub fn convention(self) -> Convention {
        match self {
            Support::StartExecutable | Support::StartProcess => Convention::Host,
            Support::StartCall | Support::FinishCall => Convention::Host,
            Support::Remember => Convention::Preserving,
            _ => Convention::Scheme,
        }
    }
}

/// The run-time system implements the primitives that are not compiled inline, under their names
/// with this before them.
pub const PRIMITIVE_PREFIX: &str = "primitive:";

/// Names that the linker defines.
pub const WORKSPACE: &str = "workspace";
pub const MANIFEST: &str = "manifest";
pub const CELL_DESCRIPTOR: &str = "cell-descriptor";
pub const SYSTEM_CALL_STUB: &str = "system-call";
pub const ENTER_STUB: &str = "enter";
pub const BARRIER_STUB: &str = "return-barrier";
pub const UNWIND_STUB: &str = "unwind";

/// The name under which the library exports a built-in procedure as a value.
pub fn closure_name(procedure: &str) -> String {
    format!("closure:{procedure}")
}
