//! Clears away what other passes leave behind: empty and unreachable blocks, needless jumps and
//! unused values.

use crate::ir::{Block, BlockId, Exit, Function, Graph, Heat, Instruction, Liveness, Operand, Var};

pub fn tidy_blocks(function: &mut Function) {
    skip_empty_blocks(function);
    let graph = Graph::new(function);
    for &block in graph.order.iter().rev() {
        let mut successors = function[block].exit.successors().peekable();
        let leads_somewhere = successors.peek().is_some();
        let is_doomed = leads_somewhere && successors.all(|next| is_failure(function, next));
        drop(successors);
        if block != BlockId::ENTRY && (is_doomed || !graph.is_warm(block)) {
            function[block].heat = Heat::Cold;
        }
    }

    let mut kept: Vec<Block> = Vec::new();
    let mut renamed = vec![BlockId::ENTRY; function.blocks.len()];
    let mut is_merged = vec![false; function.blocks.len()];
    for &id in &graph.order {
        if is_merged[id.index()] {
            continue;
        }
        let mut block = take(function, id);
        while let Exit::Jump(next) = block.exit
            && graph.predecessors(next).len() == 1
            && (function[next].heat == block.heat || block.heat == Heat::Cold)
        {
            let Block { mut instructions, exit, .. } = take(function, next);
            block.instructions.append(&mut instructions);
            block.exit = exit;
            is_merged[next.index()] = true;
        }
        renamed[id.index()] = BlockId(kept.len() as u32);
        kept.push(block);
    }
    kept.iter_mut().for_each(|block| block.exit.retarget(|next| renamed[next.index()]));
    function.blocks = kept;
}

/// Whether a block goes straight on to fail, as one does that computes an error's message.
fn is_failure(function: &Function, mut block: BlockId) -> bool {
    const LONGEST_FOLLOWED: usize = 8;
    for _ in 0..LONGEST_FOLLOWED {
        match function[block].exit {
            Exit::Fail(_) => return true,
            Exit::Jump(next) | Exit::Call(.., next) | Exit::Arithmetic(.., next) => block = next,
            _ => break,
        }
    }
    false
}

fn take(function: &mut Function, id: BlockId) -> Block {
    let block = &mut function[id];
    let exit = std::mem::replace(&mut block.exit, Exit::Return(Operand::Word(0)));
    Block { heat: block.heat, instructions: std::mem::take(&mut block.instructions), exit }
}

fn skip_empty_blocks(function: &mut Function) {
    let mut ends: Vec<Option<BlockId>> = vec![None; function.blocks.len()];
    let mut chain = Vec::new();
    for start in function.block_ids() {
        // A block counts as its own end while it is followed, which also ends an empty loop.
        let mut block = start;
        while ends[block.index()].is_none() {
            ends[block.index()] = Some(block);
            chain.push(block);
            if let (Exit::Jump(next), []) =
                (&function[block].exit, &function[block].instructions[..])
            {
                block = *next;
            }
        }
        let end = ends[block.index()];
        chain.drain(..).for_each(|link| ends[link.index()] = end);
    }
    for block in &mut function.blocks {
        block.exit.retarget(|next| ends[next.index()].unwrap_or(next));
        if let Exit::Branch(_, yes, no) = block.exit
            && yes == no
        {
            block.exit = Exit::Jump(yes);
        }
    }
}

pub fn remove_dead_code(function: &mut Function) {
    let graph = Graph::new(function);
    let liveness = Liveness::new(function, &graph);
    // The block in which each variable is known to be read later.
    let mut needed_in = vec![None; function.variables.len()];
    for &block in &graph.order {
        let mut need = |var: Var| needed_in[var.index()] = Some(block);
        let exit = &function[block].exit;
        exit.successors().flat_map(|next| liveness.live_in(next)).copied().for_each(&mut need);
        exit.reads(need);
        let mut instructions = std::mem::take(&mut function[block].instructions);
        instructions.reverse();
        instructions.retain(|instruction| {
            if matches!(*instruction, Instruction::Move(var, value) if value == var.into()) {
                return false;
            }
            if let Some(var) = instruction.result().filter(|&var| function.global(var).is_none())
                && needed_in[var.index()].take() != Some(block)
            {
                return false;
            }
            instruction.reads(|var| needed_in[var.index()] = Some(block));
            true
        });
        instructions.reverse();
        function[block].instructions = instructions;
    }
}
