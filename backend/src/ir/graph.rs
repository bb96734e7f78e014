//! The shape of a function's control flow: an order for its blocks, and its loops.

use super::{BlockId, Function};

const UNREACHED: u32 = u32::MAX;

pub struct Graph {
    /// The reachable blocks. Those that can be reached without passing through a cold one come
    /// first, and each of the two groups is in reverse postorder.
    pub order: Vec<BlockId>,
    /// The size of the first group.
    pub warm: usize,
    rank: Vec<u32>,
    /// When the search entered each block, and how many it had entered when it left.
    subtree: Vec<(u32, u32)>,
    /// The predecessors of all blocks, and where each block's begin.
    sources: Vec<BlockId>,
    first_source: Vec<u32>,
}

impl Graph {
    pub fn new(function: &Function) -> Graph {
        let count = function.blocks.len();
        let mut search = Search { function, subtree: vec![(UNREACHED, 0); count], entered: 0 };
        let mut order = search.from(vec![BlockId::ENTRY], |block| !function.is_cold(block));
        let warm = order.len();
        let exits = order.iter().flat_map(|&block| function[block].exit.successors()).collect();
        order.extend(search.from(exits, |_| true));

        let mut rank = vec![UNREACHED; count];
        let mut first_source = vec![0; count + 1];
        for (index, &block) in order.iter().enumerate() {
            rank[block.index()] = index as u32;
            function[block].exit.successors().for_each(|next| first_source[next.index()] += 1);
        }
        (0..count).for_each(|index| first_source[index + 1] += first_source[index]);
        let mut sources = vec![BlockId::ENTRY; first_source[count] as usize];
        for &block in order.iter().rev() {
            for next in function[block].exit.successors() {
                first_source[next.index()] -= 1;
                sources[first_source[next.index()] as usize] = block;
            }
        }
        Graph { order, warm, rank, subtree: search.subtree, sources, first_source }
    }

    /// One for each edge, in order.
    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        let bound = |index: usize| self.first_source[index] as usize;
        &self.sources[bound(block.index())..bound(block.index() + 1)]
    }

    pub fn rank(&self, block: BlockId) -> usize {
        self.rank[block.index()] as usize
    }

    pub fn is_warm(&self, block: BlockId) -> bool {
        self.rank(block) < self.warm
    }

    /// Every cycle has such an edge.
    pub fn goes_back(&self, from: BlockId, to: BlockId) -> bool {
        self.rank(to) <= self.rank(from)
    }

    /// Whether an edge goes back to this block. The predecessors are in order.
    pub fn closes_cycle(&self, block: BlockId) -> bool {
        self.predecessors(block).last().is_some_and(|&source| self.goes_back(source, block))
    }

    fn descends_from(&self, block: BlockId, ancestor: BlockId) -> bool {
        let (entered, left) = self.subtree[ancestor.index()];
        (entered..left).contains(&self.subtree[block.index()].0)
    }
}

struct Search<'a> {
    function: &'a Function,
    subtree: Vec<(u32, u32)>,
    entered: u32,
}

impl Search<'_> {
    /// The allowed blocks that are newly reached from `roots`, in reverse postorder.
    fn from(&mut self, roots: Vec<BlockId>, allowed: impl Fn(BlockId) -> bool) -> Vec<BlockId> {
        let mut order = Vec::new();
        let mut stack: Vec<_> = roots.into_iter().map(|root| (root, false)).collect();
        while let Some((block, is_done)) = stack.pop() {
            let subtree = &mut self.subtree[block.index()];
            if is_done {
                subtree.1 = self.entered;
                order.push(block);
            } else if subtree.0 == UNREACHED {
                subtree.0 = self.entered;
                self.entered += 1;
                stack.push((block, true));
                let successors = self.function[block].exit.successors();
                stack.extend(successors.filter(|&next| allowed(next)).map(|next| (next, false)));
            }
        }
        order.reverse();
        order
    }
}

/// The loops among the warm blocks, each known by its header, as in Havlak's "Nesting of
/// Reducible and Irreducible Loops". A loop may also be entered elsewhere than at its header.
pub struct Loops {
    innermost: Vec<Option<BlockId>>,
    /// For a header, that of the loop around its own.
    parent: Vec<Option<BlockId>>,
}

impl Loops {
    pub fn new(function: &Function, graph: &Graph) -> Loops {
        let count = function.blocks.len();
        let mut loops = Loops { innermost: vec![None; count], parent: vec![None; count] };
        let mut representatives: Vec<BlockId> = function.block_ids().collect();
        for &header in graph.order[..graph.warm].iter().rev() {
            let inside = |block: &&BlockId| graph.descends_from(**block, header);
            let mut pending: Vec<_> = graph.predecessors(header).iter().filter(inside).collect();
            if !pending.is_empty() {
                loops.innermost[header.index()] = Some(header);
            }
            while let Some(&block) = pending.pop() {
                let member = representative(&mut representatives, block);
                if member == header {
                    continue;
                }
                representatives[member.index()] = header;
                if loops.is_header(member) {
                    loops.parent[member.index()] = Some(header);
                } else {
                    loops.innermost[member.index()] = Some(header);
                }
                pending.extend(graph.predecessors(member).iter().filter(inside));
            }
        }
        loops
    }

    pub fn innermost(&self, block: BlockId) -> Option<BlockId> {
        self.innermost[block.index()]
    }

    pub fn is_header(&self, block: BlockId) -> bool {
        self.innermost(block) == Some(block)
    }

    /// The loops that hold a block, from the inside out.
    pub fn around(&self, block: BlockId) -> impl Iterator<Item = BlockId> + '_ {
        std::iter::successors(self.innermost(block), |header| self.parent[header.index()])
    }
}

fn representative(representatives: &mut [BlockId], mut block: BlockId) -> BlockId {
    while representatives[block.index()] != block {
        let above = representatives[representatives[block.index()].index()];
        representatives[block.index()] = above;
        block = above;
    }
    block
}
