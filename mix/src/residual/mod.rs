//! From the specializer's answer to a readable program.
//!
//! The specializer names every intermediate value and makes a procedure for every variant. These
//! passes take away what turns out to be needless, and keep the order of all that can be observed.

mod constants;
mod decode;
mod liveness;
mod nest;
mod unfold;

use rustc_hash::{FxHashMap, FxHashSet};
use scheme::tree::{Definition, ExprKind, GlobalId, Program};
use scheme::{Datum, Symbol, deep};

use crate::operator::Operator;
pub use decode::{Meaning, fields, index};

type Variable = usize;

#[derive(Clone)]
enum Atom {
    Variable(Variable),
    Constant(Datum),
}

enum Action {
    Operate(Operator),
    /// The first operand is the callee.
    Call,
    /// A call of one of the residual procedures.
    Variant(usize),
    If(Box<[Block; 2]>),
    Lambda(Vec<Variable>, bool, Block),
}

struct Step {
    variable: Variable,
    action: Action,
    operands: Vec<Atom>,
}

struct Block {
    steps: Vec<Step>,
    result: Atom,
}

struct Procedure {
    title: Symbol,
    parameters: Vec<Variable>,
    body: Block,
}

struct Residual {
    /// The goal is the first. A procedure that has been unfolded leaves a gap.
    procedures: Vec<Option<Procedure>>,
    names: FxHashMap<Variable, Symbol>,
    /// One more than the highest variable.
    variables: usize,
}

/// `program` holds the operators that `meaning` refers to. The result's goal is its first global.
pub fn build(answer: &Datum, goal: Symbol, program: Program, meaning: Meaning) -> Option<Program> {
    let (mut residual, mut program) = decode::decode(answer, goal, program, meaning)?;
    let is_compiler = matches!(meaning, Meaning::Specializer(..));
    // Unfolding brings constants to tests, and folding those leaves more to unfold and to drop.
    for _ in 0..2 {
        unfold::unfold(&mut residual, is_compiler);
        liveness::drop_dead_code(&mut residual);
    }
    unfold::merge_goal(&mut residual);
    let initialized = initialized_globals(&residual);
    for &id in &initialized {
        program[id].definition = Definition::Value(ExprKind::Constant(Datum::Bool(false)).into());
        program[id].assigned = true;
    }
    let procedures = nest::add_procedures(residual, &mut program, is_compiler);
    constants::share_constants(&mut program, &procedures);
    let mut pruned = Program::default();
    pruned.import(&program, &procedures);
    Some(pruned)
}

fn initialized_globals(residual: &Residual) -> FxHashSet<GlobalId> {
    let mut initialized = FxHashSet::default();
    residual.walk(|step| {
        if let Action::Operate(Operator::Initialize(id)) = step.action {
            initialized.insert(id);
        }
    });
    initialized
}

impl Residual {
    fn walk<'a>(&'a self, mut visit: impl FnMut(&'a Step)) {
        self.procedures.iter().flatten().for_each(|procedure| procedure.body.walk(&mut visit));
    }
}

impl Block {
    fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Step)) {
        for step in &self.steps {
            visit(step);
            step.action.blocks().iter().for_each(|block| deep(|| block.walk(visit)));
        }
    }
}

impl Action {
    fn blocks(&self) -> &[Block] {
        match self {
            Action::If(arms) => &arms[..],
            Action::Lambda(_, _, body) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    fn blocks_mut(&mut self) -> &mut [Block] {
        match self {
            Action::If(arms) => &mut arms[..],
            Action::Lambda(_, _, body) => std::slice::from_mut(body),
            _ => &mut [],
        }
    }

    /// Whether it cannot fail, changes nothing and reads nothing that changes.
    fn is_pure(&self) -> bool {
        use scheme::tree::RecordOp;
        use scheme::{Builtin, Effect};
        match self {
            Action::Operate(Operator::Builtin(Builtin::IsEqual | Builtin::IsList)) => false,
            Action::Operate(Operator::Builtin(builtin)) => builtin.effect() == Effect::Total,
            Action::Operate(Operator::Record(operation)) => {
                matches!(operation, RecordOp::Make(_) | RecordOp::Is(_))
            }
            Action::Operate(Operator::BuiltinValue(_)) | Action::Lambda(..) => true,
            _ => false,
        }
    }
}

impl Atom {
    fn variable(&self) -> Option<Variable> {
        match self {
            Atom::Variable(variable) => Some(*variable),
            Atom::Constant(_) => None,
        }
    }
}
