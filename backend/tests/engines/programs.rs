//! The files in `programs/`, in which each line `;; $ ARGUMENT...` is a run.

use backend::{Emit, Runtime};

use crate::{agree_everywhere, data, expand, host};

#[test]
fn every_engine_agrees_on_every_program() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/engines/programs");
    for file in std::fs::read_dir(folder).unwrap() {
        let path = file.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        let program = expand(&text);
        let runs: Vec<&str> = text.lines().filter_map(|line| line.strip_prefix(";; $")).collect();
        assert!(!runs.is_empty(), "{} has no runs", path.display());
        for run in runs {
            agree_everywhere(&program, &data(run), &format!("{} ${run}", path.display()));
        }
    }
}

#[test]
fn a_loop_over_an_opaque_store_has_no_call_load_or_store() {
    let program = expand(include_str!("programs/store.scm"));
    let goal = program.goal(None).unwrap();
    let compilation =
        backend::compile_with(&program, goal, Runtime::shared(host()), Some(Emit::Ir));
    let listing = compilation.unwrap().listing;
    // The first block checks the number of arguments.
    let hot: Vec<&str> =
        listing.split("\nb").skip(2).filter(|block| block.contains(": hot\n")).collect();
    assert!(hot.iter().any(|block| block.contains("select")), "{listing}");
    for word in ["call", "word(", "length"] {
        assert!(!hot.iter().any(|block| block.contains(word)), "{word} in {listing}");
    }
}
