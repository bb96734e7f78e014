//! The expander and the printers.

use std::path::Path;

use scheme::{Source, expand};

#[test]
fn the_interpreters_and_cases_expand() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folders = root.join("tests/cases").read_dir().unwrap().map(|entry| entry.unwrap().path());
    for folder in folders.chain([root.join("interpreters")]) {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path.extension().is_some_and(|extension| extension == "scm") {
                expand(&[Source::load(&path).unwrap()]).unwrap().goal(None).unwrap();
            }
        }
    }
}
