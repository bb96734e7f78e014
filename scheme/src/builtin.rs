//! The built-in procedures: their names, arities and effects.
//!
//! A primitive is implemented by each engine, the reference evaluator and the back end. The rest
//! are written once, in the Scheme-core library. Names that start with `%` are safe but internal.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// What a call may do besides returning a value, which may be newly allocated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing, though it may read mutable data.
    Total,
    /// Fail on an operand that it does not accept.
    Checked,
    Mutates,
    /// Call a procedure that it was given.
    Calls,
    Io,
    /// Never return.
    Aborts,
}

const ANY: usize = usize::MAX;
const PRIMITIVE: bool = true;
const LIBRARY: bool = false;

struct Row {
    name: &'static str,
    fewest: usize,
    most: usize,
    effect: Effect,
    primitive: bool,
}

macro_rules! builtins {
    ($($id:ident $name:literal $fewest:tt $most:tt $effect:ident $primitive:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Builtin { $($id),* }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$(Builtin::$id),*];
        }

        const ROWS: &[Row] = &[$(Row {
            name: $name,
            fewest: $fewest,
            most: $most,
            effect: Effect::$effect,
            primitive: $primitive,
        }),*];
    };
}

impl Builtin {
    pub fn named(name: &str) -> Option<Builtin> {
        static BY_NAME: LazyLock<FxHashMap<&str, Builtin>> =
            LazyLock::new(|| Builtin::ALL.iter().map(|&each| (each.name(), each)).collect());
        BY_NAME.get(name).copied()
    }

    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The fewest operands that it takes, and the most if there is a limit.
    pub fn arity(self) -> (usize, Option<usize>) {
        let row = self.row();
        (row.fewest, (row.most != ANY).then_some(row.most))
    }

    pub fn accepts(self, operands: usize) -> bool {
        (self.row().fewest..=self.row().most).contains(&operands)
    }

    pub fn effect(self) -> Effect {
        self.row().effect
    }

    pub fn is_primitive(self) -> bool {
        self.row().primitive
    }

    /// For `car`, `cadr` and their kin, the fields that it selects, first to last; a car is 0.
    pub fn pair_path(self) -> Option<Vec<u32>> {
        let letters = self.name().strip_prefix('c')?.strip_suffix('r')?;
        letters.chars().rev().map(|letter| "ad".find(letter).map(|field| field as u32)).collect()
    }

    fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }
}

