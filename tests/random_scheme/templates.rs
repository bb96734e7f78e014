//! The shapes of random expressions, by type.
//!
//! | In a template | Means |
//! |---|---|
//! | `$I`, `$B` and so on | an expression of that type; `$=` of the template's own; `$T` of any |
//! | `$N` | an integer from 0 to 3 |
//! | `@1` | a new variable, in scope after the next hole, which gives it its type; `^1` repeats it |
//! | ` !` | the last new variable is an integer, and in scope from here |
//! | `%` | a loop counter with a name of its own, in scope after `&` |
//! | `{ }` | what is between runs several times |

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Int,
    Bool,
    Symbol,
    /// Of integers, and never mutated.
    List,
    /// From an integer to an integer.
    Procedure,
    Cell,
    /// Of two integers, and never a literal.
    Pair,
    /// Of four integers.
    Vector,
    Record,
    String,
    /// Its value is not used.
    Effect,
}

use Type::*;

pub const INTEGERS: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "1",
    "2",
    "5",
    "-1",
    "7",
    "-8",
    "100",
    "2147483648",
    "4294967295",
    "4611686018427387903",
    "4611686018427387904",
    "-4611686018427387904",
    "-4611686018427387905",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551616",
];

pub const CONTROL: &[&str] = &[
    "(if $B $= $=)",
    "(if $B $= $=)",
    "(begin $E $=)",
    "(begin $E $E $=)",
    "(let ((@1 $T)) $=)",
    "(let ((@1 $T)) $E $=)",
    "(let* ((@1 $T) (@2 $T)) $E $=)",
    "(let ((@1 $=)) $E ^1)",
    "(let* ((@1 $F) (@2 $I)) $E $=)",
    "(cond ($B $=) ($B $E $=) (else $=))",
    "(cond ($B $=) ((begin $I) => (lambda (@1 !) $=)))",
    "(case $S ((a) $=) ((b d) $=) (else $=))",
    "(case $I ((0 4611686018427387904) $=) ((1 2) $=) (else $=))",
    "(or (and $B $=) $=)",
    "(same $=)",
    "(generalize $=)",
    "(car (list $= $T))",
    "(cdr (cons $T $=))",
    "(vector-ref (vector $= $=) (modulo $I 2))",
    "(cell-ref (make-cell $=))",
    "(let ((box (make-cell $=))) (when $B (cell-set! box $=)) $E (cell-ref box))",
    "(let ((box (list $T $=))) (if $B (set-cdr! box (list $=)) $E) (cadr box))",
    "(let ((box (make-vector 2 $=))) (vector-set! box (modulo $I 2) $=) (vector-ref box 1))",
    "(let ((box (make-point $T $=))) (set-point-y! (if $B box (make-point 0 0)) $=) (point-y box))",
    "(let ((ring (list $= $=))) (set-cdr! (cdr ring) ring) (list-ref ring $N))",
    "(let ((held $=)) (let ((put! (lambda (new) (set! held new)))) ((if $B put! same) $=) held))",
    "(let* ((own $=) (table (list (list $S) (list 'a own)))) (cadr (assq 'a (reverse table))))",
    "(let ((mixed (if $B (list $=) $I))) (if (pair? mixed) (car mixed) $=))",
    "(let chain ((% $N) (next (lambda () $=))) {&(if (> % 0) (chain (- % 1) (lambda () $E (next))) (next))})",
    "(let pile ((% $N) (all (list $=))) {&(if (> % 0) (pile (- % 1) (cons $= all)) (car (last-pair all)))})",
    "(invoke (lambda () $=))",
    "(kept $=)",
    "(_sim-memoize $=)",
    "((if $B (lambda () $=) (lambda () $=)))",
    "((lambda (first . others) (car others)) $T $= $T)",
    "(apply (lambda (first second) second) $T (list $=))",
    "(let repeat ((% $N) (@1 $=)) {&(if (> % 0) (repeat (- % 1) $=) ^1)})",
    "(do ((% $N (- % 1))) ((= % 0) $=) {&$E})",
    "(casematch $L (() $=) ((0 . _) $=) ((@1 ! . _) $=))",
];

pub const FAULTS: &[&str] = &[
    "(if $B $= (error \"gave up:\" $I))",
    "(if $B $= (refuse $I))",
    "(if $B $= (car 'oops))",
    "(if $B $= ((same (lambda (one) one)) 1 2))",
    "(if $B $= ((same 5) $I))",
    "(if $B $= 'oops)",
    "(if $B $= #\\a)",
    "(begin (+ $I (if $B 1 '())) $=)",
    "(letrec* ((early (lambda () late)) (late (if $B $= (early)))) late)",
];

const INTEGER_OPERATIONS: &[&str] = &[
    "(+ $I $I)",
    "(- $I $I)",
    "(+ $I 1)",
    "(- $I)",
    "(+ $I $I $I)",
    "(* $I (remainder $I 9223372036854775809))",
    "(* $I 2)",
    "(quotient $I (if $B 3 $I))",
    "(quotient $I -1)",
    "(remainder $I 2)",
    "(modulo $I -7)",
    "(quotient $I 8)",
    "(max $I $I)",
    "($F $I)",
    "($F $I)",
    "($F ($F $I))",
    "(cell-ref $C)",
    "(cell-ref $C)",
    "(car $P)",
    "(cdr $P)",
    "(vector-ref $V $N)",
    "(point-x $R)",
    "(point-y $R)",
    "(length $L)",
    "(car (if $B (cons $I $L) (append $L '(9))))",
    "(apply + $L)",
    "(let ((all (few $L))) (fold-left {(lambda (@1 ! @2 !) $I)} 0 all))",
    "(char->integer (string-ref $X 0))",
    "(twice $I)",
    "(let ((own $F)) (own 1) $E (own 2))",
    "(let ((one $C) (two $C)) (cell-set! one $I) (cell-ref two))",
    "(let ((one $P) (two $P)) (set-cdr! one $I) (cdr two))",
    "(let ((one $V)) (vector-fill! $V $I) (vector-ref one 0))",
    "(next!)",
    "(cdr (or (assq $S (list (cons 'a $I) (cons 'b $I))) '(c . 0)))",
    "(letrec* ((early (lambda () late)) (late (cons $I early))) (car ((cdr late))))",
];

