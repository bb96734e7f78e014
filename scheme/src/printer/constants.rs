//! Naming the constants that a quotation in place cannot stand for.
//!
//! Text has no way to say that two quotations are one object, and no spelling for some values. Such
//! a constant becomes a value definition, which builds whatever cannot be quoted:
//!
//! ```text
//! (eq? '#0=(a) (car '(#0# b)))  =>  (define constant '(a))
//!                                   (define constant-1 (cons constant '(b)))
//!                                   (eq? constant (car constant-1))
//! ```

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Dialect;
use super::portable::spell_portably;
use crate::tree::{Definition, Expr, ExprKind, Global, GlobalId, Program};
use crate::{Builtin, Datum, Symbol, deep};

/// An object with more parts than this is never written twice, even where nothing could tell.
const LARGEST_COPY: usize = 200;

/// Data are cut into pieces of this depth, well within what the reader takes.
const DEEPEST_PIECE: usize = 2000;

/// Returns the new definitions, in an order in which they can be initialized.
pub(super) fn name_constants(program: &mut Program, dialect: Dialect) -> Vec<GlobalId> {
    let first = program.globals.len() as u32;
    let mut constants = Constants {
        dialect,
        is_identity_visible: false,
        objects: FxHashMap::default(),
        first,
        definitions: Vec::new(),
    };
    let bodies = program.globals.iter().filter_map(|global| global.definition.body());
    bodies.for_each(|body| constants.survey(body, false));
    // The originals are kept until the end, so that no address is used again.
    let mut originals = Vec::new();
    for body in program.globals.iter_mut().filter_map(|global| global.definition.body_mut()) {
        constants.rewrite(body, false, &mut originals);
    }
    let add = |value| {
        let (name, definition) = (Symbol::new("constant"), Definition::Value(value));
        program.add_global(Global { name, span: None, definition, assigned: false })
    };
    constants.definitions.into_iter().map(add).collect()
}

#[derive(Default)]
struct Object {
    references: usize,
    size: usize,
    name: Option<GlobalId>,
}

struct Constants {
    dialect: Dialect,
    is_identity_visible: bool,
    objects: FxHashMap<*const (), Object>,
    first: u32,
    definitions: Vec<Expr>,
}

fn address(datum: &Datum) -> Option<*const ()> {
    match datum {
        Datum::Pair(pair) => Some(Arc::as_ptr(pair).cast()),
        Datum::Vector(items) if !items.is_empty() => Some(Arc::as_ptr(items).cast()),
        Datum::Str(text) if !text.is_empty() => Some(Arc::as_ptr(text).cast()),
        _ => None,
    }
}

/// Whether this node can tell an object from a copy of it.
fn sees_identity(expression: &Expr) -> bool {
    use Builtin::*;
    let (builtin, operands) = match &expression.kind {
        ExprKind::Builtin(builtin) => (*builtin, &[][..]),
        ExprKind::Apply(builtin, operands) => (*builtin, &operands[..]),
        _ => return false,
    };
    let is_atom = |it: &Expr| matches!(&it.kind, ExprKind::Constant(it) if address(it).is_none());
    match builtin {
        IsEq | IsEqv => !operands.iter().any(is_atom),
        Memq | Memv | Assq | Assv => !operands.first().is_some_and(is_atom),
        CellSet => false,
        _ => builtin.effect() == crate::Effect::Mutates,
    }
}

/// Whether this is a call that only looks at its operands, for which a string's copy will do.
fn only_looks(expression: &Expr) -> bool {
    use Builtin::*;
    matches!(
        expression.kind,
        ExprKind::Apply(
            IsEqual
                | Error
                | ErrorAt
                | SimError
                | Fail
                | WrongType
                | Display
                | Write
                | WriteString
                | StringEqual
                | StringAppend
                | StringLength
                | StringRef,
            _
        )
    )
}

impl Constants {
    fn survey(&mut self, expression: &Expr, is_looked_at: bool) {
        self.is_identity_visible |= sees_identity(expression);
        match &expression.kind {
            ExprKind::Constant(Datum::Str(_)) if is_looked_at => {}
            ExprKind::Constant(datum) => _ = self.count(datum),
            _ => expression.for_each_child(|child| self.survey(child, only_looks(expression))),
        }
    }

