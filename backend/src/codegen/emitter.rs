//! Walks a function's blocks in order, writing Cranelift's instructions.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::CondCode;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, Value};
use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::joins::Join;
use super::loop_registers::loop_registers;
use super::registers::{Cached, Registers};
use super::{PendingSite, overflow};
use crate::Target;
use crate::ir::{BlockId, Exit, Function, Graph, Liveness, Loops, Operand, Operation, Test};
use crate::machine::WORKSPACE;
use crate::object::{Address, ItemId};
use crate::statics::Statics;

#[derive(Clone, Copy)]
pub struct Options {
    pub target: Target,
    pub catches: bool,
}

pub struct Emitter<'a> {
    pub function: &'a Function,
    pub graph: &'a Graph,
    pub loops: &'a Loops,
    pub liveness: &'a Liveness,
    pub statics: &'a mut Statics,
    pub options: Options,
    pub cursor: FuncCursor<'a>,
    pub frame: Frame,
    pub registers: Registers,
    /// Where this block began to allocate, and how many bytes it has taken.
    pub allocation: Option<(Value, i64)>,
    pub joins: Vec<Join>,
    /// For each loop, the variables that are in registers at its header.
    pub loop_registers: FxHashMap<BlockId, Vec<Cached<()>>>,
    pub sites: Vec<PendingSite>,
    pub callees: FxHashMap<(ItemId, usize), clif::FuncRef>,
    pub signatures: FxHashMap<usize, clif::SigRef>,
    /// The block being written, a count of instructions, and when each variable is last read.
    pub block: BlockId,
    pub clock: usize,
    pub last_read: Vec<usize>,
    symbols: FxHashMap<Address, clif::GlobalValue>,
}

/// Returns the call sites, in the order of their source locations.
pub fn emit(
    function: &Function,
    out: &mut clif::Function,
    statics: &mut Statics,
    options: Options,
) -> Vec<PendingSite> {
    let graph = Graph::new(function);
    let (loops, liveness) = (Loops::new(function, &graph), Liveness::new(function, &graph));
    let mut emitter = Emitter {
        function,
        graph: &graph,
        loops: &loops,
        liveness: &liveness,
        statics,
        options,
        frame: Frame::new(function, &graph, &liveness, out),
        cursor: FuncCursor::new(out),
        registers: Registers::default(),
        joins: function.blocks.iter().map(|_| Join::Open(Vec::new())).collect(),
        loop_registers: loop_registers(function, &graph, &loops, &liveness, options.target),
        allocation: None,
        sites: Vec::new(),
        callees: FxHashMap::default(),
        signatures: FxHashMap::default(),
        block: BlockId::ENTRY,
        clock: 0,
        last_read: vec![0; function.variables.len()],
        symbols: FxHashMap::default(),
    };
    graph.order.iter().for_each(|&block| emitter.block(block));
    emitter.frame.finish(emitter.cursor.func);
    emitter.sites
}

