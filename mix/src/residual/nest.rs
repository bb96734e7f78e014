//! Turns steps back into nested expressions, in the core tree.
//!
//! ```text
//! a = (fetch 0); b = (+ a 1); (store! 0 b)    =>    (store! 0 (+ (fetch 0) 1))
//! ```
//!
//! A value that is used once moves to its use if it was the last thing computed, since operands
//! are evaluated from left to right. A pure one moves there in any case, except into a lambda.

use rustc_hash::FxHashMap;
use scheme::tree::{
    self, Definition, Expr, ExprKind, Global, GlobalId, Lambda, Local, LocalId, Program,
};
use scheme::{Builtin, Datum, Symbol, deep};

use super::{Action, Atom, Block, Residual, Step, Variable};

/// Expressions nest no deeper than this, so that the text can be read back.
const DEPTH_LIMIT: usize = 200;

struct Nested {
    expression: Expr,
    depth: usize,
    is_pure: bool,
}

struct Nesting<'a> {
    program: &'a mut Program,
    names: FxHashMap<Variable, Symbol>,
    globals: Vec<Option<GlobalId>>,
    uses: Vec<usize>,
    /// Whether a lambda lies between a variable's step and a use of it.
    is_captured: Vec<bool>,
    locals: FxHashMap<Variable, LocalId>,
    postponed: FxHashMap<Variable, Nested>,
}

/// Returns the new procedures, the goal first. A compiler's keep their titles as they are.
pub fn add_procedures(
    residual: Residual,
    program: &mut Program,
    is_compiler: bool,
) -> Vec<GlobalId> {
    let Residual { procedures, names, variables } = residual;
    let mut counts = FxHashMap::<Symbol, usize>::default();
    let declare = |(number, procedure): (usize, &Option<super::Procedure>)| {
        let title = procedure.as_ref()?.title;
        let count = counts
            .entry(title)
            .or_insert(usize::from(number > 0 && (!is_compiler || title.as_str() == "main")));
        let name = if *count == 0 { title } else { Symbol::new(&format!("{title}-{count}")) };
        *count += 1;
        Some(program.add_global(Global {
            name,
            span: None,
            definition: Definition::Undefined,
            assigned: false,
        }))
    };
    let globals: Vec<_> = procedures.iter().enumerate().map(declare).collect();
    let (uses, is_captured) = (vec![0; variables], vec![false; variables]);
    let (locals, postponed) = Default::default();
    let mut nesting =
        Nesting { program, names, globals: globals.clone(), uses, is_captured, locals, postponed };
    let mut levels = vec![0; variables];
    for (procedure, &id) in procedures.into_iter().flatten().zip(globals.iter().flatten()) {
        nesting.count_uses(&procedure.body, 0, &mut levels);
        let lambda = nesting.lambda(&procedure.parameters, false, procedure.body).0;
        nesting.program[id].definition = Definition::Procedure(lambda);
    }
    globals.into_iter().flatten().collect()
}

