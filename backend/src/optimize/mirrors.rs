//! Keeps the slots of an object in variables while a loop updates them. This serves a store that
//! cannot be promoted, because it is passed around or is sometimes indexed by a variable.
//!
//! ```text
//! loop: v1 = word(v0)[2]            check v0; m = word(v0)[2]
//!       v2 = v1 + 1           =>    loop: v2 = m + 1
//!       update word(v0)[2], v2            m = v2; write back word(v0)[2], m
//! ```
//!
//! Every change is written through, so the rest of the program sees no difference. If an object is
//! not what the loop expects, or two are one, a cold copy of the original loop runs instead.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::arithmetic::FastPath;
use crate::ir::{
    Block, BlockId, Comparison, Condition, Exit, Fact, Function, Graph, Heat, Instruction, Kinds,
    Loops, Operand, Place, Test, Var, Width,
};
use crate::layout::{RECORD_TAG, VECTOR_TAG};
use crate::object::Address;

/// Every two objects must be compared before the loop.
const MOST_OBJECTS: usize = 16;

/// Returns whether any loop changed.
pub fn mirror_slots(function: &mut Function) -> bool {
    if !function.blocks.iter().flat_map(stores).any(|place| slot(place).is_some()) {
        return false;
    }
    let graph = Graph::new(function);
    let loops = Loops::new(function, &graph);
    let mut nests: BTreeMap<usize, Vec<BlockId>> = BTreeMap::new();
    for &block in &graph.order[..graph.warm] {
        loops
            .around(block)
            .for_each(|header| nests.entry(graph.rank(header)).or_default().push(block));
    }
    let mut done = BTreeSet::new();
    for members in nests.into_values() {
        if !done.contains(&members[0])
            && let Some(plan) = Plan::new(function, &graph, &members)
        {
            plan.apply(function, &members);
            done.extend(members);
        }
    }
    !done.is_empty()
}

/// An object, by the variable that holds it and its tag.
type Holder = (Var, i64);

/// The object and the index of a word that is always the same one.
fn slot(place: Place) -> Option<(Holder, i64)> {
    let (Operand::Var(base), Operand::Word(index @ 0..)) = (place.base, place.index) else {
        return None;
    };
    let is_field = place.width == Width::Word && place.tag != 0 && index % 2 == 0;
    is_field.then_some(((base, place.tag), index))
}

fn stores(block: &Block) -> impl Iterator<Item = Place> + '_ {
    block.instructions.iter().filter_map(|instruction| match *instruction {
        Instruction::Store(place, _) | Instruction::Update(place, _) => Some(place),
        _ => None,
    })
}

fn accesses(block: &Block) -> impl Iterator<Item = Place> + '_ {
    let loads = block.instructions.iter().filter_map(|instruction| match *instruction {
        Instruction::Load(_, place) => Some(place),
        _ => None,
    });
    loads.chain(stores(block))
}

struct Plan {
    /// The objects that the loop changes and that stay the same throughout.
    changed: BTreeSet<Holder>,
    slots: BTreeMap<(Holder, i64), Place>,
    descriptors: FxHashMap<Var, Address>,
}

impl Plan {
    /// The first member is the header.
    fn new(function: &Function, graph: &Graph, members: &[BlockId]) -> Option<Plan> {
        let blocks = || members.iter().map(|&id| &function[id]);
        let is_member = |id: &BlockId| {
            members.binary_search_by_key(&graph.rank(*id), |&m| graph.rank(m)).is_ok()
        };
        members[1..].iter().flat_map(|&id| graph.predecessors(id)).all(is_member).then_some(())?;

        let calls = || {
            blocks().filter_map(|block| {
                if let Exit::Call(call, ..) = &block.exit { Some(call) } else { None }
            })
        };
        let reenters = calls().any(|call| call.reenters);
        let assigned: BTreeSet<Var> = blocks().flat_map(Block::results).collect();
        let is_steady = |var: &Var| {
            let may_change = function.global(*var).is_some_and(|global| global.changes_in_loops);
            !(assigned.contains(var) || (reenters && may_change))
        };

        // A store that cannot be placed might hit any object with its tag, or any slot of its own.
        let (mut changed, mut unsafe_tags, mut unsafe_vars) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for place in blocks().flat_map(stores) {
            match place.base.var().filter(is_steady) {
                Some(base) => {
                    changed.insert((base, place.tag));
                    unsafe_vars.extend(slot(place).is_none().then_some(base));
                }
                None => _ = unsafe_tags.insert(place.tag),
            }
        }
        let mut descriptors = FxHashMap::default();
        for block in blocks() {
            match block.exit {
                // The loop is ready for something else in this variable.
                Exit::Branch(Test::Is(_, value) | Test::Describes(_, value), yes, no)
                    if !function.is_cold(yes) && !function.is_cold(no) =>
                {
                    unsafe_vars.extend(value.var());
                }
                Exit::Branch(Test::Describes(descriptor, Operand::Var(var)), ..) => {
                    let other =
                        descriptors.insert(var, descriptor).filter(|&other| other != descriptor);
                    unsafe_vars.extend(other.map(|_| var));
                }
                _ => {}
            }
        }

        let is_safe = |holder: &Holder| {
            changed.contains(holder)
                && !unsafe_tags.contains(&holder.1)
                && !unsafe_vars.contains(&holder.0)
        };
        let found = blocks().flat_map(accesses).filter_map(|place| Some((slot(place)?, place)));
        let found: Vec<_> = found.filter(|((holder, _), _)| is_safe(holder)).collect();
        let saved = found.len();
        let slots: BTreeMap<_, _> = found.into_iter().collect();
        let pays = saved > 1 + slots.len() * calls().count() / 2 && changed.len() <= MOST_OBJECTS;
        pays.then_some(Plan { changed, slots, descriptors })
    }

