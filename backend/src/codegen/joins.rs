//! Where paths meet, they must agree on which variables are in registers. The warm paths decide,
//! or at a loop's header what the loop uses, and the others store and load to suit.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::emitter::Emitter;
use super::registers::{Cached, Registers};
use crate::ir::{BlockId, Exit, Var};

pub enum Join {
    /// The paths that have arrived, each still to be ended with a jump.
    Open(Vec<Arrival>),
    Settled(clif::Block, Vec<Place>),
}

pub struct Arrival {
    block: clif::Block,
    registers: Registers,
    is_warm: bool,
}

/// A variable that is in a register at a join: a value that all paths share, or else a parameter.
type Place = Cached<Option<clif::Value>>;

impl Emitter<'_> {
    /// Ends the current path at `target`.
    pub fn leave_for(&mut self, target: BlockId) {
        let mut registers = std::mem::take(&mut self.registers);
        registers.cached.retain(|cached| self.liveness.is_live(self.function, cached.var, target));
        let block = self.cursor.current_block().expect("a block is open");
        let arrival = Arrival { block, registers, is_warm: self.graph.is_warm(self.block) };
        match &mut self.joins[target.index()] {
            Join::Open(arrivals) => arrivals.push(arrival),
            Join::Settled(block, places) => {
                let (block, places) = (*block, places.clone());
                self.conform(arrival, target, block, &places);
            }
        }
    }

    /// Starts a block, and returns whether anything leads to it.
    pub fn enter(&mut self, id: BlockId) -> bool {
        let Join::Open(mut arrivals) =
            std::mem::replace(&mut self.joins[id.index()], Join::Open(vec![]))
        else {
            unreachable!("a block is entered once")
        };
        let has_latecomers = self.graph.closes_cycle(id);
        if !has_latecomers && arrivals.len() <= 1 {
            let Some(arrival) = arrivals.pop() else { return false };
            self.cursor.goto_bottom(arrival.block);
            self.registers = arrival.registers;
            return true;
        }
        let places = self.choose_places(id, &arrivals, has_latecomers);
        let block = self.new_block(!self.graph.is_warm(id));
        arrivals.into_iter().for_each(|arrival| self.conform(arrival, id, block, &places));
        self.registers = Registers::default();
        for &Cached { var, value, is_changed } in &places {
            let value =
                value.unwrap_or_else(|| self.cursor.func.dfg.append_block_param(block, I64));
            self.registers.cached.push(Cached { var, value, is_changed });
        }
        self.joins[id.index()] = Join::Settled(block, places);
        self.switch_to(block);
        true
    }

    fn choose_places(&self, id: BlockId, arrivals: &[Arrival], has_latecomers: bool) -> Vec<Place> {
        let favourites = self.loops.innermost(id).map_or(&[][..], |h| &self.loop_registers[&h]);
        if self.loops.is_header(id) {
            let place = |&Cached { var, is_changed, .. }| Place { var, value: None, is_changed };
            return favourites.iter().map(place).collect();
        }
        let is_warm = self.graph.is_warm(id);
        let deciding = || arrivals.iter().filter(|arrival| arrival.is_warm || !is_warm);
        let mut places: Vec<Place> = Vec::new();
        for &Cached { var, value, .. } in deciding().flat_map(|arrival| &arrival.registers.cached) {
            if places.iter().any(|place| place.var == var) {
                continue;
            }
            let copies = || deciding().map(|arrival| arrival.registers.find(var));
            let is_changed = copies().flatten().any(|cached| cached.is_changed);
            let is_shared =
                !has_latecomers && copies().all(|copy| copy.is_some_and(|c| c.value == value));
            let is_local = self.function.global(var).is_none();
            let is_favourite = favourites.iter().any(|favourite| favourite.var == var);
            let is_everywhere = copies().all(|copy| copy.is_some());
            let is_kept = match is_warm {
                true => is_favourite || (is_local && (is_changed || is_everywhere)),
                false => is_local && is_everywhere,
            };
            if is_shared || is_kept {
                places.push(Place { var, value: is_shared.then_some(value), is_changed });
            }
        }
        places
    }

    fn conform(&mut self, arrival: Arrival, target: BlockId, block: clif::Block, places: &[Place]) {
        self.registers = arrival.registers;
        self.cursor.goto_bottom(arrival.block);
        let is_final =
            matches!(self.function[target].exit, Exit::Fail(ref call) if !self.needs_globals(call));
        let is_read = |emitter: &Self, var: Var| {
            let (mut found, code) = (false, &emitter.function[target]);
            code.instructions.iter().for_each(|each| each.reads(|read| found |= read == var));
            code.exit.reads(|read| found |= read == var);
            found
        };
        for cached in self.registers.cached.clone() {
            let stays_away = places.iter().any(|place| place.var == cached.var && place.is_changed);
            let is_lost = is_final && !is_read(self, cached.var);
            if !stays_away && !is_lost {
                self.send_home(cached);
            }
        }
        let mut arguments: Vec<clif::BlockArg> = Vec::new();
        for place in places.iter().filter(|place| place.value.is_none()) {
            let cached = self.registers.find(place.var);
            arguments
                .push(cached.map_or_else(|| self.fetch(place.var), |cached| cached.value).into());
        }
        self.cursor.ins().jump(block, &arguments);
    }
}
