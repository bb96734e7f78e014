//! The expander's errors, as a user sees them.

use scheme::{Source, expand};

use crate::examples;

#[test]
fn each_wrong_program_gets_its_errors() {
    let report = |text: &str| {
        let errors = expand(&[Source::new("wrong.scm", text)]).expect_err(text);
        format!("{errors}\n")
    };
    let reports: Vec<_> = examples(include_str!("wrong.scm")).map(report).collect();
    insta::assert_snapshot!(reports.join("\n========\n\n"));
}
