//! The program as the analysis sees it: first-order procedures, no assignment, and few forms.
//!
//! A local procedure is a procedure like any other, and its free variables are its `captures`.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;
use scheme::tree::{GlobalId, RecordId, RecordOp};
use scheme::{Builtin, Datum, Span, Symbol};

use crate::heap::Usage;
use crate::operator::Operator;

#[derive(Default)]
pub struct Subject {
    pub terms: Vec<Term>,
    pub variables: Vec<Variable>,
    /// The first takes the static inputs, and returns the goal as a lambda of the dynamic ones.
    pub procedures: Vec<Procedure>,
    pub functions: Vec<Function>,
    /// The term that makes the cell of each global variable with a local home.
    pub global_cells: FxHashMap<TermId, GlobalId>,
}

macro_rules! table {
    ($id:ident, $entry:ty, $field:ident, $add:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub usize);

        impl Index<$id> for Subject {
            type Output = $entry;
            fn index(&self, id: $id) -> &$entry {
                &self.$field[id.0]
            }
        }

        impl IndexMut<$id> for Subject {
            fn index_mut(&mut self, id: $id) -> &mut $entry {
                &mut self.$field[id.0]
            }
        }

        impl Subject {
            pub fn $add(&mut self, entry: $entry) -> $id {
                self.$field.push(entry);
                $id(self.$field.len() - 1)
            }
        }
    };
}

table!(TermId, Term, terms, add_term);
table!(VariableId, Variable, variables, add_variable);
table!(ProcedureId, Procedure, procedures, add_procedure);
table!(FunctionId, Function, functions, add_function);

pub const ENTRY: ProcedureId = ProcedureId(0);

pub struct Variable {
    pub name: Symbol,
    /// None for a temporary and in the library.
    pub span: Option<Span>,
    pub is_continuation: bool,
}

pub struct Procedure {
    /// Its name, or that of the procedure around it.
    pub title: Symbol,
    /// Its definition, if the user wrote it.
    pub span: Option<Span>,
    /// The top-level definition whose text holds it.
    pub owner: Option<GlobalId>,
    pub parameters: Vec<VariableId>,
    pub body: TermId,
    pub captures: Vec<VariableId>,
    /// Procedures that may call each other in a cycle have the same number here.
    pub component: usize,
}