builtins! {
    // Equivalence and types
    IsEq "eq?" 2 2 Total PRIMITIVE,
    IsEqv "eqv?" 2 2 Total PRIMITIVE,
    IsEqual "equal?" 2 2 Total LIBRARY,
    Not "not" 1 1 Total PRIMITIVE,
    IsBoolean "boolean?" 1 1 Total PRIMITIVE,
    IsPair "pair?" 1 1 Total PRIMITIVE,
    IsNull "null?" 1 1 Total PRIMITIVE,
    IsSymbol "symbol?" 1 1 Total PRIMITIVE,
    IsChar "char?" 1 1 Total PRIMITIVE,
    IsString "string?" 1 1 Total PRIMITIVE,
    IsVector "vector?" 1 1 Total PRIMITIVE,
    IsProcedure "procedure?" 1 1 Total PRIMITIVE,
    IsInteger "integer?" 1 1 Total PRIMITIVE,
    IsNumber "number?" 1 1 Total PRIMITIVE,
    IsRational "rational?" 1 1 Total LIBRARY,
    IsReal "real?" 1 1 Total LIBRARY,
    IsComplex "complex?" 1 1 Total LIBRARY,
    IsExactInteger "exact-integer?" 1 1 Total LIBRARY,
    IsList "list?" 1 1 Total LIBRARY,
    IsEofObject "eof-object?" 1 1 Total PRIMITIVE,
    EofObject "eof-object" 0 0 Total PRIMITIVE,
    BooleanEqual "boolean=?" 2 ANY Checked LIBRARY,
    SymbolEqual "symbol=?" 2 ANY Checked LIBRARY,

    // Integers
    Add "+" 0 ANY Checked PRIMITIVE,
    Subtract "-" 1 ANY Checked PRIMITIVE,
    Multiply "*" 0 ANY Checked PRIMITIVE,
    Divide "/" 1 ANY Checked LIBRARY,
    Quotient "quotient" 2 2 Checked PRIMITIVE,
    Remainder "remainder" 2 2 Checked PRIMITIVE,
    Modulo "modulo" 2 2 Checked PRIMITIVE,
    NumberEqual "=" 1 ANY Checked PRIMITIVE,
    Less "<" 1 ANY Checked PRIMITIVE,
    Greater ">" 1 ANY Checked PRIMITIVE,
    LessOrEqual "<=" 1 ANY Checked PRIMITIVE,
    GreaterOrEqual ">=" 1 ANY Checked PRIMITIVE,
    IsZero "zero?" 1 1 Checked PRIMITIVE,
    IsPositive "positive?" 1 1 Checked PRIMITIVE,
    IsNegative "negative?" 1 1 Checked PRIMITIVE,
    IsEven "even?" 1 1 Checked PRIMITIVE,
    IsOdd "odd?" 1 1 Checked PRIMITIVE,
    Abs "abs" 1 1 Checked LIBRARY,
    Min "min" 1 ANY Checked LIBRARY,
    Max "max" 1 ANY Checked LIBRARY,
    Gcd "gcd" 0 ANY Checked LIBRARY,
    Lcm "lcm" 0 ANY Checked LIBRARY,
    Expt "expt" 2 2 Checked LIBRARY,
    Square "square" 1 1 Checked LIBRARY,
    IsExact "exact?" 1 1 Checked LIBRARY,
    IsInexact "inexact?" 1 1 Checked LIBRARY,
    Exact "exact" 1 1 Checked LIBRARY,
    InexactToExact "inexact->exact" 1 1 Checked LIBRARY,
    Floor "floor" 1 1 Checked LIBRARY,
    Ceiling "ceiling" 1 1 Checked LIBRARY,
    Round "round" 1 1 Checked LIBRARY,
    Truncate "truncate" 1 1 Checked LIBRARY,
    Numerator "numerator" 1 1 Checked LIBRARY,
    Denominator "denominator" 1 1 Checked LIBRARY,
    FloorQuotient "floor-quotient" 2 2 Checked LIBRARY,
    FloorRemainder "floor-remainder" 2 2 Checked LIBRARY,
    TruncateQuotient "truncate-quotient" 2 2 Checked LIBRARY,
    TruncateRemainder "truncate-remainder" 2 2 Checked LIBRARY,
    NumberToString "number->string" 1 2 Checked PRIMITIVE,
    StringToNumber "string->number" 1 2 Checked LIBRARY,

    // Pairs and lists
    Cons "cons" 2 2 Total PRIMITIVE,
    Car "car" 1 1 Checked PRIMITIVE,
    Cdr "cdr" 1 1 Checked PRIMITIVE,
    SetCar "set-car!" 2 2 Mutates PRIMITIVE,
    SetCdr "set-cdr!" 2 2 Mutates PRIMITIVE,
    Caar "caar" 1 1 Checked LIBRARY,
    Cadr "cadr" 1 1 Checked LIBRARY,
    Cdar "cdar" 1 1 Checked LIBRARY,
    Cddr "cddr" 1 1 Checked LIBRARY,
    Caaar "caaar" 1 1 Checked LIBRARY,
    Caadr "caadr" 1 1 Checked LIBRARY,
    Cadar "cadar" 1 1 Checked LIBRARY,
    Caddr "caddr" 1 1 Checked LIBRARY,
    Cdaar "cdaar" 1 1 Checked LIBRARY,
    Cdadr "cdadr" 1 1 Checked LIBRARY,
    Cddar "cddar" 1 1 Checked LIBRARY,
    Cdddr "cdddr" 1 1 Checked LIBRARY,
    Caaaar "caaaar" 1 1 Checked LIBRARY,
    Caaadr "caaadr" 1 1 Checked LIBRARY,
    Caadar "caadar" 1 1 Checked LIBRARY,
    Caaddr "caaddr" 1 1 Checked LIBRARY,
    Cadaar "cadaar" 1 1 Checked LIBRARY,
    Cadadr "cadadr" 1 1 Checked LIBRARY,
    Caddar "caddar" 1 1 Checked LIBRARY,
    Cadddr "cadddr" 1 1 Checked LIBRARY,
    Cdaaar "cdaaar" 1 1 Checked LIBRARY,
    Cdaadr "cdaadr" 1 1 Checked LIBRARY,
    Cdadar "cdadar" 1 1 Checked LIBRARY,
    Cdaddr "cdaddr" 1 1 Checked LIBRARY,
    Cddaar "cddaar" 1 1 Checked LIBRARY,
    Cddadr "cddadr" 1 1 Checked LIBRARY,
    Cdddar "cdddar" 1 1 Checked LIBRARY,
    Cddddr "cddddr" 1 1 Checked LIBRARY,
    List "list" 0 ANY Total PRIMITIVE,
    MakeList "make-list" 1 2 Checked LIBRARY,
    Length "length" 1 1 Checked LIBRARY,
    Append "append" 0 ANY Checked LIBRARY,
    Reverse "reverse" 1 1 Checked LIBRARY,
    ListTail "list-tail" 2 2 Checked LIBRARY,
    ListRef "list-ref" 2 2 Checked LIBRARY,
    ListSet "list-set!" 3 3 Mutates LIBRARY,
    ListCopy "list-copy" 1 1 Checked LIBRARY,
    LastPair "last-pair" 1 1 Checked LIBRARY,
    Memq "memq" 2 2 Checked LIBRARY,
    Memv "memv" 2 2 Checked LIBRARY,
    Member "member" 2 3 Checked LIBRARY,
    Assq "assq" 2 2 Checked LIBRARY,
    Assv "assv" 2 2 Checked LIBRARY,
    Assoc "assoc" 2 3 Checked LIBRARY,

    // Control
    Apply "apply" 2 ANY Calls PRIMITIVE,
    Map "map" 2 ANY Calls LIBRARY,
    ForEach "for-each" 2 ANY Calls LIBRARY,
    Filter "filter" 2 2 Calls LIBRARY,
    FoldLeft "fold-left" 3 3 Calls LIBRARY,
    FoldRight "fold-right" 3 3 Calls LIBRARY,
    VectorMap "vector-map" 2 ANY Calls LIBRARY,
    VectorForEach "vector-for-each" 2 ANY Calls LIBRARY,
    StringMap "string-map" 2 ANY Calls LIBRARY,
    StringForEach "string-for-each" 2 ANY Calls LIBRARY,
    Error "error" 1 ANY Aborts LIBRARY,
    ErrorAt "error-at" 2 ANY Aborts LIBRARY,
    SimError "_sim-error" 2 ANY Aborts LIBRARY,
    Exit "exit" 0 1 Aborts LIBRARY,

    // Symbols and characters
    SymbolToString "symbol->string" 1 1 Checked PRIMITIVE,
    StringToSymbol "string->symbol" 1 1 Checked PRIMITIVE,
    CharToInteger "char->integer" 1 1 Checked PRIMITIVE,
    IntegerToChar "integer->char" 1 1 Checked PRIMITIVE,
    CharEqual "char=?" 1 ANY Checked PRIMITIVE,
    CharLess "char<?" 1 ANY Checked PRIMITIVE,
    CharGreater "char>?" 1 ANY Checked PRIMITIVE,
    CharLessOrEqual "char<=?" 1 ANY Checked PRIMITIVE,
    CharGreaterOrEqual "char>=?" 1 ANY Checked PRIMITIVE,
    CharCiEqual "char-ci=?" 1 ANY Checked LIBRARY,
    CharCiLess "char-ci<?" 1 ANY Checked LIBRARY,
    CharCiGreater "char-ci>?" 1 ANY Checked LIBRARY,
    CharCiLessOrEqual "char-ci<=?" 1 ANY Checked LIBRARY,
    CharCiGreaterOrEqual "char-ci>=?" 1 ANY Checked LIBRARY,
    IsCharAlphabetic "char-alphabetic?" 1 1 Checked LIBRARY,
    IsCharNumeric "char-numeric?" 1 1 Checked LIBRARY,
    IsCharWhitespace "char-whitespace?" 1 1 Checked LIBRARY,
    IsCharUpperCase "char-upper-case?" 1 1 Checked LIBRARY,
    IsCharLowerCase "char-lower-case?" 1 1 Checked LIBRARY,
    CharUpcase "char-upcase" 1 1 Checked LIBRARY,
    CharDowncase "char-downcase" 1 1 Checked LIBRARY,
    CharFoldcase "char-foldcase" 1 1 Checked LIBRARY,
    DigitValue "digit-value" 1 1 Checked LIBRARY,

    // Strings
    MakeString "make-string" 1 2 Checked PRIMITIVE,
    StringLength "string-length" 1 1 Checked PRIMITIVE,
    StringRef "string-ref" 2 2 Checked PRIMITIVE,
    StringSet "string-set!" 3 3 Mutates PRIMITIVE,
    String "string" 0 ANY Checked LIBRARY,
    Substring "substring" 2 3 Checked LIBRARY,
    StringAppend "string-append" 0 ANY Checked LIBRARY,
    StringCopy "string-copy" 1 3 Checked LIBRARY,
    StringCopyInto "string-copy!" 3 5 Mutates LIBRARY,
    StringFill "string-fill!" 2 4 Mutates LIBRARY,
    StringToList "string->list" 1 3 Checked LIBRARY,
    ListToString "list->string" 1 1 Checked LIBRARY,
    StringEqual "string=?" 1 ANY Checked LIBRARY,
    StringLess "string<?" 1 ANY Checked LIBRARY,
    StringGreater "string>?" 1 ANY Checked LIBRARY,
    StringLessOrEqual "string<=?" 1 ANY Checked LIBRARY,
    StringGreaterOrEqual "string>=?" 1 ANY Checked LIBRARY,
    StringCiEqual "string-ci=?" 1 ANY Checked LIBRARY,
    StringCiLess "string-ci<?" 1 ANY Checked LIBRARY,
    StringCiGreater "string-ci>?" 1 ANY Checked LIBRARY,
    StringCiLessOrEqual "string-ci<=?" 1 ANY Checked LIBRARY,
    StringCiGreaterOrEqual "string-ci>=?" 1 ANY Checked LIBRARY,
    StringUpcase "string-upcase" 1 1 Checked LIBRARY,
    StringDowncase "string-downcase" 1 1 Checked LIBRARY,
    StringFoldcase "string-foldcase" 1 1 Checked LIBRARY,

    // Vectors
    Vector "vector" 0 ANY Total PRIMITIVE,
    MakeVector "make-vector" 1 2 Checked PRIMITIVE,
    VectorLength "vector-length" 1 1 Checked PRIMITIVE,
    VectorRef "vector-ref" 2 2 Checked PRIMITIVE,
    VectorSet "vector-set!" 3 3 Mutates PRIMITIVE,
    VectorToList "vector->list" 1 3 Checked LIBRARY,
    ListToVector "list->vector" 1 1 Checked LIBRARY,
    VectorFill "vector-fill!" 2 4 Mutates LIBRARY,
    VectorCopy "vector-copy" 1 3 Checked LIBRARY,
    VectorCopyInto "vector-copy!" 3 5 Mutates LIBRARY,
    VectorAppend "vector-append" 0 ANY Checked LIBRARY,
    VectorToString "vector->string" 1 3 Checked LIBRARY,
    StringToVector "string->vector" 1 3 Checked LIBRARY,

    // Cells
    MakeCell "make-cell" 1 1 Total PRIMITIVE,
    IsCell "cell?" 1 1 Total PRIMITIVE,
    CellRef "cell-ref" 1 1 Checked PRIMITIVE,
    CellSet "cell-set!" 2 2 Mutates PRIMITIVE,
    IsCellEq "cell-eq?" 2 2 Checked LIBRARY,

    // Input and output
    IsPort "port?" 1 1 Total LIBRARY,
    IsInputPort "input-port?" 1 1 Total LIBRARY,
    IsOutputPort "output-port?" 1 1 Total LIBRARY,
    CurrentInputPort "current-input-port" 0 0 Io LIBRARY,
    CurrentOutputPort "current-output-port" 0 0 Io LIBRARY,
    CurrentErrorPort "current-error-port" 0 0 Io LIBRARY,
    OpenInputString "open-input-string" 1 1 Io LIBRARY,
    OpenOutputString "open-output-string" 0 0 Io LIBRARY,
    GetOutputString "get-output-string" 1 1 Io LIBRARY,
    Read "read" 0 1 Io LIBRARY,
    ReadChar "read-char" 0 1 Io LIBRARY,
    PeekChar "peek-char" 0 1 Io LIBRARY,
    ReadLine "read-line" 0 1 Io LIBRARY,
    ReadString "read-string" 1 2 Io LIBRARY,
    ReadU8 "read-u8" 0 1 Io LIBRARY,
    PeekU8 "peek-u8" 0 1 Io LIBRARY,
    Write "write" 1 2 Io LIBRARY,
    Display "display" 1 2 Io LIBRARY,
    Newline "newline" 0 1 Io LIBRARY,
    WriteChar "write-char" 1 2 Io LIBRARY,
    WriteString "write-string" 1 4 Io LIBRARY,
    WriteU8 "write-u8" 1 2 Io LIBRARY,
    FlushOutputPort "flush-output-port" 0 1 Io LIBRARY,

    // Hints to the specializer. Each returns its operand.
    Generalize "generalize" 1 1 Total PRIMITIVE,
    SimMemoize "_sim-memoize" 1 1 Total PRIMITIVE,

    // (%catch thunk handler): the thunk's value or, if it fails, (handler message). The message has
    // no position. Running out of stack or memory is not caught.
    Catch "%catch" 2 2 Calls PRIMITIVE,

    // (%fail position message): `position` is a string, or #f for the place of the user's call.
    Fail "%fail" 2 2 Aborts PRIMITIVE,

    // The failures of checks. `library/failures.scm` words them, for every engine.
    WrongType "%wrong-type" 3 3 Aborts LIBRARY,
    OutOfRange "%out-of-range" 2 2 Aborts LIBRARY,
    DivisionByZero "%division-by-zero" 1 1 Aborts LIBRARY,
    NotAProcedure "%not-a-procedure" 1 1 Aborts LIBRARY,
    WrongCount "%wrong-count" 4 4 Aborts LIBRARY,
    Undefined "%undefined" 1 1 Aborts LIBRARY,

    // A number below 2^30 that depends only on the content of a symbol, integer, character or
    // string, and is 0 for anything else.
    Hash "%hash" 1 1 Total PRIMITIVE,

    // The number of bits in an integer's magnitude.
    BitLength "%bit-length" 1 1 Checked PRIMITIVE,

    // The name of a record's type, as a symbol; #f for anything but a record.
    RecordName "%record-name" 1 1 Total PRIMITIVE,

    // Buffered bytes. Input gives the end-of-file object at its end; output takes a descriptor, 1
    // or 2, and a byte or a string, which it encodes in UTF-8.
    ReadByte "%read-byte" 0 0 Io PRIMITIVE,
    PeekByte "%peek-byte" 0 0 Io PRIMITIVE,
    WriteByte "%write-byte" 2 2 Io PRIMITIVE,
    WriteText "%write-text" 2 2 Io PRIMITIVE,
    Flush "%flush" 0 0 Io PRIMITIVE,

    // The process's arguments as strings, its name first.
    CommandLine "%command-line" 0 0 Io PRIMITIVE,

    // A file's content as a string with one character for each byte, or else an error number.
    ReadFile "%read-file" 1 1 Io PRIMITIVE,

    // Flushes the output and ends the process with this status.
    ExitProcess "%exit" 1 1 Aborts PRIMITIVE,
}
