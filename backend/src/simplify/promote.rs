//! Turns the slots of a global vector or cell into global variables, which code generation keeps
//! in registers. This is what makes an interpreter's store free.
//!
//! ```text
//! (set! store (make-vector 3 0))       (set! store.2 0)
//! (vector-set! store 2 x)         =>   (set! store.2 x)
//! (vector-ref store 2)                 store.2
//! ```
//!
//! It applies when the variable only ever receives new objects, and every use of it selects a
//! slot that is constant and that all of those objects have.

use std::collections::BTreeMap;

use scheme::tree::{Definition, Expr, ExprKind, Global, GlobalId, Step};
use scheme::{Builtin, Datum, Symbol};

use super::fold::constant;
use super::{Unit, block, effect, take, temporary, unspecified};

/// A larger vector might not fit in memory, which the program must then find out.
const LARGEST_VECTOR: i64 = 1 << 20;

pub fn promote_slots(unit: &mut Unit) {
    let mut stores = vec![Store::default(); unit.program.globals.len()];
    for (global, store) in unit.program.global_ids().zip(&mut stores) {
        let is_variable = matches!(unit.program[global].definition, Definition::Undefined);
        store.escapes = !is_variable || unit.read_early.contains(&global);
    }
    let bodies = unit.program.globals.iter().filter_map(|global| global.definition.body());
    bodies.for_each(|body| survey(unit, body, &mut stores));

    let mut slots = Vec::new();
    for (global, store) in unit.program.global_ids().zip(&stores) {
        let name = unit.program[global].name;
        let mut add_slot = |&index: &usize| {
            let (name, definition) =
                (Symbol::new(&format!("{name}.{index}")), Definition::Undefined);
            (
                index,
                unit.program.add_global(Global { name, span: None, definition, assigned: true }),
            )
        };
        slots.push(store.is_promotable().then(|| store.used.iter().map(&mut add_slot).collect()));
    }
    if slots.iter().any(Option::is_some) {
        unit.rewrite_bodies(|unit, body| rewrite(unit, body, &slots));
    }
}

#[derive(Clone, Default)]
struct Store {
    escapes: bool,
    /// Whether it holds cells, and the fewest slots that it has.
    shape: Option<(bool, usize)>,
    used: std::collections::BTreeSet<usize>,
    used_as_cell: bool,
    used_as_vector: bool,
}

impl Store {
    fn is_promotable(&self) -> bool {
        self.shape.is_some_and(|(is_cell, size)| {
            let is_misused = if is_cell { self.used_as_vector } else { self.used_as_cell };
            !self.escapes && !is_misused && self.used.last().is_none_or(|&last| last < size)
        })
    }
}

/// Whether a new object is a cell, and its number of slots.
fn creation(expr: &Expr) -> Option<(bool, usize)> {
    let ExprKind::Apply(builtin, operands) = &expr.kind else { return None };
    match builtin {
        Builtin::MakeCell => Some((true, 1)),
        Builtin::Vector => Some((false, operands.len())),
        Builtin::MakeVector => Some((false, small_count(&operands[0])?)),
        _ => None,
    }
}

fn small_count(expr: &Expr) -> Option<usize> {
    match constant(expr)? {
        &Datum::Int(count @ 0..=LARGEST_VECTOR) => Some(count as usize),
        _ => None,
    }
}

struct Access<'a> {
    global: GlobalId,
    is_cell: bool,
    index: usize,
    stored: Option<&'a Expr>,
}

fn access(expr: &Expr) -> Option<Access<'_>> {
    let ExprKind::Apply(builtin, operands) = &expr.kind else { return None };
    let ExprKind::Global(global) = operands.first()?.kind else { return None };
    let (is_cell, index, stored) = match builtin {
        Builtin::CellRef | Builtin::CellSet => (true, 0, operands.get(1)),
        Builtin::VectorRef | Builtin::VectorSet => {
            (false, small_count(&operands[1])?, operands.get(2))
        }
        _ => return None,
    };
    Some(Access { global, is_cell, index, stored })
}

fn survey(unit: &Unit, expr: &Expr, stores: &mut [Store]) {
    if let Some(Access { global, is_cell, index, stored }) = access(expr) {
        let store = &mut stores[global.0 as usize];
        store.used.insert(index);
        store.used_as_cell |= is_cell;
        store.used_as_vector |= !is_cell;
        // The object is chosen before the value is computed, which must not replace it.
        store.escapes |= unit.program[global].assigned && stored.is_some_and(may_assign);
        return scheme::deep(|| stored.into_iter().for_each(|value| survey(unit, value, stores)));
    }
    match &expr.kind {
        ExprKind::Global(global) => stores[global.0 as usize].escapes = true,
        ExprKind::SetGlobal(global, value) => {
            let store = &mut stores[global.0 as usize];
            match (store.shape, creation(value)) {
                (None, Some(shape)) => store.shape = Some(shape),
                (Some(old), Some(new)) if old.0 == new.0 => store.shape = Some(old.min(new)),
                _ => store.escapes = true,
            }
        }
        _ => {}
    }
    expr.for_each_child(|child| survey(unit, child, stores));
}

fn may_assign(expr: &Expr) -> bool {
    let mut found = false;
    expr.walk(&mut |part| {
        found |= match part.kind {
            ExprKind::Call(..) | ExprKind::SetGlobal(..) => true,
            ExprKind::Apply(builtin, _) => crate::translate::may_reenter(builtin),
            _ => false,
        };
    });
    found
}

type Slots = BTreeMap<usize, GlobalId>;

fn rewrite(unit: &mut Unit, expr: &mut Expr, slots: &[Option<Slots>]) {
    expr.for_each_child_mut(|child| rewrite(unit, child, slots));
    let slots_of = |global: GlobalId| slots.get(global.0 as usize)?.as_ref();
    let accessed = access(expr).and_then(|access| {
        Some((slots_of(access.global)?[&access.index], access.stored.is_some()))
    });
    match (&mut expr.kind, accessed) {
        (_, Some((slot, false))) => expr.kind = ExprKind::Global(slot),
        (ExprKind::Apply(_, operands), Some((slot, true))) => {
            let value = operands.pop().expect("a store has a value");
            expr.kind = ExprKind::SetGlobal(slot, Box::new(value));
        }
        (ExprKind::SetGlobal(global, value), _) if let Some(slots) = slots_of(*global) => {
            *expr = fill(unit, take(value), slots);
        }
        _ => {}
    }
}

/// Evaluates the operands of a new object, then assigns the slots that are used.
fn fill(unit: &mut Unit, creation: Expr, slots: &Slots) -> Expr {
    let ExprKind::Apply(builtin, operands) = creation.kind else { unreachable!("it was surveyed") };
    let mut steps = Vec::new();
    let mut name = |value: Expr| {
        if constant(&value).is_some() {
            return value;
        }
        let variable = temporary(&mut unit.program, "item");
        steps.push(Step { variable: Some(variable), value });
        ExprKind::Local(variable).into()
    };
    let values: Vec<Expr> = operands.into_iter().map(&mut name).collect();
    for (&index, &slot) in slots {
        let value = values.get(if builtin == Builtin::MakeVector { 1 } else { index }).cloned();
        let value = value.unwrap_or_else(|| ExprKind::Constant(Datum::Int(0)).into());
        steps.push(effect(ExprKind::SetGlobal(slot, Box::new(value))));
    }
    block(steps, unspecified())
}
