//! Makes the loops inside a subject's operators count their turns. The specializer performs an
//! operator without looking inside, so nothing else could stop one that never returns.

use rustc_hash::FxHashSet;
use scheme::tree::{Definition, Expr, ExprKind, GlobalId, Lambda, Program, Step};
use scheme::{Datum, Importer, Symbol};

use crate::globals::{closure, uses_of};
use crate::link;

/// The first `count` globals are the subject's. `specializer` imports into the same program.
pub fn guard_operators(program: &mut Program, count: usize, specializer: &mut Importer) {
    let turn = specializer.global(program, link::definition("count-turn!"));
    let subject = || program.global_ids().take(count);
    let uses = subject().map(|id| (id, uses_of(program, id))).collect();
    // Values are computed before the specializer's own, so what they call cannot count.
    let values = subject().filter(|&id| matches!(program[id].definition, Definition::Value(_)));
    let early = closure(&uses, values);
    let is_recursive = |id: &GlobalId| closure(&uses, uses[id].iter().copied()).contains(id);
    let recursive: FxHashSet<_> = subject().filter(is_recursive).collect();
    for id in subject().filter(|id| !early.contains(id)).collect::<Vec<_>>() {
        let name = program[id].name;
        if let Definition::Procedure(lambda) | Definition::Operator(_, lambda) =
            &mut program[id].definition
        {
            guard_loops(&mut lambda.body, turn, name);
            if recursive.contains(&id) {
                guard(lambda, turn, name);
            }
        }
    }
}

pub fn guard_loops(expression: &mut Expr, turn: GlobalId, name: Symbol) {
    expression.for_each_child_mut(|child| guard_loops(child, turn, name));
    if let ExprKind::Letrec(procedures, _) = &mut expression.kind {
        procedures.iter_mut().for_each(|(_, lambda)| guard(lambda, turn, name));
    }
}

pub fn guard(lambda: &mut Lambda, turn: GlobalId, name: Symbol) {
    let name = ExprKind::Constant(Datum::Symbol(name)).into();
    let value = ExprKind::Call(Box::new(ExprKind::Global(turn).into()), vec![name]).into();
    let body =
        std::mem::replace(&mut lambda.body, Box::new(ExprKind::Constant(Datum::Null).into()));
    *lambda.body = ExprKind::Block(vec![Step { variable: None, value }], body).into();
}
