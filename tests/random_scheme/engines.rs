//! The back end against the reference evaluator, on both processors and under collector stress.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use backend::{Image, Runtime, Target};
use proptest::prelude::*;
use scheme::evaluator::{Stop, capture};

use crate::generator::{Sample, samples};
use crate::{check, expand, is_installed};

/// Runs the sample as an executable, which `launcher` starts, and compares all that it shows.
fn agree(sample: &Sample, target: Target, launcher: &[&str]) -> Result<(), TestCaseError> {
    // Read from text and taken apart at run time, the arguments are hidden from the optimizer.
    let arguments = format!("({})", sample.arguments.join(" "));
    let start = format!("(write (apply main (read (open-input-string {arguments:?}))))");
    let program = expand(&format!("{}(define (start) {start})", sample.text));
    let start = program.goal(Some("start")).unwrap();

    let reference = capture(&program, start, &[], &[], &[]);
    let expected = match reference.result {
        Ok(_) => (Some(0), reference.output, String::new()),
        Err(Stop::Failed(failure)) => (Some(1), reference.output, format!("{failure}\n")),
        Err(Stop::Exited(status)) => (Some(status.into()), reference.output, String::new()),
    };

    let runtime = Runtime::shared(target);
    let object = backend::compile(&program, start, runtime).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sample");
    std::fs::write(&path, Image::link(runtime, &object, &[]).unwrap().executable()).unwrap();
    std::fs::set_permissions(&path, std::fs::Permissions::from_mode(0o755)).unwrap();
    for stress in [None, Some(("FUTAMURA_GC_STRESS", "1"))] {
        let run = Command::new("timeout").arg("60").args(launcher).arg(&path).envs(stress).output();
        let run = run.unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let actual = (run.status.code(), text(&run.stdout), text(&run.stderr));
        prop_assert_eq!(&actual, &expected, "with {:?}", stress);
    }
    Ok(())
}

/// One test for both, because a file that one thread is writing cannot be run while another
/// thread's child process still holds it open.
#[test]
fn executables_do_what_the_reference_evaluator_does() {
    let host = Target::host().unwrap();
    check(100, samples(), |sample| agree(&sample, host, &[]));
    if host != Target::Aarch64 && is_installed("qemu-aarch64") {
        check(20, samples(), |sample| agree(&sample, Target::Aarch64, &["qemu-aarch64"]));
    }
}