/// A procedure as a value.
pub struct Function {
    /// What to call when it is static.
    pub entries: FxHashMap<Convention, ProcedureId>,
    /// What to evaluate in its place when it is dynamic.
    pub dynamic: TermId,
    pub captures: Vec<VariableId>,
    pub identity: Identity,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Identity {
    Unobserved,
    /// Each evaluation makes a new one.
    Fresh,
    /// There is only one in the whole program.
    Unique,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Convention {
    Count(usize),
    /// One list of all the operands.
    Spread,
}

#[derive(Clone)]
pub struct Term {
    pub form: Form,
    pub parts: Vec<TermId>,
    pub span: Option<Span>,
}

/// Unless it says otherwise, a form's parts are its operands.
#[derive(Clone)]
pub enum Form {
    Constant(Datum),
    Variable(VariableId),
    /// Test and arms. After conversion to continuation-passing style it remembers its procedure.
    If(Option<ProcedureId>),
    /// A variable, what to evaluate if that is static, and what if it is dynamic.
    ByTime,
    /// A part for each of these, then the body.
    Block(Vec<Option<VariableId>>),
    Call(ProcedureId),
    Closure(FunctionId),
    /// A dynamic lambda, and its body. If the flag is set, the last parameter takes the rest.
    Lambda(Vec<VariableId>, bool),
    /// The callee and its operands, all variables.
    Apply(Convention),
    /// The same and a continuation, then a term to use instead if the callee is dynamic.
    ApplyAndContinue(Convention),
    Operate(Operator, Stage),
    /// A built-in whose operands are variables. The last part is a call of its definition in the
    /// library, for operands that are static only in part.
    Either(Builtin, Stage),
    Construct(Shape, Usage),
    /// These fields, one after the other, as the operator does.
    Select(Shape, Vec<u32>, Operator),
    Update(Shape, u32),
    Test(Shape),
    /// A built-in that makes or uses a vector.
    Vector(Builtin, Usage, Stage),
    /// Makes its operand dynamic, for this reason.
    Generalize(&'static str),
    /// A specialization point: its title and its body.
    Point,
    /// A name for residual code, and the code.
    Name,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Performed while specializing if the operands allow.
    Transparent,
    /// Never performed, for this reason.
    Residual(&'static str),
    Abort,
}

/// The kinds of data whose parts may have different binding times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Pair,
    Cell,
    Record(RecordId),
    Vector,
    Procedure,
}

impl Shape {
    pub fn constructor(self) -> Operator {
        self.choose(Builtin::Cons, Builtin::MakeCell, RecordOp::Make)
    }

    pub fn predicate(self) -> Operator {
        match self {
            Shape::Procedure => Operator::Builtin(Builtin::IsProcedure),
            _ => self.choose(Builtin::IsPair, Builtin::IsCell, RecordOp::Is),
        }
    }

    pub fn selector(self, field: u32) -> Operator {
        let of_pair = if field == 0 { Builtin::Car } else { Builtin::Cdr };
        self.choose(of_pair, Builtin::CellRef, |id| RecordOp::Get(id, field))
    }

    pub fn modifier(self, field: u32) -> Operator {
        let of_pair = if field == 0 { Builtin::SetCar } else { Builtin::SetCdr };
        self.choose(of_pair, Builtin::CellSet, |id| RecordOp::Set(id, field))
    }

    fn choose(
        self,
        pair: Builtin,
        cell: Builtin,
        record: impl Fn(RecordId) -> RecordOp,
    ) -> Operator {
        match self {
            Shape::Pair => Operator::Builtin(pair),
            Shape::Cell => Operator::Builtin(cell),
            Shape::Record(id) => Operator::Record(record(id)),
            Shape::Vector | Shape::Procedure => unreachable!("these have forms of their own"),
        }
    }
}

impl Subject {
    pub fn term(&mut self, form: Form, parts: Vec<TermId>, span: Option<Span>) -> TermId {
        self.add_term(Term { form, parts, span })
    }

    pub fn constant(&mut self, datum: Datum) -> TermId {
        self.term(Form::Constant(datum), Vec::new(), None)
    }

    pub fn reference(&mut self, variable: VariableId) -> TermId {
        self.term(Form::Variable(variable), Vec::new(), None)
    }

    pub fn references(&mut self, variables: &[VariableId]) -> Vec<TermId> {
        variables.iter().map(|&variable| self.reference(variable)).collect()
    }

    pub fn temporary(&mut self, name: &str) -> VariableId {
        self.add_variable(Variable { name: Symbol::new(name), span: None, is_continuation: false })
    }

    pub fn block(&mut self, steps: Steps, body: TermId) -> TermId {
        if steps.is_empty() {
            return body;
        }
        let (variables, mut parts): (Vec<_>, Vec<_>) = steps.into_iter().unzip();
        parts.push(body);
        self.term(Form::Block(variables), parts, None)
    }

    /// Adds a step for each operand that does anything, and returns what is left to evaluate.
    pub fn name_operands(&mut self, operands: &[TermId], steps: &mut Steps) -> Vec<TermId> {
        let name = |&operand: &TermId| match self[operand].form {
            Form::Constant(_) | Form::Variable(_) => operand,
            _ => {
                let variable = self.temporary("value");
                steps.push((Some(variable), operand));
                self.reference(variable)
            }
        };
        operands.iter().map(name).collect()
    }
}

pub type Steps = Vec<(Option<VariableId>, TermId)>;
