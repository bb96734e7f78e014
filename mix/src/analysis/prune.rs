//! Finds the variants that are live, and drops the arms for closures that none of them makes. On
//! its way to an answer the solver passes through variants that it then abandons.

use rustc_hash::{FxHashMap, FxHashSet};
use scheme::deep;

use crate::two_level::{Division, Kind, Node, SiteId};

pub fn prune(division: &mut Division) {
    let (mut live, mut seen) = (vec![0], FxHashSet::from_iter([0]));
    let mut made = FxHashSet::default();
    let mut waiting = FxHashMap::<SiteId, Vec<&Node>>::default();
    let mut pending = vec![&division.variants[0].body];
    while let Some(node) = pending.pop() {
        match &node.kind {
            Kind::Call(variant) if seen.insert(*variant) => {
                live.push(*variant);
                pending.push(&division.variants[*variant].body);
            }
            Kind::Construct(site) if made.insert(*site) => {
                pending.extend(waiting.remove(site).into_iter().flatten());
            }
            Kind::Dispatch(sites) => {
                for (site, arm) in sites.iter().zip(&node.parts[1..]) {
                    if made.contains(site) {
                        &mut pending
                    } else {
                        waiting.entry(*site).or_default()
                    }
                    .push(arm);
                }
                pending.extend(&node.parts[1 + sites.len()..]);
                continue;
            }
            _ => {}
        }
        pending.extend(node.parts.iter().rev());
    }
    for &variant in &live {
        drop_arms(&mut division.variants[variant].body, &made);
    }
    division.live = live;
}

fn drop_arms(node: &mut Node, made: &FxHashSet<SiteId>) {
    if let Kind::Dispatch(sites) = &mut node.kind {
        let mut is_kept = [true].into_iter().chain(sites.iter().map(|site| made.contains(site)));
        node.parts.retain(|_| is_kept.next().unwrap_or(true));
        sites.retain(|site| made.contains(site));
    }
    deep(|| node.parts.iter_mut().for_each(|part| drop_arms(part, made)));
}
