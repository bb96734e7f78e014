//! An engine for `mix` that times the stages of one job apart:
//!
//! ```text
//! analysis > JIT compilation > the run, as native code > post-processing
//! ```
//!
//! A run may take less time than copying its arguments in and its result out. So the program calls
//! its goal many times over in one call from here, and the time of a single call is taken off.

use std::cell::Cell;
use std::collections::HashSet;
use std::time::{Duration, Instant};

use mix::{Engine, Loaded};
use scheme::tree::{Definition, ExprKind, GlobalId, Program, Step};
use scheme::{Datum, Failure, Source};

use crate::native::Native;

const REPEAT: &str = "
(define (repeat count . arguments)
  (reset)
  (let ((result (apply goal arguments)))
    (if (= count 1) result (apply repeat (- count 1) arguments))))
(define (reset) #f)
(define goal #f)";

/// The runs are repeated until they take this long.
const MEASURABLE: Duration = Duration::from_millis(40);

#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    pub analysis: Duration,
    pub jit: Duration,
    pub run: Duration,
    pub post_processing: Duration,
    /// Of the program that ran.
    pub size: usize,
}

impl Reading {
    pub const LONGEST: Reading = Reading {
        analysis: Duration::MAX,
        jit: Duration::MAX,
        run: Duration::MAX,
        post_processing: Duration::MAX,
        size: 0,
    };

    pub fn least(self, later: Reading) -> Reading {
        Reading {
            analysis: self.analysis.min(later.analysis),
            jit: self.jit.min(later.jit),
            run: self.run.min(later.run),
            post_processing: self.post_processing.min(later.post_processing),
            size: later.size,
        }
    }
}

pub(super) struct Stopwatch<'a> {
    host: &'a Native<'a>,
    /// When control last went back to the job.
    resumed: Cell<Instant>,
    reading: Cell<Reading>,
}

impl<'a> Stopwatch<'a> {
    pub fn start(host: &'a Native<'a>) -> Stopwatch<'a> {
        Stopwatch { host, resumed: Cell::new(Instant::now()), reading: Cell::default() }
    }

    /// Ends the post-processing.
    pub fn stop(&self) {
        self.record(|reading| reading.post_processing = self.resumed.get().elapsed());
    }

    pub fn reading(&self) -> Reading {
        self.reading.get()
    }

    fn record(&self, change: impl FnOnce(&mut Reading)) {
        let mut reading = self.reading.get();
        change(&mut reading);
        self.reading.set(reading);
    }

    /// Does the engine's own work. What the job did since the last was analysis.
    fn interrupt<T>(&self, work: impl FnOnce() -> T) -> T {
        self.record(|reading| reading.analysis += self.resumed.get().elapsed());
        let result = work();
        self.resumed.set(Instant::now());
        result
    }

    fn time_runs(&self, repeat: &backend::Compiled, arguments: &[Datum]) -> Result<Datum, Failure> {
        let time = |count: u32| {
            let arguments = [&[Datum::Int(count.into())], arguments].concat();
            let start = Instant::now();
            repeat.call(&arguments).map(|result| (start.elapsed(), result))
        };
        let (_, expected) = time(1)?;
        let (once, _) = time(1)?;
        let mut more = 4;
        loop {
            let (all, result) = time(1 + more)?;
            if result != expected {
                let message = "a repeated run gave another result".to_owned();
                return Err(Failure { position: None, message });
            }
            if all > once + MEASURABLE {
                self.record(|reading| reading.run += (all - once) / more);
                return Ok(result);
            }
            more *= 4;
        }
    }
}

impl Engine for Stopwatch<'_> {
    fn load<'a>(&'a self, program: &'a Program, goal: GlobalId) -> Result<Loaded<'a>, Failure> {
        self.interrupt(|| {
            let (repeating, repeat) = with_repeat(program, goal);
            let start = Instant::now();
            let compiled = self.host.load_program(&repeating, repeat)?;
            self.record(|reading| reading.jit += start.elapsed());
            self.record(|reading| reading.size = size(program, goal));
            let call =
                move |arguments: &[Datum]| self.interrupt(|| self.time_runs(&compiled, arguments));
            Ok(Box::new(call) as Loaded)
        })
    }
}

/// A copy of the program, with a procedure that calls the goal a given number of times, each with
/// its assigned variables as they were at the start.
fn with_repeat(program: &Program, goal: GlobalId) -> (Program, GlobalId) {
    let driver = scheme::expand(&[Source::new("repeat", REPEAT)]).expect("it is well formed");
    let mut program = program.clone();
    let initialize = |id: GlobalId| match &program[id].definition {
        Definition::Value(value) if program[id].assigned => {
            let value = ExprKind::SetGlobal(id, Box::new(value.clone())).into();
            Some(Step { variable: None, value })
        }
        _ => None,
    };
    let steps = program.global_ids().filter_map(initialize).collect();
    let copies = program.import(&driver, &Vec::from_iter(driver.global_ids()));
    let [repeat, reset, slot] = copies[..] else { unreachable!("it has three definitions") };
    let body = program[reset].definition.body_mut().expect("it is a procedure");
    body.kind = ExprKind::Block(steps, Box::new(body.clone()));
    program[slot].definition = Definition::Value(ExprKind::Global(goal).into());
    (program, repeat)
}

/// The expressions in what the goal reaches. As in the papers, operators do not count.
fn size(program: &Program, goal: GlobalId) -> usize {
    let (mut size, mut pending, mut seen) = (0, vec![goal], HashSet::from([goal]));
    while let Some(global) = pending.pop() {
        let definition = &program[global].definition;
        let body = definition.body().filter(|_| !matches!(definition, Definition::Operator(..)));
        let Some(body) = body else { continue };
        body.walk(&mut |expression| {
            size += 1;
            if let ExprKind::Global(used) = expression.kind {
                pending.extend(seen.insert(used).then_some(used));
            }
        });
    }
    size
}
