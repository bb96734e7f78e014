//! From the specializer's answer to a readable program.
//!
//! The specializer names every intermediate value and makes a procedure for every variant. These
//! passes take away what turns out to be needless, and keep the order of all that can be observed.

mod constants;
mod decode;
mod fold;
mod liveness;
mod nest;
mod parameters;
mod rotate;
mod uncurry;
mod unfold;

use rustc_hash::{FxHashMap, FxHashSet};
use scheme::tree::{Definition, ExprKind, GlobalId, Program};
use scheme::{Datum, Symbol, deep};

use crate::operator::Operator;
pub use decode::{Meaning, fields, index};

/// More would find little.
const ROUNDS: usize = 4;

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
    let was_converted = matches!(meaning, Meaning::Own { cps: true });
    let is_compiler = matches!(meaning, Meaning::Specializer(..));
    let folds = fold::is_welcome(&program);
    // Each of these leaves the others more to do: constants reach tests, and lambdas their calls.
    for round in 0..ROUNDS {
        let has_changed = unfold::unfold(&mut residual, is_compiler, folds);
        if !is_compiler {
            uncurry::uncurry(&mut residual);
            if was_converted && round == 0 {
                liveness::drop_dead_code(&mut residual);
                rotate::rotate_tests(&mut residual);
            }
            parameters::merge_parameters(&mut residual);
        }
        liveness::drop_dead_code(&mut residual);
        if !has_changed && round > 0 {
            break;
        }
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
    fn for_each_block(&mut self, mut visit: impl FnMut(&mut Block)) {
        let procedures = self.procedures.iter_mut().flatten();
        procedures.for_each(|procedure| procedure.body.for_each_block(&mut visit));
    }

    fn count_uses(&mut self) -> Vec<usize> {
        let mut uses = vec![0; self.variables];
        self.for_each_block(|block| {
            let atoms = block.steps.iter().flat_map(|step| &step.operands).chain([&block.result]);
            atoms.filter_map(Atom::variable).for_each(|variable| uses[variable] += 1);
        });
        uses
    }

    /// A new variable with this one's name, if it has any.
    fn variable_like(&mut self, original: Variable) -> Variable {
        self.names.extend(self.names.get(&original).map(|&name| (self.variables, name)));
        self.variables += 1;
        self.variables - 1
    }

    /// If all that a procedure does is make a lambda: how many parameters that has, and whether
    /// the last takes the rest.
    fn lambda_of(&self, procedure: usize) -> Option<(usize, bool)> {
        let body = &self.procedures[procedure].as_ref().filter(|_| procedure > 0)?.body;
        match &body.steps[..] {
            [Step { variable, action: Action::Lambda(parameters, rest, _), .. }]
                if body.result.variable() == Some(*variable) =>
            {
                Some((parameters.len(), *rest))
            }
            _ => None,
        }
    }

    fn walk<'a>(&'a self, mut visit: impl FnMut(&'a Step)) {
        self.procedures.iter().flatten().for_each(|procedure| procedure.body.walk(&mut visit));
    }
}

impl Block {
    fn for_each_block(&mut self, visit: &mut impl FnMut(&mut Block)) {
        visit(self);
        let inner = self.steps.iter_mut().flat_map(|step| step.action.blocks_mut());
        deep(|| inner.for_each(|block| block.for_each_block(visit)));
    }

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