impl Nesting<'_> {
    /// A level is the number of lambdas around a step.
    fn count_uses(&mut self, block: &Block, level: usize, levels: &mut [usize]) {
        for step in &block.steps {
            levels[step.variable] = level;
            let inner = level + usize::from(matches!(step.action, Action::Lambda(..)));
            step.action
                .blocks()
                .iter()
                .for_each(|block| deep(|| self.count_uses(block, inner, levels)));
        }
        let atoms = block.steps.iter().flat_map(|step| &step.operands).chain([&block.result]);
        for variable in atoms.filter_map(Atom::variable) {
            self.uses[variable] += 1;
            self.is_captured[variable] |= levels[variable] < level;
        }
    }

    fn local(&mut self, variable: Variable) -> LocalId {
        *self.locals.entry(variable).or_insert_with(|| {
            let name = self.names.get(&variable).copied().unwrap_or_else(|| Symbol::new("value"));
            self.program.add_local(Local { name, span: None, assigned: false })
        })
    }

    fn lambda(&mut self, parameters: &[Variable], has_rest: bool, body: Block) -> (Lambda, usize) {
        let mut parameters: Vec<_> = parameters.iter().map(|&each| self.local(each)).collect();
        let rest = parameters.pop_if(|_| has_rest);
        let body = self.block(body);
        (Lambda { parameters, rest, body: Box::new(body.expression) }, body.depth)
    }

    fn block(&mut self, block: Block) -> Nested {
        let mut done = Vec::new();
        for step in block.steps {
            let variable = step.variable;
            let nested = deep(|| self.step(step, &mut done));
            if nested.is_pure && self.can_move(variable, &nested) {
                self.postponed.insert(variable, nested);
            } else {
                done.push((variable, nested));
            }
        }
        let result = match done.pop_if(|(last, _)| block.result.variable() == Some(*last)) {
            Some((_, last)) => last,
            None => self.operand(block.result, &mut done),
        };
        if done.is_empty() {
            return result;
        }
        let depth = done.iter().map(|(_, step)| step.depth).fold(result.depth, usize::max) + 1;
        let steps = done.into_iter().map(|(variable, step)| tree::Step {
            variable: (self.uses[variable] > 0).then(|| self.local(variable)),
            value: step.expression,
        });
        let expression = ExprKind::Block(steps.collect(), Box::new(result.expression)).into();
        Nested { expression, depth, is_pure: false }
    }

    fn can_move(&self, variable: Variable, value: &Nested) -> bool {
        self.uses[variable] == 1 && !self.is_captured[variable] && value.depth < DEPTH_LIMIT
    }

    fn operand(&mut self, atom: Atom, done: &mut Vec<(Variable, Nested)>) -> Nested {
        let leaf = |kind: ExprKind| Nested { expression: kind.into(), depth: 0, is_pure: true };
        match atom {
            Atom::Constant(datum) => leaf(ExprKind::Constant(datum)),
            Atom::Variable(variable) => {
                let last = done
                    .pop_if(|(last, value)| *last == variable && self.can_move(variable, value));
                (last.map(|(_, value)| value).or_else(|| self.postponed.remove(&variable)))
                    .unwrap_or_else(|| leaf(ExprKind::Local(self.local(variable))))
            }
        }
    }

    fn step(&mut self, step: Step, done: &mut Vec<(Variable, Nested)>) -> Nested {
        let operands: Vec<_> =
            step.operands.into_iter().rev().map(|each| self.operand(each, done)).collect();
        let is_pure = step.action.is_pure() && operands.iter().all(|operand| operand.is_pure);
        let mut depth = operands.iter().map(|operand| operand.depth).max().unwrap_or(0);
        let mut operands: Vec<_> =
            operands.into_iter().rev().map(|operand| operand.expression).collect();
        let expression = match step.action {
            Action::Operate(operator) => as_list(operator.applied_to(operands)),
            Action::Call => ExprKind::Call(Box::new(operands.remove(0)), operands).into(),
            Action::Variant(callee) => {
                let callee = self.globals[callee].expect("a procedure that is called is kept");
                ExprKind::Call(Box::new(ExprKind::Global(callee).into()), operands).into()
            }
            Action::If(arms) => {
                let [consequent, alternative] = arms.map(|arm| self.block(arm));
                depth = depth.max(consequent.depth).max(alternative.depth);
                ExprKind::If(Box::new([
                    operands.remove(0),
                    consequent.expression,
                    alternative.expression,
                ]))
                .into()
            }
            Action::Lambda(parameters, has_rest, body) => {
                let lambda;
                (lambda, depth) = self.lambda(&parameters, has_rest, body);
                ExprKind::Lambda(lambda).into()
            }
        };
        Nested { expression, depth: depth + 1, is_pure }
    }
}

/// Writes a chain of `cons` as `list`, and `apply` to such a chain as a call.
fn as_list(expression: Expr) -> Expr {
    let (builtin, [first, rest]) = match expression.kind {
        ExprKind::Apply(builtin @ (Builtin::Cons | Builtin::Apply), operands)
            if operands.len() == 2 =>
        {
            (builtin, <[Expr; 2]>::try_from(operands).expect("there are two"))
        }
        _ => return expression,
    };
    Expr::from(match (builtin, rest.kind) {
        (Builtin::Cons, ExprKind::Constant(Datum::Null)) => {
            ExprKind::Apply(Builtin::List, vec![first])
        }
        (Builtin::Cons, ExprKind::Apply(Builtin::List, mut items)) => {
            items.insert(0, first);
            ExprKind::Apply(Builtin::List, items)
        }
        (Builtin::Apply, list) if let Some(items) = items_of(&list) => match first.kind {
            ExprKind::Builtin(callee) if callee.accepts(items.len()) => {
                ExprKind::Apply(callee, items)
            }
            _ => ExprKind::Call(Box::new(first), items),
        },
        (_, rest) => ExprKind::Apply(builtin, vec![first, rest.into()]),
    })
}

fn items_of(list: &ExprKind) -> Option<Vec<Expr>> {
    match list {
        ExprKind::Apply(Builtin::List, items) => Some(items.clone()),
        ExprKind::Apply(Builtin::Cons, pair) => {
            Some([vec![pair[0].clone()], items_of(&pair[1].kind)?].concat())
        }
        ExprKind::Constant(list)
            if list.items().count() < 8 && matches!(list.tail(), Datum::Null) =>
        {
            Some(list.items().map(|item| ExprKind::Constant(item.clone()).into()).collect())
        }
        _ => None,
    }
}
