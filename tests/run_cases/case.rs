//! The expectations in the comments of a case file. `docs/testing.md` gives the format.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{FUTAMURA, MPC, Outcome, TINYC};

const SETTINGS: [&str; 8] = [
    "specialize:",
    "compile:",
    "absent:",
    "present:",
    "at most:",
    "tokens:",
    "procedures:",
    "peers:",
];

pub struct Case {
    pub path: PathBuf,
    pub tool: &'static str,
    pub runs: Vec<Run>,
    /// Each name, without its colon, and the words after it.
    pub settings: Vec<(&'static str, Vec<String>)>,
}

#[derive(Default)]
pub struct Run {
    pub arguments: Vec<String>,
    pub stdin: String,
    pub stdout: String,
    pub status: i32,
    stderr_has: Vec<String>,
}

/// The cases of every file under `folder`.
pub fn find_cases(folder: &Path) -> Vec<Case> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()).collect();
    paths.sort();
    let cases_at = |path: PathBuf| match path.is_dir() {
        true => find_cases(&path),
        false => Case::read(path),
    };
    paths.into_iter().flat_map(cases_at).collect()
}

impl Case {
    fn read(path: PathBuf) -> Vec<Case> {
        let tool = match path.extension().and_then(|extension| extension.to_str()) {
            Some("mp") => MPC,
            Some("tiny") => TINYC,
            Some("scm" | "sim") => FUTAMURA,
            _ => return Vec::new(),
        };
        let text = fs::read_to_string(&path).unwrap();
        let empty = || Case { path: path.clone(), tool, runs: Vec::new(), settings: Vec::new() };
        let (mut cases, mut case) = (Vec::new(), empty());
        for line in text.lines() {
            if let Some(comment) = line.strip_prefix("# ").or_else(|| line.strip_prefix(";; ")) {
                let starts = ["specialize:", "compile:"].iter().any(|it| comment.starts_with(it));
                if starts && !case.runs.is_empty() {
                    cases.push(std::mem::replace(&mut case, empty()));
                }
                case.add(comment);
            }
        }
        cases.extend((!case.runs.is_empty()).then_some(case));
        cases
    }

    fn add(&mut self, comment: &str) {
        let mut marks = ["$", "<", ">", "!"].into_iter().chain(SETTINGS);
        let Some(mark) = marks.find(|mark| comment.starts_with(mark)) else { return };
        let rest = &comment[mark.len()..];
        let rest = rest.strip_prefix(' ').unwrap_or(rest);
        // A word that starts with `#`, such as `#t`, is no comment here.
        let words = || {
            let words = shlex::split(&rest.replace('#', "\u{1}"));
            let words = words.unwrap_or_else(|| panic!("{:?}: unclosed quote: {rest}", self.path));
            words.iter().map(|word| word.replace('\u{1}', "#")).collect::<Vec<_>>()
        };
        match (mark, self.runs.last_mut()) {
            ("$", _) => self.runs.push(Run { arguments: words(), ..Run::default() }),
            ("<", Some(run)) => run.stdin += &format!("{rest}\n"),
            (">", Some(run)) => run.stdout += &format!("{rest}\n"),
            ("!", Some(run)) => {
                run.stderr_has = words();
                run.status = run.stderr_has.remove(0).parse().unwrap();
            }
            ("<" | ">" | "!", None) => panic!("{:?}: `{comment}` follows no `$` line", self.path),
            _ => self.settings.push((mark.trim_end_matches(':'), words())),
        }
    }

    pub fn setting(&self, name: &str) -> Option<&[String]> {
        self.settings.iter().find(|(own, _)| *own == name).map(|(_, words)| words.as_slice())
    }
}

impl Run {
    pub fn check(&self, mode: &str, outcome: &Outcome) {
        let Outcome { status, stdout, stderr } = outcome;
        let context = format!("{mode} $ {}\n{stderr}", self.arguments.join(" "));
        assert_eq!(*status, Some(self.status), "{context}");
        assert_eq!(*stdout, self.stdout, "{context}");
        for word in &self.stderr_has {
            assert!(stderr.contains(word), "the error lacks `{word}`: {context}");
        }
    }
}
