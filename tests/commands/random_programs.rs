//! Random MP and Tiny programs that end soon, with inputs.
//!
//! Each loop counts its rounds in a variable that belongs to its depth, and no expression in a
//! loop can double the size of a value.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

#[derive(Clone)]
pub struct Subject {
    pub text: String,
    /// For each run, the values of the variables in [`INPUTS`].
    pub runs: Vec<Vec<String>>,
}

impl std::fmt::Debug for Subject {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "\n{}\nwith {:?}", self.text, self.runs)
    }
}

pub const INPUTS: [&str; 3] = ["a", "b", "c"];
const ASSIGNED: &[&str] = &["a", "b", "c", "d"];
const VARIABLES: &[&str] = &["a", "b", "c", "d", "a", "b", "c", "i1", "i2", "i3"];
const DEPTH: u32 = 3;

type Text = BoxedStrategy<String>;

fn one_of(words: &'static [&'static str]) -> Text {
    select(words).prop_map(str::to_owned).boxed()
}

/// Mostly small, or close to where a representation, a product or an immediate operand ends.
fn integer() -> Text {
    let bits = select(&[7u32, 12, 16, 30, 31, 32, 60, 61, 62, 63, 64, 126][..]);
    let boundary = (bits, -2..=2i128, select(&[1i128, -1][..]));
    let boundary = boundary.prop_map(|(bits, offset, sign)| sign * ((1 << bits) + offset));
    prop_oneof![5 => -3..=10i128, 1 => -1000..1000i128, 4 => boundary, 1 => any::<i128>()]
        .prop_map(|value| value.to_string())
        .boxed()
}

fn subject(text: impl Strategy<Value = String>, value: Text) -> impl Strategy<Value = Subject> {
    (text, vec(vec(value, INPUTS.len()), 3)).prop_map(|(text, runs)| Subject { text, runs })
}

pub fn tiny() -> impl Strategy<Value = Subject> {
    let text = tiny_block(DEPTH).prop_map(|block| format!("variables a b c d i1 i2 i3\n{block}\n"));
    subject(text, integer())
}

fn tiny_expression() -> Text {
    let leaf = prop_oneof![3 => one_of(VARIABLES), 2 => integer()];
    leaf.prop_recursive(3, 8, 2, |inner| {
        let binary = |operators, right: Text| {
            (inner.clone(), one_of(operators), right).prop_map(|(a, op, b)| format!("({a} {op} {b})"))
        };
        let divisor = || integer().prop_filter("zero", |value| value != "0").boxed();
        prop_oneof![
            8 => binary(&["+", "-"], inner.clone()),
            4 => binary(&["=", "!=", "<", "<=", ">", ">=", "and", "or"], inner.clone()),
            6 => binary(&["*", "/", "%"], divisor()),
            1 => binary(&["/", "%"], inner.clone()),
            2 => (binary(&["*"], inner.clone()), divisor()).prop_map(|(a, b)| format!("({a} % {b})")),
            2 => (one_of(&["-", "not "]), inner.clone()).prop_map(|(op, a)| format!("({op}{a})")),
        ]
    })
    .boxed()
}

fn tiny_block(depth: u32) -> Text {
    let value = tiny_expression();
    let simple = prop_oneof![
        6 => (one_of(ASSIGNED), value.clone()).prop_map(|(name, value)| format!("{name} := {value}")),
        1 => value.clone().prop_map(|value| format!("print {value}")),
        1 => (value.clone(), value.clone()).prop_map(|(a, b)| format!("print {a} * {b}")),
    ];
    if depth == 0 {
        return lines(simple);
    }
    let block = tiny_block(depth - 1).prop_map(|block| indented(&block)).boxed();
    let choice = (value.clone(), block.clone(), prop::option::of(block.clone()));
    let choice = choice.prop_map(|(test, yes, no)| match no {
        Some(no) => format!("if {test} then{yes}\nelse{no}"),
        None => format!("if {test} then {{{yes}\n}}"),
    });
    let counter = format!("i{depth}");
    let repeat = (integer(), 0..5, any::<bool>(), prop::option::weighted(0.3, value), block);
    let repeat = repeat.prop_map(move |(start, rounds, is_rising, also, body)| {
        let (order, sign) = if is_rising { ("<", "+") } else { (">", "-") };
        let also = also.map_or(String::new(), |test| format!(" and {test}"));
        let test = format!("{counter} {order} {start} {sign} {rounds}{also}");
        format!("{counter} := {start}\nwhile {test} do{body}\n  {counter} := {counter} {sign} 1")
    });
    lines(prop_oneof![3 => simple, 1 => choice, 1 => repeat])
}

