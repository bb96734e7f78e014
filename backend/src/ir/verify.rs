//! Checks what every pass must leave true. It runs after each one in debug builds.

use super::{BlockId, Function, Graph, Liveness};

pub fn verify(function: &Function) -> Result<(), String> {
    let graph = Graph::new(function);
    if !graph.predecessors(BlockId::ENTRY).is_empty() {
        return Err("the entry block has a predecessor".into());
    }
    // Such a variable would be a root that holds rubbish.
    let liveness = Liveness::new(function, &graph);
    match liveness.live_in(BlockId::ENTRY).iter().find(|var| !function.parameters.contains(var)) {
        Some(var) => Err(format!("v{} may be read before it is assigned", var.0)),
        None => Ok(()),
    }
}
