//! The core tree: a whole program after expansion, with every name resolved.
//!
//! Everything is evaluated left to right, a call's operator first. Every variable has an identity
//! of its own and is bound in one place, so passes need not think about capture.

use std::ops::{Index, IndexMut};

use crate::{Builtin, Datum, Span, Symbol};

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// Value definitions are initialized in this order, before the goal is called.
    pub globals: Vec<Global>,
    pub locals: Vec<Local>,
    pub records: Vec<RecordType>,
}

macro_rules! table {
    ($id:ident, $entry:ty, $field:ident, $add:ident, $ids:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub u32);

        impl Index<$id> for Program {
            type Output = $entry;
            fn index(&self, id: $id) -> &$entry {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Program {
            fn index_mut(&mut self, id: $id) -> &mut $entry {
                &mut self.$field[id.0 as usize]
            }
        }

        impl Program {
            pub fn $add(&mut self, entry: $entry) -> $id {
                self.$field.push(entry);
                $id(self.$field.len() as u32 - 1)
            }

            pub fn $ids(&self) -> impl Iterator<Item = $id> + use<> {
                (0..self.$field.len() as u32).map($id)
            }
        }
    };
}

table!(GlobalId, Global, globals, add_global, global_ids);
table!(LocalId, Local, locals, add_local, local_ids);
table!(RecordId, RecordType, records, add_record, record_ids);

#[derive(Clone, Debug)]
pub struct Global {
    /// A suggestion: printing renames where two names would clash.
    pub name: Symbol,
    pub span: Option<Span>,
    pub definition: Definition,
    /// Whether a `set!` names it. Procedures and operators are never assigned: the expander turns
    /// one that is into a value.
    pub assigned: bool,
}

#[derive(Clone, Debug)]
pub enum Definition {
    Procedure(Lambda),
    Operator(OperatorKind, Lambda),
    /// A top-level expression is a value that nothing refers to.
    Value(Expr),
    /// Declared by a `set!` in an operator. Reading it before that is an error.
    Undefined,
    /// A record's constructor, predicate, selector or modifier. Only uses as a value refer to it:
    /// a direct call with the right number of operands is an [`ExprKind::Record`].
    Record(RecordOp),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OperatorKind {
    Transparent,
    Dynamic,
    Opaque,
    Abort,
}

#[derive(Clone, Debug)]
pub struct Local {
    /// A suggestion, like a global's.
    pub name: Symbol,
    /// Its binding occurrence; none for a temporary of the expander.
    pub span: Option<Span>,
    pub assigned: bool,
}

/// From `define-record-type`, or one constructor of `define-data` or `defconstr`.
#[derive(Clone, Debug)]
pub struct RecordType {
    pub name: Symbol,
    pub constructor: Symbol,
    pub predicate: Symbol,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: Symbol,
    pub selector: Symbol,
    pub modifier: Option<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum RecordOp {
    /// Takes every field, in order.
    Make(RecordId),
    Is(RecordId),
    Get(RecordId, u32),
    Set(RecordId, u32),
}

#[derive(Clone, Debug)]
pub struct Lambda {
    pub parameters: Vec<LocalId>,
    pub rest: Option<LocalId>,
    pub body: Box<Expr>,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// Where an error here is reported. Library code and generated code have none.
    pub span: Option<Span>,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// One object, however often it is evaluated.
    Constant(Datum),
    Local(LocalId),
    Global(GlobalId),
    /// A built-in procedure as a value.
    Builtin(Builtin),
    SetLocal(LocalId, Box<Expr>),
    SetGlobal(GlobalId, Box<Expr>),
    If(Box<[Expr; 3]>),
    /// `let*` and `begin` in one, flat so that a long sequence is not a deep tree.
    Block(Vec<Step>, Box<Expr>),
    /// Local procedures that are never assigned.
    Letrec(Vec<(LocalId, Lambda)>, Box<Expr>),
    Lambda(Lambda),
    Call(Box<Expr>, Vec<Expr>),
    /// A direct call of a built-in procedure with a number of operands that it accepts.
    Apply(Builtin, Vec<Expr>),
    Record(RecordOp, Vec<Expr>),
    /// An operator that the expander's caller supplied, by its index in that list. Only the
    /// run-time system has any.
    Machine(u32, Vec<Expr>),
}

/// Evaluates `value` and, if there is a variable, binds it for the rest of the block.
#[derive(Clone, Debug)]
pub struct Step {
    pub variable: Option<LocalId>,
    pub value: Expr,
}

impl Clone for Expr {
    fn clone(&self) -> Expr {
        crate::deep(|| Expr { kind: self.kind.clone(), span: self.span })
    }
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Expr {
        Expr { kind, span: None }
    }
}

/// Both visitors, from one list of every form's parts.
macro_rules! for_each_child {
    ($kind:expr, $visit:ident, $($mutable:tt)?) => {
        match $kind {
            ExprKind::Constant(_)
            | ExprKind::Local(_)
            | ExprKind::Global(_)
            | ExprKind::Builtin(_) => {}
            ExprKind::SetLocal(_, value) | ExprKind::SetGlobal(_, value) => $visit(value),
            ExprKind::If(parts) => (&$($mutable)? **parts).into_iter().for_each($visit),
            ExprKind::Block(steps, body) => {
                for step in steps {
                    $visit(&$($mutable)? step.value);
                }
                $visit(body);
            }
            ExprKind::Letrec(procedures, body) => {
                for (_, lambda) in procedures {
                    $visit(&$($mutable)? lambda.body);
                }
                $visit(body);
            }
            ExprKind::Lambda(lambda) => $visit(&$($mutable)? lambda.body),
            ExprKind::Call(callee, operands) => {
                $visit(callee);
                operands.into_iter().for_each($visit);
            }
            ExprKind::Apply(_, operands)
            | ExprKind::Record(_, operands)
            | ExprKind::Machine(_, operands) => operands.into_iter().for_each($visit),
        }
    };
}

impl Expr {
    /// Visits the direct subexpressions, in the order of the text.
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        crate::deep(|| for_each_child!(&self.kind, visit,));
    }

    pub fn for_each_child_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        crate::deep(|| for_each_child!(&mut self.kind, visit, mut));
    }

    /// Visits this expression and then everything inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.for_each_child(|child| child.walk(visit));
    }
}

impl Definition {
    pub fn body(&self) -> Option<&Expr> {
        match self {
            Definition::Procedure(lambda) | Definition::Operator(_, lambda) => Some(&lambda.body),
            Definition::Value(value) => Some(value),
            Definition::Undefined | Definition::Record(_) => None,
        }
    }

    pub fn body_mut(&mut self) -> Option<&mut Expr> {
        match self {
            Definition::Procedure(lambda) | Definition::Operator(_, lambda) => {
                Some(&mut lambda.body)
            }
            Definition::Value(value) => Some(value),
            Definition::Undefined | Definition::Record(_) => None,
        }
    }
}

/// Takes each tree apart from its leaves, since the derived recursion would overflow the stack.
impl Drop for Program {
    fn drop(&mut self) {
        fn dismantle(expression: &mut Expr) {
            expression.for_each_child_mut(dismantle);
            expression.kind = ExprKind::Constant(Datum::Null);
        }
        self.globals.iter_mut().filter_map(|it| it.definition.body_mut()).for_each(dismantle);
    }
}

impl Program {
    pub fn find(&self, name: &str) -> Option<GlobalId> {
        self.global_ids().find(|&id| self[id].name.as_str() == name)
    }
}
