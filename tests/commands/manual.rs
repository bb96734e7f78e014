//! The manual is true: its commands print what it shows, and its excerpts and paths exist.
//!
//! | Fence | The test |
//! |---|---|
//! | `console` | runs each line that starts with `$ `, and compares the lines after it |
//! | `LANGUAGE file=NAME` | saves the block |
//! | `diff file=NAME` | replaces the `-` lines by the `+` lines, or appends those |
//! | `LANGUAGE from=PATH` | looks for the block in that file of the repository |
//!
//! In an output or an excerpt, a line `...` stands for any lines.

use std::fs;

use crate::support::{Scratch, in_repository, is_installed};

/// The tools are already built, so `cargo run` only starts one, and other uses of it do nothing.
const CARGO: &str = r#"cargo() {
    [ "$1" = run ] || return 0
    tool=futamura
    while [ $# -gt 0 ] && [ "$1" != -- ]; do [ "$1" = --bin ] && tool=$2; shift; done
    shift; "$tool" "$@"
}"#;

#[test]
fn the_readme() {
    follow("README.md", &checkout());
}

#[test]
fn the_tutorial() {
    follow("docs/tutorial.md", &Scratch::new());
}

#[test]
fn writing_interpreters() {
    follow("docs/writing-interpreters.md", &Scratch::new());
}

#[test]
fn the_projections() {
    follow("docs/projections.md", &checkout());
}

#[test]
fn links_and_paths_lead_somewhere() {
    let docs = fs::read_dir(in_repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|it| it == "md"));
    let mut broken = Vec::new();
    for page in pages.chain([in_repository("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split("```").step_by(2).collect::<String>();
        let links = prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        let links = links.filter(|link| !link.contains(':')).map(|it| page.with_file_name(it));
        let is_path = |code: &&str| {
            let is_plain = code.chars().all(|it| it.is_alphanumeric() || "/._-".contains(it));
            let folder = code.split_once('/').map_or("", |(folder, _)| folder);
            is_plain
                && !["", ".", "..", "target"].contains(&folder)
                && in_repository(folder).is_dir()
        };
        let paths = prose.split('`').skip(1).step_by(2).filter(is_path).map(in_repository);
        // A page about one package may give a path from that package's folder.
        let package = in_repository(page.file_stem().unwrap().to_str().unwrap());
        let is_in_package = |path: &std::path::Path| {
            path.strip_prefix(in_repository("")).is_ok_and(|rest| package.join(rest).exists())
        };
        let missing = links.chain(paths).filter(|path| !path.exists() && !is_in_package(path));
        broken.extend(missing.map(|path| format!("{}: {}", page.display(), path.display())));
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

/// A folder with what a reader's commands use of a built checkout.
fn checkout() -> Scratch {
    let scratch = Scratch::new();
    for folder in ["samples", "interpreters", "benchmarks"] {
        scratch.run(&["cp", "-r", in_repository(folder).to_str().unwrap(), "."]).success();
    }
    scratch.shell(r#"mkdir target && ln -s "$0" target/release"#).success();
    scratch
}

fn follow(page: &str, scratch: &Scratch) {
    let text = fs::read_to_string(in_repository(page)).unwrap();
    let mut commands = 0;
    for block in text.split("\n```").skip(1).step_by(2) {
        let (fence, body) = block.split_once('\n').unwrap();
        let body = format!("{body}\n");
        let (language, attribute) = fence.split_once(' ').unwrap_or((fence, ""));
        match (language, attribute.split_once('=')) {
            ("console", _) => commands += run_commands(page, &body, scratch),
            ("diff", Some(("file", name))) => edit(name, &body, scratch),
            (_, Some(("file", name))) => scratch.write(name, body),
            (_, Some(("from", path))) => {
                let whole = fs::read_to_string(in_repository(path)).unwrap();
                let is_there = matches(&format!("...\n{body}...\n"), &whole);
                assert!(is_there, "{page} quotes what {path} does not have:\n{body}");
            }
            _ => {}
        }
    }
    assert!(commands > 0, "{page} has no commands");
}

fn run_commands(page: &str, transcript: &str, scratch: &Scratch) -> usize {
    let transcript = format!("\n{}", transcript.trim_end());
    let commands = Vec::from_iter(transcript.split("\n$ ").skip(1));
    for command in &commands {
        let (line, shown) = command.split_once('\n').unwrap_or((command, ""));
        if line.contains("qemu-aarch64") && !is_installed("qemu-aarch64") {
            continue;
        }
        let outcome = scratch.shell(&format!("{CARGO}\nexec 2>&1\n{line}"));
        let printed = &outcome.stdout;
        assert!(matches(shown, printed), "{page} shows\n$ {command}\nbut it prints\n{printed}");
        assert_eq!(outcome.status == Some(0), !shown.contains("error: "), "{page}: $ {line}");
    }
    commands.len()
}

fn edit(name: &str, diff: &str, scratch: &Scratch) {
    let side = |sign| {
        let lines = diff.split_inclusive('\n').filter_map(|line| line.strip_prefix([sign, ' ']));
        lines.collect::<String>()
    };
    let (text, old, new) = (String::from_utf8(scratch.read(name)).unwrap(), side('-'), side('+'));
    assert!(text.contains(&old), "{name} does not have\n{old}");
    scratch.write(name, if old.is_empty() { text + &new } else { text.replacen(&old, &new, 1) });
}

fn matches(pattern: &str, text: &str) -> bool {
    fn lines_match(pattern: &[&str], text: &[&str]) -> bool {
        match pattern {
            [] => text.is_empty(),
            ["...", rest @ ..] => (0..=text.len()).any(|skip| lines_match(rest, &text[skip..])),
            [line, rest @ ..] => text.first() == Some(line) && lines_match(rest, &text[1..]),
        }
    }
    let [pattern, text] = [pattern, text].map(|it| Vec::from_iter(it.lines().map(str::trim_end)));
    lines_match(&pattern, &text)
}
