//! Gives a large constant that is used several times a definition of its own.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use scheme::tree::{Definition, Expr, ExprKind, Global, GlobalId, Program};
use scheme::{Datum, Symbol};

use crate::limits::size_up_to;

/// Smaller constants read better where they are used.
const LARGE: usize = 60;

pub fn share_constants(program: &mut Program, procedures: &[GlobalId]) {
    let mut uses = FxHashMap::<*const (), (usize, usize)>::default();
    let mut shared = Vec::new();
    for body in procedures.iter().filter_map(|&id| program[id].definition.body()) {
        body.walk(&mut |expression| {
            if let ExprKind::Constant(datum) = &expression.kind
                && let Some(address) = address_of(datum)
            {
                let (count, size) =
                    uses.entry(address).or_insert_with(|| (0, size_up_to(datum, LARGE)));
                *count += 1;
                if *count == 2 && *size >= LARGE {
                    shared.push((address, datum.clone()));
                }
            }
        });
    }
    let define = |(address, datum)| {
        let definition = Definition::Value(ExprKind::Constant(datum).into());
        (
            address,
            program.add_global(Global {
                name: Symbol::new("table"),
                span: None,
                definition,
                assigned: false,
            }),
        )
    };
    let globals: FxHashMap<_, _> = shared.into_iter().map(define).collect();
    for &id in procedures.iter().filter(|_| !globals.is_empty()) {
        if let Definition::Procedure(lambda) = &mut program[id].definition {
            refer_to(&globals, &mut lambda.body);
        }
    }
}

fn refer_to(globals: &FxHashMap<*const (), GlobalId>, expression: &mut Expr) {
    if let ExprKind::Constant(datum) = &expression.kind
        && let Some(&id) = address_of(datum).and_then(|address| globals.get(&address))
    {
        expression.kind = ExprKind::Global(id);
    }
    expression.for_each_child_mut(|child| refer_to(globals, child));
}

fn address_of(datum: &Datum) -> Option<*const ()> {
    match datum {
        Datum::Pair(pair) => Some(Arc::as_ptr(pair).cast()),
        Datum::Vector(items) => Some(Arc::as_ptr(items).cast()),
        _ => None,
    }
}