    /// Counts one reference to the datum, and returns its size.
    fn count(&mut self, datum: &Datum) -> usize {
        let Some(address) = address(datum) else { return 1 };
        let object = self.objects.entry(address).or_default();
        object.references += 1;
        if object.references > 1 {
            return object.size;
        }
        let size = deep(|| match datum {
            Datum::Pair(pair) => self.count(&pair.car).saturating_add(self.count(&pair.cdr)),
            Datum::Vector(items) => {
                items.iter().map(|it| self.count(it)).fold(1, usize::saturating_add)
            }
            _ => 1,
        });
        self.objects.entry(address).or_default().size = size;
        size
    }

    fn rewrite(&mut self, expression: &mut Expr, is_looked_at: bool, originals: &mut Vec<Datum>) {
        let ExprKind::Constant(datum) = &expression.kind else {
            let only_looks = only_looks(expression);
            return expression.for_each_child_mut(|it| self.rewrite(it, only_looks, originals));
        };
        let built = match datum {
            Datum::Unspecified => None,
            Datum::Str(_) if is_looked_at => self.atom(datum),
            _ if address(datum).is_none() => self.atom(datum),
            _ => self.build(datum, 0).map(|built| self.define(built)),
        };
        if let Some(built) = built {
            originals.push(datum.clone());
            *expression = built;
        }
    }

    fn define(&mut self, value: Expr) -> Expr {
        if let ExprKind::Global(_) = value.kind {
            return value;
        }
        self.definitions.push(value);
        ExprKind::Global(GlobalId(self.first + self.definitions.len() as u32 - 1)).into()
    }

    /// An expression for the datum, or nothing if it can be quoted where it stands.
    fn build(&mut self, datum: &Datum, depth: usize) -> Option<Expr> {
        let Some(address) = address(datum) else { return self.atom(datum) };
        if let Some(name) = self.objects[&address].name {
            return Some(ExprKind::Global(name).into());
        }
        if !self.is_shared(datum) && depth < DEEPEST_PIECE {
            return deep(|| self.construct(datum, depth));
        }
        let value = deep(|| self.construct(datum, 0)).unwrap_or_else(|| quoted(datum));
        let reference = self.define(value);
        if let ExprKind::Global(name) = reference.kind {
            self.objects.entry(address).or_default().name = Some(name);
        }
        Some(reference)
    }

    fn is_shared(&self, datum: &Datum) -> bool {
        address(datum).map(|address| &self.objects[&address]).is_some_and(|object| {
            object.references > 1 && (self.is_identity_visible || object.size > LARGEST_COPY)
        })
    }

    fn construct(&mut self, datum: &Datum, depth: usize) -> Option<Expr> {
        let (mut items, mut tail) = (Vec::new(), datum);
        match datum {
            Datum::Vector(all) => (items, tail) = (all.iter().collect(), &Datum::Null),
            Datum::Pair(_) => {
                while let Datum::Pair(pair) = tail
                    && (items.is_empty() || !self.is_shared(tail))
                {
                    items.push(&pair.car);
                    tail = &pair.cdr;
                }
            }
            _ => return self.atom(datum),
        }
        items.push(tail);
        let built: Vec<_> = items.iter().map(|item| self.build(item, depth + 2)).collect();
        if built.iter().all(Option::is_none) {
            return None;
        }
        let mut parts: Vec<_> = built
            .into_iter()
            .zip(items)
            .map(|(it, item)| it.unwrap_or_else(|| quoted(item)))
            .collect();
        let last = parts.pop()?;
        Some(match (datum, tail) {
            (Datum::Vector(_), _) => apply(Builtin::Vector, parts),
            (_, Datum::Null) => apply(Builtin::List, parts),
            _ if parts.len() == 1 => apply(Builtin::Cons, vec![parts.remove(0), last]),
            _ => apply(Builtin::Append, vec![apply(Builtin::List, parts), last]),
        })
    }

    fn atom(&self, datum: &Datum) -> Option<Expr> {
        match datum {
            Datum::Unspecified => Some(quoted(datum)),
            Datum::Eof => Some(apply(Builtin::EofObject, Vec::new())),
            _ if self.dialect == Dialect::Portable => spell_portably(datum),
            _ => None,
        }
    }
}

pub(super) fn quoted(datum: &Datum) -> Expr {
    ExprKind::Constant(datum.clone()).into()
}

pub(super) fn apply(builtin: Builtin, operands: Vec<Expr>) -> Expr {
    ExprKind::Apply(builtin, operands).into()
}
