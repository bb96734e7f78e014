//! Merges the parameters of a procedure that get the same value in every call. They arise when one
//! dynamic value sits in several places of a static structure.

use rustc_hash::FxHashMap;

use super::{Action, Atom, Residual, Variable};
use crate::literals::is_immediate;

/// The merged parameters become unused, and are left for the removal of dead code.
pub fn merge_parameters(residual: &mut Residual) {
    let mut calls = vec![Vec::new(); residual.procedures.len()];
    residual.walk(|step| {
        if let Action::Variant(callee) = step.action {
            calls[callee].push(&step.operands);
        }
    });
    // Start from the hope that all of a procedure's parameters are equal, and split.
    let mut leaders: Vec<Variable> = (0..residual.variables).collect();
    let procedures = residual.procedures.iter().zip(&calls).skip(1);
    let procedures: Vec<_> =
        procedures.filter_map(|(each, calls)| Some((&each.as_ref()?.parameters, calls))).collect();
    for (parameters, _) in &procedures {
        parameters.iter().for_each(|&parameter| leaders[parameter] = parameters[0]);
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (parameters, calls) in &procedures {
            let signature = |(position, &parameter): (usize, &Variable)| {
                let argument = |operands: &&Vec<Atom>| match &operands[position] {
                    Atom::Variable(variable) => Ok(leaders[*variable]),
                    Atom::Constant(datum) if is_immediate(datum) => Err(datum.to_string()),
                    Atom::Constant(_) => Ok(parameter + leaders.len()),
                };
                (leaders[parameter], calls.iter().map(argument).collect::<Vec<_>>())
            };
            let signatures: Vec<_> = parameters.iter().enumerate().map(signature).collect();
            let mut firsts = FxHashMap::default();
            for (&parameter, signature) in parameters.iter().zip(signatures) {
                let leader = *firsts.entry(signature).or_insert(parameter);
                changed |= std::mem::replace(&mut leaders[parameter], leader) != leader;
            }
        }
    }
    residual.for_each_block(|block| {
        for atom in
            block.steps.iter_mut().flat_map(|step| &mut step.operands).chain([&mut block.result])
        {
            if let Atom::Variable(variable) = atom {
                *variable = leaders[*variable];
            }
        }
    });
}
