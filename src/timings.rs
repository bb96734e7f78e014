//! The time that each stage takes, for `--timings`.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use crate::error::say;

#[derive(Default)]
pub(crate) struct Timings {
    stages: RefCell<Vec<(&'static str, Duration)>>,
}

impl Timings {
    /// Runs a command and then, if `wanted`, prints its timings.
    pub fn report_if<T>(wanted: bool, command: impl FnOnce(&Timings) -> T) -> T {
        let timings = Timings::default();
        let result = command(&timings);
        if wanted {
            timings.report();
        }
        result
    }

    /// Does `work` and counts its time for `stage`, less that of the stages timed inside it.
    pub fn time<T>(&self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        let (start, counted) = (Instant::now(), self.total());
        let result = work();
        self.add(stage, start.elapsed().saturating_sub(self.total() - counted));
        result
    }

    pub fn add(&self, stage: &'static str, time: Duration) {
        let mut stages = self.stages.borrow_mut();
        match stages.iter_mut().find(|(name, _)| *name == stage) {
            Some((_, sum)) => *sum += time,
            None => stages.push((stage, time)),
        }
    }

    fn total(&self) -> Duration {
        self.stages.borrow().iter().map(|(_, time)| *time).sum()
    }

    fn report(&self) {
        for (stage, time) in self.stages.borrow().iter().chain([&("total", self.total())]) {
            say(&format!("{:10.2} ms  {stage}\n", time.as_secs_f64() * 1000.0));
        }
    }
}
