//! Drops the parameters that nothing needs, and the steps that are pure and unused.

use scheme::{Datum, deep};

use super::{Action, Atom, Block, Residual, Variable};

/// Two facts about each variable: its value is needed, and its step must run.
struct Liveness {
    implied: Vec<Vec<usize>>,
    holds: Vec<bool>,
    pending: Vec<usize>,
    /// For each procedure, whether it only makes a lambda.
    is_pure: Vec<bool>,
}

fn needed(variable: Variable) -> usize {
    2 * variable
}

fn runs(variable: Variable) -> usize {
    2 * variable + 1
}

pub fn drop_dead_code(residual: &mut Residual) {
    let facts = 2 * residual.variables;
    let mut liveness = Liveness {
        implied: vec![Vec::new(); facts],
        holds: vec![false; facts],
        pending: Vec::new(),
        is_pure: (0..residual.procedures.len())
            .map(|id| residual.lambda_of(id).is_some())
            .collect(),
    };
    let parameters =
        residual.procedures.iter().map(|each| each.as_ref().map(|each| each.parameters.clone()));
    let parameters: Vec<_> = parameters.map(Option::unwrap_or_default).collect();
    liveness.pending.extend(parameters[0].iter().copied().map(needed));
    for procedure in residual.procedures.iter().flatten() {
        liveness.pending.extend(procedure.body.result.variable().map(needed));
        liveness.relate(&procedure.body, None, &parameters);
    }
    while let Some(fact) = liveness.pending.pop() {
        if !std::mem::replace(&mut liveness.holds[fact], true) {
            liveness.pending.append(&mut liveness.implied[fact]);
        }
    }
    for procedure in residual.procedures.iter_mut().flatten() {
        procedure.parameters.retain(|&parameter| liveness.holds[needed(parameter)]);
        liveness.sweep(&mut procedure.body, &parameters);
    }
}

impl Liveness {
    fn imply(&mut self, fact: usize, atom: &Atom) {
        self.implied[fact].extend(atom.variable().map(needed));
    }

    /// `guard` is the fact on which the block's effects depend: that its lambda is made. Says
    /// whether it has any.
    fn relate(
        &mut self,
        block: &Block,
        guard: Option<usize>,
        parameters: &[Vec<Variable>],
    ) -> bool {
        let mut has_effects = false;
        for step in &block.steps {
            let (needed_here, runs_here) = (needed(step.variable), runs(step.variable));
            self.implied[needed_here].push(runs_here);
            let mut has_effect = !step.action.is_pure();
            match &step.action {
                Action::Variant(callee) => {
                    for (&parameter, operand) in parameters[*callee].iter().zip(&step.operands) {
                        self.imply(needed(parameter), operand);
                    }
                    has_effect = !self.is_pure[*callee];
                }
                Action::If(arms) => {
                    has_effect = false;
                    for arm in &arms[..] {
                        self.imply(needed_here, &arm.result);
                        has_effect |= deep(|| self.relate(arm, guard, parameters));
                    }
                }
                Action::Lambda(_, _, body) => {
                    self.imply(runs_here, &body.result);
                    deep(|| self.relate(body, Some(runs_here), parameters));
                }
                Action::Operate(_) | Action::Call => {}
            }
            if !matches!(step.action, Action::Variant(_)) {
                step.operands.iter().for_each(|operand| self.imply(runs_here, operand));
            }
            if has_effect {
                guard.map_or(&mut self.pending, |guard| &mut self.implied[guard]).push(runs_here);
            }
            has_effects |= has_effect;
        }
        has_effects
    }

    fn sweep(&self, block: &mut Block, parameters: &[Vec<Variable>]) {
        block.steps.retain(|step| self.holds[runs(step.variable)]);
        for step in &mut block.steps {
            if let Action::Variant(callee) = step.action {
                let mut parameters = parameters[callee].iter();
                step.operands
                    .retain(|_| parameters.next().is_some_and(|&each| self.holds[needed(each)]));
            }
            let is_ignored =
                matches!(step.action, Action::If(_)) && !self.holds[needed(step.variable)];
            for inner in step.action.blocks_mut() {
                deep(|| self.sweep(inner, parameters));
                if is_ignored {
                    let last = inner.steps.last().map(|last| Atom::Variable(last.variable));
                    inner.result = last.unwrap_or(Atom::Constant(Datum::Unspecified));
                }
            }
        }
    }
}
