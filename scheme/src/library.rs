//! The standard library: the built-in procedures that are written in Scheme-core.

use std::sync::LazyLock;

use crate::tree::{GlobalId, Program};
use crate::{Builtin, Source, expand_system};

macro_rules! files {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../library/", $name)))),*] };
}

const FILES: [(&str, &str); 17] = files! {
    "atoms.scm" "characters.scm" "cycles.scm" "equality.scm" "failures.scm" "input.scm" "lists.scm"
    "mapping.scm" "numbers.scm" "operands.scm" "output.scm" "primitives.scm" "printer.scm"
    "reader.scm" "spelling.scm" "strings.scm" "vectors.scm"
};

const UNICODE_TABLES: &str = include_str!(concat!(env!("OUT_DIR"), "/unicode.scm"));

pub struct Library {
    /// It has no positions, so an error inside it is reported at the user's call.
    pub program: Program,
    procedures: Vec<GlobalId>,
}

impl Library {
    /// The definition of a built-in procedure; for a primitive, the wrapper that is its value.
    pub fn procedure(&self, builtin: Builtin) -> GlobalId {
        self.procedures[builtin as usize]
    }
}

pub fn library() -> &'static Library {
    static LIBRARY: LazyLock<Library> = LazyLock::new(build);
    &LIBRARY
}

fn build() -> Library {
    let mut sources = Vec::from(FILES.map(|(name, text)| Source::new(name, text)));
    sources.push(Source::new("unicode.scm", UNICODE_TABLES));
    let regular: String = Builtin::ALL.iter().copied().filter_map(regular_definition).collect();
    sources.push(Source::new("regular.scm", regular));

    let program = expand_system(&sources, &[]).expect("the library is well formed");
    let find = |builtin: &Builtin| {
        program.find(builtin.name()).unwrap_or_else(|| panic!("the library lacks {builtin:?}"))
    };
    let procedures = Builtin::ALL.iter().map(find).collect();
    Library { program, procedures }
}

/// The definitions that follow a rule: wrappers of primitives of one arity, and `cadr` and its kin.
fn regular_definition(builtin: Builtin) -> Option<String> {
    let name = builtin.name();
    if builtin.is_primitive() {
        let (fewest, most) = builtin.arity();
        let parameters = ["first", "second", "third"][..fewest].join(" ");
        return (most == Some(fewest))
            .then(|| format!("(define ({name} {parameters}) ({name} {parameters}))\n"));
    }
    let body = builtin.pair_path()?.iter().rfold("value".to_owned(), |rest, &field| {
        let select = ["car", "cdr"][field as usize];
        format!(
            "(if (pair? value) (let ((value ({select} value))) {rest}) \
                               (%wrong-type '{name} \"a pair\" value))"
        )
    });
    Some(format!("(define ({name} value) {body})\n"))
}
