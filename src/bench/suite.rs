//! The benchmarks that are built into the tool. Each says in its comments how it is run, as a test
//! case does.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::precompiled;

macro_rules! embed {
    ($($path:literal,)+) => { &[$(($path, include_str!(concat!("../../", $path)))),+] };
}

/// The benchmarks, in the order of the table, and the samples that they use.
const FILES: &[(&str, &str)] = embed![
    "benchmarks/mp/counter.mp",
    "benchmarks/mp/leaves.mp",
    "benchmarks/mp/power.mp",
    "benchmarks/mp/reverse.mp",
    "benchmarks/tiny/collatz.tiny",
    "benchmarks/tiny/factorial.tiny",
    "benchmarks/tiny/mandelbrot.tiny",
    "benchmarks/tiny/primes.tiny",
    "benchmarks/tiny/subtractive_gcd.tiny",
    "benchmarks/languages/brainfuck.scm",
    "benchmarks/languages/stack_machine.scm",
    "benchmarks/languages/functional.scm",
    "benchmarks/papers/matcher.scm",
    "benchmarks/papers/counter.scm",
    "benchmarks/papers/cyclic_list.scm",
    "benchmarks/papers/unification.scm",
    "benchmarks/papers/lazy_interpreter.scm",
    "benchmarks/papers/parser.scm",
    "benchmarks/papers/tiny_semantics.scm",
    "samples/languages/scanner.scm",
    "samples/languages/brainfuck.scm",
    "samples/languages/stack_machine.scm",
    "samples/languages/functional.scm",
    "samples/languages/programs/primes.bf",
    "samples/languages/programs/primes.stack",
    "samples/languages/programs/queens.fun",
    "samples/papers/matcher.scm",
    "samples/papers/counter.scm",
    "samples/papers/cyclic_list.scm",
    "samples/papers/unification.scm",
    "samples/papers/lazy_interpreter.scm",
    "samples/papers/examples.lazy",
    "samples/papers/parser.scm",
    "samples/papers/arithmetic.grammar",
    "samples/papers/tiny_semantics.scm",
];

pub(super) struct Benchmark {
    pub name: String,
    /// Where its commands run.
    pub folder: PathBuf,
    pub file: PathBuf,
    pub kind: Kind,
    pub arguments: Vec<OsString>,
}

pub(super) enum Kind {
    /// The file is a program for this tool.
    Program(&'static str),
    /// The file is an interpreter, and this a program in its language.
    Language(PathBuf),
    /// The file is a general program, with the goal `repeat`, to be specialized with these words.
    Application(Vec<String>),
}

impl Benchmark {
    pub fn of_user(file: &Path, arguments: Vec<OsString>) -> Result<Benchmark> {
        let name = file.display().to_string();
        let tool = tool_for(file).ok_or_else(|| {
            Error::usage(
                format!("cannot tell the language of {name}"),
                "the name of an MP program ends in `.mp`, and that of a Tiny program in `.tiny`",
            )
        })?;
        let kind = Kind::Program(tool);
        Ok(Benchmark { name, folder: ".".into(), file: file.to_owned(), kind, arguments })
    }

    fn built_in(name: &str, path: &Path, text: &str) -> Benchmark {
        let setting = |mark| text.lines().find_map(|line| words_after(mark, line));
        let program = || setting("compile:").map(|words| Kind::Language(PathBuf::from(&words[0])));
        let kind = tool_for(path).map(Kind::Program).or_else(program);
        let kind = kind.or_else(|| setting("specialize:").map(Kind::Application));
        Benchmark {
            name: Path::new(name).with_extension("").display().to_string(),
            folder: path.with_file_name(""),
            file: path.to_owned(),
            kind: kind.expect("a benchmark in Scheme-core is compiled or specialized"),
            arguments: setting("$").into_iter().flatten().map(OsString::from).collect(),
        }
    }
}

/// Writes the files under `root`, where their relative paths work as in the repository.
pub(super) fn unpack(root: &Path) -> Result<Vec<Benchmark>> {
    let mut benchmarks = Vec::new();
    for (name, text) in FILES {
        let path = root.join(name);
        let written =
            fs::create_dir_all(path.with_file_name("")).and_then(|()| fs::write(&path, text));
        written.map_err(|cause| Error::io(&format!("write {}", path.display()), &cause))?;
        let name = name.strip_prefix("benchmarks/");
        benchmarks.extend(name.map(|name| Benchmark::built_in(name, &path, text)));
    }
    Ok(benchmarks)
}

fn tool_for(file: &Path) -> Option<&'static str> {
    match file.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "mp" => Some(precompiled::MP.tool),
        "tiny" => Some(precompiled::TINY.tool),
        _ => None,
    }
}

fn words_after(mark: &str, line: &str) -> Option<Vec<String>> {
    let comment = line.strip_prefix("# ").or_else(|| line.strip_prefix(";; "))?;
    shlex::split(comment.strip_prefix(mark)?)
}
