//! The homes of local variables. A variable gets a word of the frame when it first needs one, and
//! shares it with any that are never in use in the same block.

use cranelift_codegen::ir::{self as clif, StackSlotData, StackSlotKind};

use crate::ir::{BlockId, Function, Graph, Liveness, Var};

pub struct Frame {
    /// Nothing is passed on the stack, so this only slot starts at the stack pointer.
    pub slot: clif::StackSlot,
    words: u32,
    homes: Vec<Option<u32>>,
    /// Each variable with each block that it is in use in, sorted.
    uses: Vec<(Var, BlockId)>,
    /// For each block, a bit for each word that is taken.
    taken: Vec<Vec<u64>>,
}

impl Frame {
    pub fn new(
        function: &Function,
        graph: &Graph,
        liveness: &Liveness,
        out: &mut clif::Function,
    ) -> Frame {
        let mut uses = Vec::new();
        for &block in &graph.order {
            let live = liveness.live_in(block).iter().copied();
            uses.extend(live.chain(function[block].results()).map(|var| (var, block)));
        }
        uses.sort_unstable();
        Frame {
            slot: out.create_sized_stack_slot(StackSlotData::new(
                StackSlotKind::ExplicitSlot,
                0,
                3,
            )),
            words: 0,
            homes: vec![None; function.variables.len()],
            uses,
            taken: vec![Vec::new(); function.blocks.len()],
        }
    }

    /// The index of a variable's word.
    pub fn home(&mut self, var: Var) -> u32 {
        if let Some(home) = self.homes[var.index()] {
            return home;
        }
        let from = &self.uses[self.uses.partition_point(|&(other, _)| other < var)..];
        let blocks = from.iter().take_while(|&&(other, _)| other == var).map(|(_, b)| b.index());
        let taken_in = |group: usize| {
            blocks.clone().fold(0, |bits, block| bits | self.taken[block].get(group).unwrap_or(&0))
        };
        let (group, bits): (usize, u64) = (0..)
            .map(|group| (group, taken_in(group)))
            .find(|&(_, bits)| bits != u64::MAX)
            .expect("the groups have no end");
        for block in blocks {
            let taken = &mut self.taken[block];
            taken.resize(taken.len().max(group + 1), 0);
            taken[group] |= 1 << bits.trailing_ones();
        }
        let home = group as u32 * u64::BITS + bits.trailing_ones();
        self.words = self.words.max(home + 1);
        *self.homes[var.index()].insert(home)
    }

    pub fn finish(&self, out: &mut clif::Function) {
        out.sized_stack_slots[self.slot].size = self.words * 8;
    }
}
