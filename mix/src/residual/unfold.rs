//! Unfolds the procedures and lambdas that are called from one place or that do next to nothing,
//! and decides the conditionals whose test is a constant.

use rustc_hash::FxHashMap;
use scheme::{Datum, deep};

use super::fold::constant_value;
use super::{Action, Atom, Block, Residual, Step, Variable};

/// Conditionals nest no deeper than this, so that the text can be read back.
const DEPTH_LIMIT: usize = 150;

struct Unfolding<'a> {
    residual: &'a mut Residual,
    calls: Vec<usize>,
    /// For a variable that is called once and not used otherwise, the number of operands.
    only_calls: FxHashMap<Variable, usize>,
    /// Such lambdas, on their way to the call.
    lambdas: FxHashMap<Variable, (Vec<Variable>, Block)>,
    replacements: Vec<Option<Atom>>,
    /// The procedures that stay, in the order found.
    kept: Vec<usize>,
    is_kept: Vec<bool>,
    keeps_procedures: bool,
    folds: bool,
}

/// Says whether it unfolded anything. A compiler keeps its procedures, which are the interpreter's.
pub fn unfold(residual: &mut Residual, keeps_procedures: bool, folds: bool) -> bool {
    let (uses, mut calls) = (residual.count_uses(), vec![0; residual.procedures.len()]);
    let mut only_calls = FxHashMap::default();
    residual.walk(|step| match (&step.action, step.operands.first().and_then(Atom::variable)) {
        (Action::Variant(callee), _) => calls[*callee] += 1,
        (Action::Call, Some(callee)) if uses[callee] == 1 => {
            only_calls.insert(callee, step.operands.len() - 1);
        }
        _ => {}
    });
    let mut unfolding = Unfolding {
        replacements: vec![None; residual.variables],
        is_kept: vec![false; calls.len()],
        residual,
        calls,
        only_calls,
        lambdas: FxHashMap::default(),
        kept: Vec::new(),
        keeps_procedures,
        folds,
    };
    unfolding.keep(0);
    let mut done = 0;
    while let Some(&id) = unfolding.kept.get(done) {
        if let Some(mut procedure) = unfolding.residual.procedures[id].take() {
            unfolding.rewrite(&mut procedure.body, 0);
            unfolding.residual.procedures[id] = Some(procedure);
        }
        done += 1;
    }
    for (procedure, is_kept) in unfolding.residual.procedures.iter_mut().zip(unfolding.is_kept) {
        procedure.take_if(|_| !is_kept);
    }
    unfolding.replacements.iter().any(Option::is_some)
}

