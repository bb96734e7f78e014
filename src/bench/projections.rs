//! The four-row table of the Similix paper. Each row gets one result in two ways: by a general
//! program, and by that program specialized.
//!
//! ```text
//! result   = interpreter(source, input) = target(input)
//! target   = mix(interpreter, source)   = compiler(source)
//! compiler = mix(mix, interpreter)      = cogen(interpreter)
//! cogen    = mix(mix, mix)              = cogen(mix)
//! ```

use mix::{Engine, Generated, Options, Via};
use scheme::tree::GlobalId;
use scheme::{Datum, Diagnostic, Dialect, Source};

use super::stopwatch::{Reading, Stopwatch};
use super::table::{Cell, Table};
use crate::error::{Error, Result};
use crate::native::Native;
use crate::timings::Timings;

const GOAL: GlobalId = GlobalId(0);

const COLUMNS: [&str; 8] =
    ["result", "run", "time", "speed-up", "size", "analysis", "JIT", "post-processing"];

pub(super) struct Subject {
    pub name: &'static str,
    title: &'static str,
    front_end: frontends::Language,
    interpreter: interpreters::Interpreter,
    source: &'static str,
    /// The initial values of the source program's variables.
    input: &'static str,
}

pub(super) static SUBJECTS: [Subject; 2] = [
    Subject {
        name: "projections/mp",
        title: "The projections for MP, with power.mp as the source",
        front_end: frontends::Language::Mp,
        interpreter: interpreters::MP,
        source: include_str!("../../benchmarks/mp/power.mp"),
        input: "((1 1 1 1 1) (1 1 1 1 1))",
    },
    Subject {
        name: "projections/tiny",
        title: "The projections for Tiny, with primes.tiny as the source",
        front_end: frontends::Language::Tiny,
        interpreter: interpreters::TINY,
        source: include_str!("../../benchmarks/tiny/primes.tiny"),
        input: "(2000 0 0 0)",
    },
];

/// One way to a result, which it gives as text.
type Route<'a> = (&'static str, &'a dyn Fn(&Stopwatch) -> Result<String>);

pub(super) fn table(subject: &Subject, rounds: u32) -> Result<Table> {
    let timings = Timings::default();
    let host = Native::new(None, &timings)?;
    let Subject { interpreter: file, .. } = subject;
    let interpreter = scheme::expand(&[Source::new(file.path, file.text)])?;
    let run = interpreter.goal(Some("run"))?;
    let tree = subject.front_end.parse(Source::new("source", subject.source))?.tree;
    let input = scheme::read_datum("input", subject.input)?;
    let known = [Some(tree.clone()), None];
    let by = |via| Options { via, ..Options::default() };
    let target = mix::specialize(&interpreter, run, &known, &by(Via::Mix), &host)?.program;
    let compiler = mix::generate_compiler(&interpreter, &by(Via::Mix), &host)?.program;

    let interpret = |engine: &Stopwatch| {
        let run = engine.load(&interpreter, run).map_err(failed)?;
        Ok(run(&[tree.clone(), input.clone()]).map_err(failed)?.to_string())
    };
    let run_target = |engine: &Stopwatch| {
        let run = engine.load(&target, GOAL).map_err(failed)?;
        Ok(run(std::slice::from_ref(&input)).map_err(failed)?.to_string())
    };
    let mix_target = |engine: &Stopwatch| {
        text(engine, mix::specialize(&interpreter, run, &known, &by(Via::Mix), engine))
    };
    let compile = |engine: &Stopwatch| {
        let loaded = engine.load(&compiler, GOAL).map_err(failed)?;
        let compiler = |arguments: &[Datum]| loaded(arguments);
        text(engine, mix::run_compiler(&interpreter, &compiler, &tree, &by(Via::Compiler), engine))
    };
    let make_compiler = |via| {
        let interpreter = &interpreter;
        move |engine: &Stopwatch| {
            text(engine, mix::generate_compiler(interpreter, &by(via), engine))
        }
    };
    let make_cogen = |via| move |engine: &Stopwatch| text(engine, mix::generate_cogen(via, engine));

    let pairs: [(&str, [Route; 2]); 4] = [
        ("result", [("interpreter(source, input)", &interpret), ("target(input)", &run_target)]),
        ("target", [("mix(interpreter, source)", &mix_target), ("compiler(source)", &compile)]),
        (
            "compiler",
            [
                ("mix(mix, interpreter)", &make_compiler(Via::Mix)),
                ("cogen(interpreter)", &make_compiler(Via::Cogen)),
            ],
        ),
        (
            "cogen",
            [("mix(mix, mix)", &make_cogen(Via::Mix)), ("cogen(mix)", &make_cogen(Via::Cogen))],
        ),
    ];
    let mut rows = Vec::new();
    for (result, routes) in pairs {
        let [general, special] = compare(routes, &host, rounds)?;
        let speed_up = Cell::Ratio(general.run.div_duration_f64(special.run));
        rows.push(row(result, routes[0].0, &general, Cell::Empty));
        rows.push(row(result, routes[1].0, &special, speed_up));
    }
    Ok(Table { title: subject.title.to_owned(), columns: COLUMNS.to_vec(), rows })
}

/// Takes the two routes in turn, and keeps the least time of each stage.
fn compare(routes: [Route; 2], host: &Native, rounds: u32) -> Result<[Reading; 2]> {
    let (mut best, mut first_result) = ([Reading::LONGEST; 2], None);
    for side in (0..rounds).flat_map(|_| 0..2) {
        let stopwatch = Stopwatch::start(host);
        let result = routes[side].1(&stopwatch)?;
        if *first_result.get_or_insert_with(|| result.clone()) != result {
            let [(general, _), (special, _)] = routes;
            return Err(Error::failed(format!("{general} and {special} gave different results")));
        }
        best[side] = best[side].least(stopwatch.reading());
    }
    Ok(best)
}

fn row(result: &str, route: &str, reading: &Reading, speed_up: Cell) -> Vec<Cell> {
    let Reading { analysis, jit, run, post_processing, size } = *reading;
    // Only a route that makes a program has stages around its run.
    let around = |time| if post_processing.is_zero() { Cell::Empty } else { Cell::Time(time) };
    vec![
        Cell::text(result),
        Cell::text(route),
        Cell::Time(run),
        speed_up,
        Cell::Count(size),
        around(analysis),
        Cell::Time(jit),
        around(post_processing),
    ]
}

fn text(stopwatch: &Stopwatch, generated: Result<Generated, Diagnostic>) -> Result<String> {
    stopwatch.stop();
    Ok(scheme::print_program(&generated?.program, Dialect::Core))
}

fn failed(failure: scheme::Failure) -> Error {
    Error::failed(failure.message)
}