    fn apply(&self, function: &mut Function, members: &[BlockId]) {
        let (header, first_copy) = (members[0], function.blocks.len() as u32);
        let copies: FxHashMap<BlockId, BlockId> =
            members.iter().copied().zip((first_copy..).map(BlockId)).collect();
        let guards = BlockId(first_copy + members.len() as u32);
        for outside in function.block_ids().filter(|id| !copies.contains_key(id)) {
            function[outside].exit.retarget(|next| if next == header { guards } else { next });
        }
        for &member in members {
            let mut copy = Block { heat: Heat::Cold, ..function[member].clone() };
            copy.exit.retarget(|next| *copies.get(&next).unwrap_or(&next));
            function.blocks.push(copy);
        }

        let mirrors: BTreeMap<_, Var> =
            self.slots.keys().map(|&slot| (slot, function.add_local())).collect();
        let loads =
            || self.slots.iter().map(|(slot, &place)| Instruction::Load(mirrors[slot], place));
        function.add_block(Heat::Hot, Exit::Jump(header));
        let mut path = FastPath { function, block: guards, slow: copies[&header] };
        self.guard(&mut path);
        loads().for_each(|load| path.emit(load));
        path.finish(Exit::Jump(header));

        let mirror = |place| slot(place).and_then(|slot| mirrors.get(&slot)).copied();
        for &member in members {
            for instruction in std::mem::take(&mut function[member].instructions) {
                let out = &mut function[member].instructions;
                match instruction {
                    Instruction::Load(result, place) if let Some(var) = mirror(place) => {
                        out.push(Instruction::Move(result, var.into()));
                    }
                    Instruction::Store(place, value) | Instruction::Update(place, value)
                        if let Some(var) = mirror(place) =>
                    {
                        out.extend([
                            Instruction::Move(var, value),
                            Instruction::WriteBack(place, var, true),
                        ]);
                    }
                    _ => out.push(instruction),
                }
            }
            if let Exit::Call(.., next) = function[member].exit {
                let reload = function.add_block(Heat::Hot, Exit::Jump(next));
                function[reload].instructions.extend(loads());
                function[member].exit.retarget(|_| reload);
            }
        }
    }

    /// A record whose type the loop does not test is already known to have the right one.
    fn guard(&self, path: &mut FastPath) {
        let last_indices: BTreeMap<Holder, i64> = self.slots.keys().copied().collect();
        for (&(var, tag), &last) in &last_indices {
            path.require(Test::Is(Kinds::of_word(tag), var.into()));
            if let (RECORD_TAG, Some(&descriptor)) = (tag, self.descriptors.get(&var)) {
                path.require(Test::Describes(descriptor, var.into()));
            }
            if tag == VECTOR_TAG {
                let length = path.function.add_local();
                path.emit(Instruction::VectorLength(length, var.into()));
                path.require(Test::Words(Comparison(
                    Condition::Less,
                    Operand::Word(last),
                    length.into(),
                )));
                let longer = Fact { low: last.saturating_add(2), ..Fact::FIXNUM };
                path.emit(Instruction::Assume(var, Fact::vector(longer)));
            }
            let is_compared = |other: &Holder| other.0 < var && last_indices.contains_key(other);
            for &(other, _) in
                self.changed.iter().filter(|&o| o.1 == tag && o.0 != var && !is_compared(o))
            {
                path.refuse(Test::equal(var.into(), other.into()));
            }
        }
    }
}
