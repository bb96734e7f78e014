//! The variables that are cached in Cranelift values at one point, and their ways to and from home.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::emitter::Emitter;
use crate::ir::{Condition, Operand, Operator, Var};

/// Past this many, the least recently used goes home. The register allocator would spill it anyway.
const MOST_CACHED: usize = 28;

/// How many results and outcomes of tests are remembered, to be used again.
const MOST_REMEMBERED: usize = 12;

#[derive(Clone, Copy)]
pub struct Cached<T = Value> {
    pub var: Var,
    pub value: T,
    /// Whether its home is out of date.
    pub is_changed: bool,
}

/// An operand, independent of which variable holds it.
#[derive(Clone, Copy, PartialEq)]
pub enum Input {
    Value(Value),
    Word(i64),
}

#[derive(Clone, Default)]
pub struct Registers {
    pub cached: Vec<Cached>,
    pub results: Vec<((Operator, Input, Input), Value)>,
    pub outcomes: Vec<((Condition, Input, Input), bool)>,
    /// The address of the global variables.
    pub variables: Option<Value>,
}

impl Registers {
    pub fn find(&self, var: Var) -> Option<Cached> {
        self.cached.iter().find(|cached| cached.var == var).copied()
    }

    pub fn note_result(&mut self, result: ((Operator, Input, Input), Value)) {
        self.results.insert(0, result);
        self.results.truncate(MOST_REMEMBERED);
    }

    pub fn note_outcome(&mut self, outcome: Option<((Condition, Input, Input), bool)>) {
        self.outcomes.splice(0..0, outcome);
        self.outcomes.truncate(MOST_REMEMBERED);
    }
}

impl Emitter<'_> {
    pub fn read(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Word(word) => self.constant(word),
            Operand::Address(address) => self.address(address),
            Operand::Var(var) => {
                let cached = self.registers.find(var);
                let cached = cached.unwrap_or_else(|| Cached {
                    var,
                    value: self.fetch(var),
                    is_changed: false,
                });
                self.cache(cached);
                cached.value
            }
        }
    }

    pub fn input(&mut self, operand: Operand) -> Input {
        match operand {
            Operand::Word(word) => Input::Word(word),
            _ => Input::Value(self.read(operand)),
        }
    }

    pub fn write(&mut self, var: Var, value: Value) {
        self.cache(Cached { var, value, is_changed: true });
    }

    fn cache(&mut self, cached: Cached) {
        self.registers.cached.retain(|other| other.var != cached.var);
        self.registers.cached.push(cached);
        if self.registers.cached.len() > MOST_CACHED {
            let dead = self.registers.cached.iter().position(|other| !self.is_needed(other.var));
            let evicted = self.registers.cached.remove(dead.unwrap_or(0));
            if dead.is_none() {
                self.send_home(evicted);
            }
        }
    }

    fn is_needed(&self, var: Var) -> bool {
        let mut successors = self.function[self.block].exit.successors();
        self.last_read[var.index()] >= self.clock
            || self.function.global(var).is_some()
            || successors.any(|next| self.liveness.is_live(self.function, var, next))
    }

    pub fn fetch(&mut self, var: Var) -> Value {
        let (base, offset) = self.home(var);
        self.load(base, offset)
    }

    pub fn send_home(&mut self, cached: Cached) {
        if cached.is_changed {
            let (base, offset) = self.home(cached.var);
            self.store(cached.value, base, offset);
        }
    }

    /// Brings the homes of the chosen variables up to date, and forgets all that is cached.
    pub fn flush(&mut self, is_wanted: impl Fn(Var) -> bool) {
        for cached in std::mem::take(&mut self.registers.cached) {
            if is_wanted(cached.var) {
                self.send_home(cached);
            }
        }
        self.registers = Registers::default();
    }

    fn home(&mut self, var: Var) -> (Value, i64) {
        let Some(global) = self.function.global(var) else {
            let offset = self.frame.home(var) as i32 * 8;
            return (self.cursor.ins().stack_addr(I64, self.frame.slot, offset), 0);
        };
        let base =
            self.registers.variables.unwrap_or_else(|| self.address(global.address.item.at(0)));
        self.registers.variables = Some(base);
        (base, global.address.offset.into())
    }
}
