//! Times compiled benchmarks beside their twins in C, Lua and Chez Scheme, and prints Markdown:
//!
//! ```text
//! cargo bench --bench peers [-- PART-OF-NAME]
//! ```
//!
//! A twin is `benchmarks/peers/NAME.c`, `.lua` or `.ss`, and takes the benchmark's inputs in order.
//! A benchmark in Scheme-core is its own twin for Chez. Times are of whole processes, which take
//! turns, and every output is checked.

#[allow(dead_code)]
#[path = "../tests/run_cases/case.rs"]
mod case;
#[path = "../tests/support/mod.rs"]
mod support;

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;
use std::time::Instant;

use case::{Case, find_cases};
use support::{FUTAMURA, Scratch, in_repository, is_installed};

const ROUNDS: usize = 5;

const NATIVE: &str = "native";
const C: &str = "C";
const LUAJIT: &str = "LuaJIT";
const CHEZ: &str = "Chez";
const COMPILING: &str = "compiling";
const GCC: &str = "gcc -O2";
/// Chez's time to start, which is taken off its time to run.
const CHEZ_IDLE: &str = "idle";

const COLUMNS: [&str; 6] = [NATIVE, C, LUAJIT, CHEZ, COMPILING, GCC];
const RATIOS: [(&str, &str); 4] = [(NATIVE, C), (NATIVE, LUAJIT), (NATIVE, CHEZ), (COMPILING, GCC)];

const READ_INPUTS: &str =
    "(map (lambda (text) (read (open-input-string text))) (command-line-arguments))";

/// The best time in each column, in milliseconds.
type Times = BTreeMap<&'static str, f64>;

struct Entrant {
    column: &'static str,
    command: Command,
    prints_result: bool,
}

fn main() {
    let wanted = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let mut summary = String::new();
    println!("| benchmark (ms) | {} |\n|---|{}", COLUMNS.join(" | "), "--:|".repeat(COLUMNS.len()));
    for group in ["tiny", "mp", "scheme"] {
        let mut rows = Vec::new();
        for case in find_cases(&in_repository("benchmarks").join(group)) {
            let name = format!("{group}/{}", case.path.file_stem().unwrap().display());
            if name.contains(&wanted) {
                let times = race(&case);
                let cell =
                    |column| times.get(column).map_or(String::new(), |ms| format!("{ms:.0}"));
                println!("| {name} | {} |", COLUMNS.map(cell).join(" | "));
                rows.push(times);
            }
        }
        summary.extend(RATIOS.iter().filter_map(|ratio| summarize(group, &rows, *ratio)));
    }
    print!("\n| benchmarks | ratio | geometric mean | worst |\n|---|---|--:|--:|\n{summary}");
}

fn summarize(group: &str, rows: &[Times], (over, under): (&str, &str)) -> Option<String> {
    let ratios =
        Vec::from_iter(rows.iter().filter_map(|row| Some(row.get(over)? / row.get(under)?)));
    let worst = ratios.iter().copied().reduce(f64::max)?;
    let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
    Some(format!("| {group} | {over} ÷ {under} | {mean:.2} | {worst:.2} |\n"))
}

fn race(case: &Case) -> Times {
    let scratch = Scratch::new();
    let mut entrants = entrants(case, &scratch);
    let mut times = Times::new();
    for _ in 0..ROUNDS {
        for Entrant { column, command, prints_result } in &mut entrants {
            let start = Instant::now();
            let output = command.output().unwrap();
            let time = start.elapsed().as_secs_f64() * 1000.0;
            let expected = if *prints_result { case.runs[0].stdout.as_str() } else { "" };
            let is_right = output.status.success() && output.stdout == expected.as_bytes();
            assert!(is_right, "{command:?} should print {expected:?}: {output:?}");
            times.entry(column).and_modify(|best| *best = best.min(time)).or_insert(time);
        }
    }
    if let Some(idle) = times.remove(CHEZ_IDLE) {
        times.entry(CHEZ).and_modify(|time| *time -= idle);
    }
    times
}

/// Each compiler comes before what it builds.
fn entrants(case: &Case, scratch: &Scratch) -> Vec<Entrant> {
    let mut entrants = Vec::new();
    let mut enter = |column, words: &[&str], inputs: &[&str]| {
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).args(inputs);
        let prints_result = ![COMPILING, GCC, CHEZ_IDLE].contains(&column);
        entrants.push(Entrant { column, command, prints_result });
    };
    let source = case.path.to_str().unwrap();
    let arguments = Vec::from_iter(case.runs[0].arguments.iter().map(String::as_str));
    let inputs = Vec::from_iter(arguments.iter().filter_map(|word| Some(word.split_once('=')?.1)));
    let is_scheme = case.tool == FUTAMURA;
    let twin = |extension, program| {
        let name = case.path.with_extension(extension);
        let path = in_repository("benchmarks/peers").join(name.file_name().unwrap());
        (path.exists() && is_installed(program)).then(|| path.display().to_string())
    };
    let [ours, theirs, script] = ["ours", "theirs", "script.ss"].map(|name| scratch.path(name));

    enter(COMPILING, &[case.tool], &["build", source, "-o", &ours][usize::from(!is_scheme)..]);
    enter(NATIVE, &[&ours], &arguments);
    if let Some(twin) = twin("c", "gcc") {
        enter(GCC, &["gcc", "-O2", &twin, "-o", &theirs], &[]);
        enter(C, &[&theirs], &inputs);
    }
    if let Some(twin) = twin("lua", "luajit") {
        enter(LUAJIT, &["luajit", &twin], &inputs);
    }
    let for_chez = match is_scheme && is_installed("scheme") {
        true => Some((source.to_owned(), "(write (apply main inputs)) (newline)", &arguments)),
        false => twin("ss", "scheme").map(|twin| (twin, "(apply main inputs)", &inputs)),
    };
    if let Some((path, call, inputs)) = for_chez {
        // In one `let` the definitions are known to each other, and the inputs are not.
        let definitions = fs::read_to_string(path).unwrap();
        scratch
            .write("script.ss", format!("(let ((inputs {READ_INPUTS}))\n{definitions}\n{call})"));
        enter(CHEZ_IDLE, &["scheme", "--script", "/dev/null"], &[]);
        enter(CHEZ, &["scheme", "--script", &script], inputs);
    }
    entrants
}
