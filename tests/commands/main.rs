//! The three tools as a user meets them. What programs compute is in `tests/cases`.

mod annotate;
mod bench;
mod command_line;
mod differential;
mod generated_compilers;
mod limits;
mod manual;
mod output_files;
mod random_programs;
mod sample_languages;
mod saved_files;
mod self_interpreters;
mod snapshots;
#[path = "../support/mod.rs"]
mod support;
mod termination;