impl Type {
    pub const VALUES: &[Type] = &[
        Int, Int, Int, List, List, Procedure, Procedure, Cell, Cell, Bool, Symbol, Pair, Vector,
        Record, String,
    ];

    pub fn of_letter(letter: char) -> Type {
        let types =
            [Int, Bool, Symbol, List, Procedure, Cell, Pair, Vector, Record, String, Effect];
        types["IBSLFCPVRXE".find(letter).unwrap()]
    }

    pub fn leaves(self) -> &'static [&'static str] {
        match self {
            Int => INTEGERS,
            Bool => &["#t", "#f"],
            Symbol => &["'a", "'b", "'c"],
            List => &["'()", "'(1 2 3)", "(list 4 5)"],
            Procedure => &["(lambda (n) n)", "(lambda (n) (+ n 1))", "-", "twice"],
            Cell => &["(make-cell 0)"],
            Pair => &["(cons 1 2)"],
            Vector => &["(make-vector 4 0)"],
            Record => &["(make-point 1 2)"],
            String => &["(string #\\a #\\b)", "(string-copy \"größe\")"],
            Effect => &["0", "(display \".\")"],
        }
    }

    pub fn operations(self) -> &'static [&'static str] {
        match self {
            Int => INTEGER_OPERATIONS,
            Bool => &[
                "(< $I $I)",
                "(= $I $I)",
                "(>= $I $I)",
                "(<= $I $I $I)",
                "(zero? $I)",
                "(even? $I)",
                "(eqv? $I $I)",
                "(null? $L)",
                "(pair? $T)",
                "(procedure? $T)",
                "(point? $T)",
                "(vector? $T)",
                "(not $B)",
                "(and $B $B)",
                "(or $B $B)",
                "(eq? $S $S)",
                "(eq? $C $C)",
                "(eq? $R $R)",
                "(let ((own $F)) (eq? own (if $B (same own) car)))",
                "(let ((own $V)) (vector-set! own 0 0) (pair? (memq own (list $V $V))))",
                "(let ((@1 $P)) (set-car! ^1 3) (eq? ^1 $P))",
                "(let ((@1 $L)) (eq? ^1 (if $B (same ^1) #f)))",
                "(equal? $L $L)",
                "(equal? $V $V)",
                "(pair? (member $I $L))",
            ],
            Symbol => &["(if (odd? $I) 'a 'b)", "(string->symbol (symbol->string $S))"],
            List => &[
                "(cons $I $L)",
                "(list $I $I)",
                "`(1 ,$I (unquote-splicing $L) 2)",
                "(reverse $L)",
                "(cdr (cons $I $L))",
                "(map {$F} (few $L))",
                "(map + (few $L) $L)",
                "(filter {(lambda (n) (even? ($F n)))} (few $L))",
                "(vector->list $V)",
                "(let ((@1 $P)) (list (car ^1) (cdr ^1)))",
            ],
            Procedure => &[
                "{(lambda (@1 !) $I)}",
                "{(lambda (@1 !) $E $I)}",
                "(let ((@1 $I)) (lambda (n) (set! ^1 (+ ^1 n)) ^1))",
                "{(compose $F $F)}",
            ],
            Cell => &["(make-cell $I)"],
            Pair => &["(cons $I $I)"],
            Vector => &["(vector $I $I 0 $I)", "(make-vector 4 $I)", "(vector-map {$F} $V)"],
            Record => &["(make-point $I $I)"],
            String => &["(string-append (number->string $N) \"-\")", "(string-copy $X)"],
            Effect => &[
                "(display $I)",
                "(write $L)",
                "(display $S)",
                "(write $X)",
                "(cell-set! $C $I)",
                "(cell-set! $C $I)",
                "(set-car! $P $I)",
                "(set-cdr! $P $I)",
                "(vector-set! $V $N $I)",
                "(set-point-y! $R $I)",
                "(string-set! $X 0 #\\z)",
                "(when $B $E $E)",
                "(unless $B $E)",
                "(for-each {$F} (few $L))",
                "(begin $T)",
            ],
        }
    }
}

/// The definitions that templates rely on, each with a word that shows the need for it.
const SUPPORT: &[(&str, &str)] = &[
    ("(invoke ", "(defprim (invoke thunk) (thunk))"),
    ("(kept ", "(defprim-opaque (kept it) (set! store it) store)"),
    ("same", "(define (same it) it)"),
    ("(compose ", "(define (compose f g) (lambda (n) (f (g n))))"),
    ("(few ", "(define (few all) (if (> (length all) 3) (few (cdr all)) all))"),
    ("twice", "(defprim (twice n) (* 2 n))"),
    ("(refuse ", "(defprim-abort (refuse n) (error \"refused:\" n))"),
    ("(next!)", "(define ticket 0) (defprim-opaque (next!) (set! ticket (+ ticket 1)) ticket)"),
    (
        "point",
        "(define-record-type point (make-point x y) point? (x point-x) (y point-y set-point-y!))",
    ),
];

pub fn support(text: &str) -> std::string::String {
    let needed = SUPPORT.iter().filter(|(word, _)| text.contains(word));
    needed.map(|(_, definition)| format!("{definition}\n")).collect()
}