impl Emitter<'_> {
    fn block(&mut self, id: BlockId) {
        let block = &self.function[id];
        self.block = id;
        for (time, instruction) in (self.clock + 1..).zip(&block.instructions) {
            instruction.reads(|var| self.last_read[var.index()] = time);
        }
        let end = self.clock + block.instructions.len() + 1;
        block.exit.reads(|var| self.last_read[var.index()] = end);

        if id == BlockId::ENTRY {
            self.receive_parameters();
        } else if !self.enter(id) {
            return self.clock = end + 1;
        }
        for instruction in &block.instructions {
            self.clock += 1;
            self.instruction(instruction);
        }
        self.finish_allocation();
        self.clock += 1;
        self.exit(&block.exit);
        self.clock += 1;
    }

    fn exit(&mut self, exit: &Exit) {
        match *exit {
            Exit::Jump(next) => self.leave_for(next),
            Exit::Branch(test, yes, no) => self.branch(test, yes, no),
            Exit::Switch(index, ref targets) => self.switch(index, targets),
            Exit::Checked(operation, next, overflow) => self.checked(operation, next, overflow),
            Exit::Call(ref call, result, next) => {
                let value = self.call(call, Some((result, next)));
                self.write(result, value);
                self.leave_for(next);
            }
            Exit::Fail(ref call) => {
                self.call(call, None);
                self.cursor.ins().trap(clif::TrapCode::unwrap_user(1));
            }
            Exit::TailCall(ref call) => self.tail_call(call),
            Exit::Return(value) => {
                let value = self.read(value);
                self.return_value(value);
            }
            Exit::Arithmetic(..) | Exit::Compare(..) => {
                unreachable!("arithmetic has been spelt out")
            }
        }
    }

    fn branch(&mut self, test: Test, yes: BlockId, no: BlockId) {
        let key = self.test_key(test);
        if let Some(&(_, holds)) = self.registers.outcomes.iter().find(|known| Some(known.0) == key)
        {
            return self.leave_for(if holds { yes } else { no });
        }
        // Cranelift puts the second way next, so that should be the one that stays in a loop.
        let (code, left, right) = self.condition(test);
        let depth = |block| self.loops.around(block).count();
        let (code, ways) = match self.graph.is_warm(yes) && depth(yes) >= depth(no) {
            true => (code.complement(), [(no, false), (yes, true)]),
            false => (code, [(yes, true), (no, false)]),
        };
        let condition = self.cursor.ins().icmp(code, left, right);
        let blocks = self.fork(condition, ways[0].0, ways[1].0);
        for (block, (target, holds)) in blocks.into_iter().zip(ways) {
            let before = self.registers.clone();
            self.switch_to(block);
            self.registers.note_outcome(key.map(|key| (key, holds)));
            self.leave_for(target);
            self.registers = before;
        }
    }

    fn checked(&mut self, operation: Operation, next: BlockId, overflow: BlockId) {
        let (value, overflowed) = self.checked_arithmetic(operation);
        if let Some(overflowed) = overflowed {
            let [slow, fast] = self.fork(overflowed, overflow, next);
            self.mark_overflow(overflowed);
            let before = self.registers.clone();
            self.switch_to(slow);
            self.leave_for(overflow);
            self.registers = before;
            self.switch_to(fast);
            self.remember_result(operation, value);
        }
        self.write(operation.result, value);
        self.leave_for(next);
    }

    /// Branches to two new blocks, which lead to these.
    fn fork(&mut self, condition: Value, yes: BlockId, no: BlockId) -> [clif::Block; 2] {
        let blocks = [self.edge_block(yes), self.edge_block(no)];
        self.cursor.ins().brif(condition, blocks[0], &[], blocks[1], &[]);
        blocks
    }

    /// Lets the branch that has just been written be found, if it is on an overflow flag.
    fn mark_overflow(&mut self, condition: Value) {
        let branch = self.cursor.current_block().and_then(|b| self.cursor.func.layout.last_inst(b));
        let func = &mut self.cursor.func;
        if let (clif::ValueDef::Result(operation, 1), Some(branch)) =
            (func.dfg.value_def(condition), branch)
        {
            func.set_srcloc(operation, clif::SourceLoc::new(overflow::OPERATION));
            func.set_srcloc(branch, clif::SourceLoc::new(overflow::BRANCH));
        }
    }

    fn switch(&mut self, index: Operand, targets: &[BlockId]) {
        let mut distinct = targets.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        let edges: Vec<clif::Block> =
            distinct.iter().map(|&target| self.edge_block(target)).collect();
        let edge = |target| edges[distinct.partition_point(|other| other < target)];

        let (index, last) = (self.read(index), self.constant(targets.len() as i64 - 1));
        let index = self.cursor.ins().umin(index, last);
        let index = self.cursor.ins().ireduce(I32, index);
        let lists = &mut self.cursor.func.dfg.value_lists;
        let mut calls: Vec<_> =
            targets.iter().map(|to| clif::BlockCall::new(edge(to), [], lists)).collect();
        let default = calls.pop().expect("a switch has a default");
        let table = self.cursor.func.create_jump_table(clif::JumpTableData::new(default, &calls));
        self.cursor.ins().br_table(index, table);

        let before = self.registers.clone();
        for (&block, &target) in edges.iter().zip(&distinct) {
            self.registers = before.clone();
            self.switch_to(block);
            self.leave_for(target);
        }
    }

    fn edge_block(&mut self, target: BlockId) -> clif::Block {
        self.new_block(!self.graph.is_warm(self.block) || !self.graph.is_warm(target))
    }

    pub fn new_block(&mut self, is_cold: bool) -> clif::Block {
        let block = self.cursor.func.dfg.make_block();
        self.cursor.func.layout.append_block(block);
        if is_cold {
            self.cursor.func.layout.set_cold(block);
        }
        block
    }

    /// Addresses are cheap to make again, so none is kept from one block to the next.
    pub fn switch_to(&mut self, block: clif::Block) {
        self.cursor.goto_bottom(block);
        self.registers.variables = None;
    }

    pub fn constant(&mut self, word: i64) -> Value {
        self.cursor.ins().iconst(I64, word)
    }

    pub fn address(&mut self, address: Address) -> Value {
        let symbol = self.symbols.get(&address).copied().unwrap_or_else(|| {
            let (name, offset) = (self.name(address.item), i64::from(address.offset).into());
            let data = clif::GlobalValueData::Symbol { name, offset, colocated: true, tls: false };
            self.cursor.func.create_global_value(data)
        });
        self.symbols.insert(address, symbol);
        self.cursor.ins().symbol_value(I64, symbol)
    }

    pub fn workspace(&mut self, offset: i64) -> Value {
        let workspace = self.statics.import(WORKSPACE);
        self.address(workspace.at(offset))
    }

    pub fn name(&mut self, item: ItemId) -> clif::ExternalName {
        let name = clif::UserExternalName::new(0, item.0);
        clif::ExternalName::User(self.cursor.func.declare_imported_user_function(name))
    }

    pub fn load(&mut self, base: Value, offset: i64) -> Value {
        self.cursor.ins().load(I64, clif::MemFlagsData::trusted(), base, offset as i32)
    }

    pub fn store(&mut self, value: Value, base: Value, offset: i64) {
        self.cursor.ins().store(clif::MemFlagsData::trusted(), value, base, offset as i32);
    }
}