pub fn mp() -> impl Strategy<Value = Subject> {
    let heading = "(program (pars a b c) (vars d i1 i2 i3)";
    let text = mp_block(DEPTH).prop_map(move |block| format!("{heading}{})\n", indented(&block)));
    subject(text, mp_datum())
}

fn mp_datum() -> Text {
    let atom = prop_oneof![3 => one_of(&["()", "x", "y", "#t", "\"s\"", "\"\""]), 1 => integer()];
    atom.prop_recursive(3, 12, 3, |inner| {
        prop_oneof![
            3 => vec(inner.clone(), 1..5).prop_map(|items| format!("({})", items.join(" "))),
            1 => (inner.clone(), inner).prop_map(|(car, cdr)| format!("({car} . {cdr})")),
        ]
    })
    .boxed()
}

fn mp_expression() -> Text {
    let constant = prop_oneof![one_of(&["nil", "#f"]), mp_datum().prop_map(|d| format!("'{d}"))];
    let leaf = prop_oneof![3 => one_of(VARIABLES), 1 => constant.clone()];
    leaf.prop_recursive(3, 6, 2, move |inner| {
        let equal = (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("(equal {a} {b})"));
        let small = prop_oneof![constant.clone(), equal.clone()];
        let selector = || one_of(&["car", "cdr"]);
        prop_oneof![
            3 => (small.clone(), inner.clone()).prop_map(|(a, b)| format!("(cons {a} {b})")),
            3 => (inner.clone(), small).prop_map(|(a, b)| format!("(cons {a} {b})")),
            2 => equal,
            2 => inner.clone().prop_map(|a| format!("(atom {a})")),
            1 => (selector(), inner.clone()).prop_map(|(op, a)| format!("({op} {a})")),
            1 => (selector(), inner.clone(), inner)
                .prop_map(|(op, a, b)| format!("({op} (cons {a} {b}))")),
        ]
    })
    .boxed()
}

fn mp_block(depth: u32) -> Text {
    let (name, value) = (one_of(ASSIGNED), mp_expression());
    let simple = prop_oneof![
        2 => (name.clone(), value.clone()).prop_map(|(name, value)| format!("(:= {name} {value})")),
        1 => (name, one_of(&["car", "cdr"]), one_of(VARIABLES))
            .prop_map(|(name, op, from)| format!("(if (atom {from}) () (:= {name} ({op} {from})))")),
    ];
    if depth == 0 {
        return lines(simple);
    }
    let block = mp_block(depth - 1).prop_map(|block| indented(&block)).boxed();
    let choice = (value, block.clone(), block.clone());
    let choice = choice.prop_map(|(test, yes, no)| format!("(if {test} ({yes}) ({no}))"));
    let counter = format!("i{depth}");
    let repeat = (vec(mp_datum(), 0..5), block).prop_map(move |(items, body)| {
        let (items, step) = (items.join(" "), format!("(:= {counter} (cdr {counter}))"));
        format!("(:= {counter} '({items}))\n(while {counter}{body}\n  {step})")
    });
    lines(prop_oneof![3 => simple, 1 => choice, 1 => repeat])
}

fn lines(command: impl Strategy<Value = String> + 'static) -> Text {
    vec(command, 1..6).prop_map(|commands| commands.join("\n")).boxed()
}

fn indented(block: &str) -> String {
    block.lines().flat_map(|line| ["\n  ", line]).collect()
}