impl Unfolding<'_> {
    fn keep(&mut self, id: usize) {
        if !std::mem::replace(&mut self.is_kept[id], true) {
            self.kept.push(id);
        }
    }

    fn resolve(&self, atom: &Atom) -> Atom {
        atom.variable()
            .and_then(|variable| self.replacements[variable].as_ref())
            .unwrap_or(atom)
            .clone()
    }

    /// A name goes to the variable that takes over, if that has none.
    fn replace(&mut self, variable: Variable, atom: Atom) {
        if let (Some(&name), Some(heir)) = (self.residual.names.get(&variable), atom.variable()) {
            self.residual.names.entry(heir).or_insert(name);
        }
        self.replacements[variable] = Some(atom);
    }

    fn bind(&mut self, parameters: Vec<Variable>, operands: &[Atom]) {
        for (parameter, operand) in parameters.into_iter().zip(operands) {
            self.replace(parameter, operand.clone());
        }
    }

    fn rewrite(&mut self, block: &mut Block, depth: usize) {
        let old = Block { steps: std::mem::take(&mut block.steps), result: block.result.clone() };
        block.result = self.splice(old, &mut block.steps, depth);
    }

    fn splice(&mut self, block: Block, steps: &mut Vec<Step>, depth: usize) -> Atom {
        for mut step in block.steps {
            step.operands.iter_mut().for_each(|operand| *operand = self.resolve(operand));
            let variable = step.variable;
            if let Some(inner) = deep(|| self.simplify(step, steps, depth)) {
                let result = deep(|| self.splice(inner, steps, depth));
                self.replace(variable, result);
            }
        }
        self.resolve(&block.result)
    }

    /// Returns the block that takes the step's place, if there is one.
    fn simplify(&mut self, mut step: Step, steps: &mut Vec<Step>, depth: usize) -> Option<Block> {
        if let Some(value) = constant_value(&step).filter(|_| self.folds) {
            return Some(Block { steps: Vec::new(), result: Atom::Constant(value) });
        }
        match (step.action, step.operands.first()) {
            (Action::If(arms), Some(Atom::Constant(test))) => {
                let [consequent, alternative] = *arms;
                return Some(if matches!(test, Datum::Bool(false)) {
                    alternative
                } else {
                    consequent
                });
            }
            // What is left of `(or test #f)`.
            (Action::If(arms), Some(&Atom::Variable(test)))
                if arms.iter().all(|arm| arm.steps.is_empty())
                    && self.resolve(&arms[0].result).variable() == Some(test)
                    && matches!(
                        self.resolve(&arms[1].result),
                        Atom::Constant(Datum::Bool(false))
                    ) =>
            {
                return Some(Block { steps: Vec::new(), result: Atom::Variable(test) });
            }
            (Action::Lambda(parameters, false, body), _)
                if self.only_calls.get(&step.variable) == Some(&parameters.len()) =>
            {
                self.lambdas.insert(step.variable, (parameters, body));
                return None;
            }
            (Action::Call, Some(Atom::Variable(callee)))
                if let Some((parameters, body)) = self.lambdas.remove(callee) =>
            {
                self.bind(parameters, &step.operands[1..]);
                return Some(body);
            }
            (action, _) => step.action = action,
        }
        if let Action::Variant(callee) = step.action {
            if let Some(body) = self.body_for(callee, &step.operands, depth) {
                return Some(body);
            }
            self.keep(callee);
        }
        step.action.blocks_mut().iter_mut().for_each(|block| self.rewrite(block, depth + 1));
        steps.push(step);
        None
    }

    fn body_for(&mut self, callee: usize, operands: &[Atom], depth: usize) -> Option<Block> {
        let procedure = self.residual.procedures[callee].as_ref()?;
        if procedure.body.steps.is_empty() {
            let position = procedure
                .parameters
                .iter()
                .position(|&each| Some(each) == procedure.body.result.variable());
            let result =
                position.map_or(&procedure.body.result, |position| &operands[position]).clone();
            return Some(Block { steps: Vec::new(), result });
        }
        if self.calls[callee] > 1
            || self.is_kept[callee]
            || depth >= DEPTH_LIMIT
            || self.keeps_procedures
        {
            return None;
        }
        let procedure = self.residual.procedures[callee].take()?;
        self.bind(procedure.parameters, operands);
        Some(procedure.body)
    }
}

/// A goal that only passes its parameters on to a procedure becomes that procedure.
pub fn merge_goal(residual: &mut Residual) -> Option<()> {
    let goal = residual.procedures[0].as_ref()?;
    let [Step { variable, action: Action::Variant(callee), operands }] = &goal.body.steps[..]
    else {
        return None;
    };
    let position =
        |parameter| operands.iter().position(|operand| operand.variable() == Some(parameter));
    let order: Vec<_> = goal.parameters.iter().copied().map(position).collect::<Option<_>>()?;
    (order.len() == operands.len() && goal.body.result.variable() == Some(*variable))
        .then_some(())?;

    let (callee, goal) = (*callee, residual.procedures[0].take()?);
    let mut merged = residual.procedures[callee].take()?;
    merged.title = goal.title;
    merged.parameters = order.iter().map(|&position| merged.parameters[position]).collect();
    for (old, new) in goal.parameters.iter().zip(&merged.parameters) {
        residual.names.extend(residual.names.get(old).map(|&name| (*new, name)));
    }
    residual.procedures[0] = Some(merged);
    residual.for_each_block(|block| {
        for step in &mut block.steps {
            if matches!(step.action, Action::Variant(id) if id == callee) {
                step.action = Action::Variant(0);
                step.operands =
                    order.iter().map(|&position| step.operands[position].clone()).collect();
            }
        }
    });
    Some(())
}
