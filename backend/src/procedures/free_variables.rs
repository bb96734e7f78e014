//! Finds the variables that each function needs from outside itself.
//!
//! A function needs those that it uses, those of the closures that it makes and those of the
//! closureless functions that it calls. It needs a closure that it mentions only if that one has
//! free variables: the others are constants. These are the least such sets.

use rustc_hash::FxHashSet;
use scheme::tree::{LocalId, Program};

use super::{Name, ProcedureId, Procedures};

pub(super) fn find(procedures: &mut Procedures, binders: &[ProcedureId], program: &Program) {
    let all = &mut procedures.all;
    let hosts: Vec<ProcedureId> = all.iter().map(|procedure| procedure.host).collect();
    let mut pending: Vec<(ProcedureId, LocalId)> = Vec::new();
    let mut users = Vec::new();
    for procedure in all.iter() {
        pending.extend(procedure.uses.iter().map(|&local| (procedure.host, local)));
        let mut own: Vec<_> = procedure.mentions.iter().map(|&(user, _)| hosts[user]).collect();
        own.sort_unstable();
        own.dedup();
        users.push(own);
    }

    let mut found = FxHashSet::default();
    while let Some((id, local)) = pending.pop() {
        let function = &mut all[id];
        let is_inside =
            hosts[binders[local.0 as usize]] == id || function.name == Name::Local(local);
        if is_inside || !found.insert((id, local)) {
            continue;
        }
        function.free.push(local);
        procedures.boxed[local.0 as usize] = program[local].assigned;
        match (function.name, function.declared_in) {
            (Name::Local(name), Some(maker)) if function.escapes => {
                pending.push((hosts[maker], local));
                if function.free.len() == 1 {
                    pending.extend(users[id].iter().map(|&user| (user, name)));
                }
            }
            _ => pending.extend(users[id].iter().map(|&user| (user, local))),
        }
    }
    all.iter_mut().for_each(|function| function.free.sort_unstable());
}
