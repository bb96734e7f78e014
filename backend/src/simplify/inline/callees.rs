//! Simplifies each global procedure when it is first needed, and decides where to inline it.

use std::rc::Rc;

use scheme::tree::{Definition, Expr, ExprKind, GlobalId, Lambda, RecordOp};
use scheme::{Datum, Effect, Symbol};

use super::cost::{self, calls_itself_last, has_own_frame};
use super::{Inliner, Scope};
use crate::simplify::{Role, temporary};

/// Inlining can reveal a call of a procedure that was an operand. This ends such a chain.
const DEPTH_LIMIT: usize = 3;

#[derive(Clone)]
pub enum State {
    Unseen,
    Simplifying { is_recursive: bool },
    Inlinable(Rc<Lambda>, usize),
    Called,
}

impl Inliner<'_> {
    pub fn define(&mut self, global: GlobalId) {
        let index = global.0 as usize;
        let lambda = match (&mut self.states[index], &self.source[global].definition) {
            (State::Simplifying { is_recursive }, _) => return *is_recursive = true,
            (State::Unseen, Definition::Procedure(lambda) | Definition::Operator(_, lambda)) => {
                lambda
            }
            (State::Unseen, &Definition::Record(operation)) => {
                self.states[index] = State::Called;
                return self.define_record_procedure(global, operation);
            }
            _ => return,
        };
        self.states[index] = State::Simplifying { is_recursive: false };
        let depth = std::mem::take(&mut self.depth);
        let mut lambda = self.lambda(lambda, &mut Scope::default());
        self.depth = depth;

        let cost = cost::of(&lambda.body);
        let aborts = self.aborts(&lambda.body);
        self.aborting.extend(aborts.then_some(global));
        let is_small = !aborts
            && cost <= cost::DISPATCH_LIMIT
            && lambda.rest.is_none()
            && !has_own_frame(&lambda);
        let is_recursive = matches!(self.states[index], State::Simplifying { is_recursive: true });
        self.states[index] = match is_small {
            true => State::Inlinable(Rc::new(lambda.clone()), cost),
            false => State::Called,
        };
        if is_recursive {
            // Most calls of a recursion are for its base case, and one unrolling saves those.
            let is_tiny = is_small && cost <= cost::UNROLLING_LIMIT;
            if self.role == Role::Program && is_tiny && !calls_itself_last(global, &lambda.body) {
                let depth = std::mem::replace(&mut self.depth, DEPTH_LIMIT - 1);
                let unrolled = self.unrolled.replace(global);
                lambda = self.lambda(&lambda, &mut Scope::default());
                (self.depth, self.unrolled) = (depth, unrolled);
            }
            self.states[index] = State::Called;
        }
        self.program[global].definition = Definition::Procedure(lambda);
    }

    /// Whether every way through an expression ends in a failure or an exit.
    fn aborts(&self, expr: &Expr) -> bool {
        scheme::deep(|| match &expr.kind {
            ExprKind::Apply(builtin, _) => builtin.effect() == Effect::Aborts,
            ExprKind::Call(callee, _) => {
                matches!(callee.kind, ExprKind::Global(id) if self.aborting.contains(&id))
            }
            ExprKind::If(parts) => parts[1..].iter().all(|arm| self.aborts(arm)),
            ExprKind::Block(_, result) => self.aborts(result),
            _ => false,
        })
    }

    fn define_record_procedure(&mut self, global: GlobalId, operation: RecordOp) {
        let count = operation.arity(self.source);
        let parameters: Vec<_> =
            (0..count).map(|_| temporary(&mut self.program, "field")).collect();
        let operands = parameters.iter().map(|&each| ExprKind::Local(each).into()).collect();
        let body = Box::new(ExprKind::Record(operation, operands).into());
        self.program[global].definition =
            Definition::Procedure(Lambda { parameters, rest: None, body });
    }

    pub fn record_operation(&self, global: GlobalId, operands: &[Expr]) -> Option<RecordOp> {
        let Definition::Record(operation) = self.source[global].definition else { return None };
        (operation.arity(self.source) == operands.len()).then_some(operation)
    }

    pub fn inlinable(
        &mut self,
        global: GlobalId,
        operands: &[Expr],
        scope: &Scope,
    ) -> Option<Rc<Lambda>> {
        self.define(global);
        let State::Inlinable(lambda, cost) = self.states[global.0 as usize].clone() else {
            return None;
        };
        (lambda.parameters.len() == operands.len() && self.depth < DEPTH_LIMIT).then_some(())?;
        let limit = match (self.role, &self.source[global].definition) {
            (_, Definition::Operator(..)) => cost::OPERATOR_LIMIT,
            _ if self.unrolled == Some(global) => cost::UNROLLING_LIMIT,
            (Role::Program, _) => cost::PROCEDURE_LIMIT,
            (Role::Library | Role::System, _) => cost::SHARED_LIMIT,
        };
        let symbols = || operands.iter().map(|operand| symbol(operand, scope)).collect();
        (cost <= limit || self.cost_given(global, &lambda, symbols())? <= limit).then_some(lambda)
    }

    /// What is left of a procedure, such as one that dispatches on an operator's name, when some of
    /// its operands are known symbols.
    fn cost_given(
        &mut self,
        global: GlobalId,
        lambda: &Lambda,
        symbols: Vec<Option<Symbol>>,
    ) -> Option<usize> {
        symbols.iter().any(Option::is_some).then_some(())?;
        let key = (global, symbols);
        if !self.trials.contains_key(&key) {
            let mut scope = Scope::default();
            for (&parameter, symbol) in lambda.parameters.iter().zip(&key.1) {
                let known = symbol.filter(|_| !self.program[parameter].assigned).map(Datum::Symbol);
                scope.insert(
                    parameter,
                    known.map_or(ExprKind::Local(parameter), ExprKind::Constant),
                );
            }
            self.depth += 1;
            let cost = cost::of(&self.expression(&lambda.body, &mut scope));
            self.depth -= 1;
            self.trials.insert(key.clone(), cost);
        }
        Some(self.trials[&key])
    }
}

fn symbol(operand: &Expr, scope: &Scope) -> Option<Symbol> {
    let kind =
        if let ExprKind::Local(local) = &operand.kind { &scope[local] } else { &operand.kind };
    if let ExprKind::Constant(datum) = kind { datum.as_symbol() } else { None }
}
