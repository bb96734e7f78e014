//! Runs the built tools as a user does, under a cap on time.

// Each test binary uses its own part of this.
#![allow(dead_code)]

use std::ffi::OsStr;
use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub const MPC: &str = env!("CARGO_BIN_EXE_mpc");
pub const TINYC: &str = env!("CARGO_BIN_EXE_tinyc");
pub const FUTAMURA: &str = env!("CARGO_BIN_EXE_futamura");

/// Far more than anything takes: this catches a hang and measures nothing.
const MOST_SECONDS: &str = "60";

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Whether an outside program is there. Its absence is announced, and is a failure in CI.
pub fn is_installed(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&path).any(|folder| folder.join(program).is_file());
    if !found {
        assert!(std::env::var_os("CI").is_none(), "`{program}` is not installed");
        // The test harness would swallow `eprintln!`.
        let notice = format!("SKIPPED: what needs `{program}`, which is missing\n");
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    found
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// None after a signal.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// The output of a run that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }

    /// The message of a run that must have exited with `status` and said each of `words`.
    #[track_caller]
    pub fn failure(self, status: i32, words: &[&str]) -> String {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        for word in words {
            assert!(self.stderr.contains(word), "the error lacks `{word}`: {}", self.stderr);
        }
        self.stderr
    }
}

/// Runs a program with its arguments in `folder`.
pub fn run_in(folder: &Path, words: &[impl AsRef<OsStr>], input: &str) -> Outcome {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_bytes()).unwrap();
    stdin.rewind().unwrap();
    let output = Command::new("timeout")
        .arg(MOST_SECONDS)
        .args(words)
        .current_dir(folder)
        .env_remove("NO_COLOR")
        .env_remove("CLICOLOR_FORCE")
        .stdin(stdin)
        .output()
        .unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Outcome {
        status: output.status.code(),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// An empty folder to work in.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Scratch {
        let scratch = Scratch::new();
        scratch.write(name, content);
        scratch
    }

    /// With a copy of a file of the repository.
    pub fn with_copy(path: &str) -> Scratch {
        Scratch::with(path.rsplit('/').next().unwrap(), fs::read(in_repository(path)).unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn file_names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn run(&self, words: &[impl AsRef<OsStr>]) -> Outcome {
        run_in(self.0.path(), words, "")
    }

    /// Runs a line of `sh` with the three tools on the path.
    pub fn shell(&self, line: &str) -> Outcome {
        let tools = Path::new(MPC).parent().unwrap().as_os_str();
        let script = format!("PATH=\"$0:$PATH\"; {line}");
        self.run(&["sh".as_ref(), "-c".as_ref(), script.as_ref(), tools])
    }
}
