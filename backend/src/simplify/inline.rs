//! Copies what a program's entries reach, inlining small procedures and propagating constants.
//!
//! ```text
//! (store! 2 (+ (fetch 2) 1))  =>  (let ((value (+ (vector-ref store 2) 1)))
//!                                   (vector-set! store 2 value))
//! ```
//!
//! A procedure is simplified once, and that result is copied into its callers if it is small and
//! not recursive. So the program grows by a bounded amount at each call.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use scheme::tree::{
    Definition, Expr, ExprKind, Global, GlobalId, Lambda, LocalId, Program, RecordOp, Step,
};
use scheme::{Builtin, Datum, Effect, Span, Symbol};

use super::cost::{self, calls_itself_last, has_own_frame};
use super::fold::{constant, fold};
use super::initialization::used_early;
use super::{Role, Unit, block, declaration, effect, temporary, thunk, unspecified};

/// Inlining can reveal a call of a procedure that was an operand. This ends such a chain.
const DEPTH_LIMIT: usize = 3;

pub fn inline_procedures(source: &Program, entries: &[GlobalId], role: Role) -> Unit {
    let declared = |global: &Global| Global { definition: Definition::Undefined, ..*global };
    let program = Program {
        globals: source.globals.iter().map(declared).collect(),
        locals: source.locals.clone(),
        records: source.records.clone(),
    };
    let mut inliner = Inliner {
        source,
        role,
        program,
        read_early: used_early(source, entries),
        constants: FxHashMap::default(),
        states: vec![State::Unseen; source.globals.len()],
        pending: entries.to_vec(),
        trials: FxHashMap::default(),
        aborting: FxHashSet::default(),
        depth: 0,
        unrolled: None,
    };
    let initializer = inliner.initializer();
    while let Some(global) = inliner.pending.pop() {
        inliner.define(global);
    }
    let Inliner { program, read_early, aborting, .. } = inliner;
    let entries = entries.iter().copied().chain(initializer).collect();
    let outlined = FxHashSet::default();
    let is_record = |&global: &GlobalId| matches!(source[global].definition, Definition::Record(_));
    let record_procedures = source.global_ids().filter(is_record).collect();
    let mut unit = Unit {
        program,
        role,
        entries,
        initializer,
        read_early,
        aborting,
        record_procedures,
        outlined,
    };
    unit.prune();
    unit
}

/// What each variable of the expression being copied has become.
type Scope = FxHashMap<LocalId, ExprKind>;

#[derive(Clone)]
enum State {
    Unseen,
    Simplifying { is_recursive: bool },
    Inlinable(Rc<Lambda>, usize),
    Called,
}

struct Inliner<'a> {
    source: &'a Program,
    role: Role,
    program: Program,
    read_early: FxHashSet<GlobalId>,
    /// The value definitions that are only other names for something.
    constants: FxHashMap<GlobalId, ExprKind>,
    aborting: FxHashSet<GlobalId>,
    states: Vec<State>,
    trials: FxHashMap<(GlobalId, Vec<Option<Symbol>>), usize>,
    pending: Vec<GlobalId>,
    depth: usize,
    /// The recursive procedure that is being inlined into itself.
    unrolled: Option<GlobalId>,
}

impl Inliner<'_> {
    /// Gathers the value definitions that must be computed into one procedure.
    fn initializer(&mut self) -> Option<GlobalId> {
        let mut steps = Vec::new();
        for global in self.source.global_ids() {
            let Definition::Value(value) = &self.source[global].definition else { continue };
            let value = self.sequence(value, &mut Scope::default(), &mut steps);
            let is_timely = !self.read_early.contains(&global);
            let is_alias = self.is_copyable(&value) && !matches!(value.kind, ExprKind::Local(_));
            if is_timely && is_alias && !self.source[global].assigned {
                self.constants.insert(global, value.kind);
            } else if is_timely && constant(&value).is_some() {
                self.program[global].definition = Definition::Value(value);
            } else {
                steps.push(effect(ExprKind::SetGlobal(global, Box::new(value))));
            }
        }
        (!steps.is_empty()).then(|| {
            let definition = Definition::Procedure(thunk(block(steps, unspecified())));
            let name = Symbol::new("initialize");
            self.program.add_global(Global { name, span: None, definition, assigned: false })
        })
    }

    fn define(&mut self, global: GlobalId) {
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

    fn lambda(&mut self, lambda: &Lambda, scope: &mut Scope) -> Lambda {
        let parameters = lambda.parameters.iter().map(|&each| self.rename(each, scope)).collect();
        let rest = lambda.rest.map(|rest| self.rename(rest, scope));
        Lambda { parameters, rest, body: Box::new(self.expression(&lambda.body, scope)) }
    }

    fn rename(&mut self, local: LocalId, scope: &mut Scope) -> LocalId {
        let copy = self.program.add_local(self.program[local].clone());
        scope.insert(local, ExprKind::Local(copy));
        copy
    }

    fn expression(&mut self, expr: &Expr, scope: &mut Scope) -> Expr {
        let mut steps = Vec::new();
        let result = self.sequence(expr, scope, &mut steps);
        block(steps, result)
    }

    fn expressions(&mut self, exprs: &[Expr], scope: &mut Scope) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expression(expr, scope)).collect()
    }

    /// Appends to `steps` what `expr` does first, and returns the rest.
    fn sequence(&mut self, expr: &Expr, scope: &mut Scope, steps: &mut Vec<Step>) -> Expr {
        scheme::deep(|| {
            let kind = match &expr.kind {
                ExprKind::Constant(_) | ExprKind::Builtin(_) => expr.kind.clone(),
                ExprKind::Local(local) => scope[local].clone(),
                ExprKind::Global(global) => self.global(*global),
                ExprKind::SetLocal(local, value) => {
                    let ExprKind::Local(copy) = scope[local] else {
                        unreachable!("it is assigned")
                    };
                    ExprKind::SetLocal(copy, Box::new(self.sequence(value, scope, steps)))
                }
                ExprKind::SetGlobal(global, value) => {
                    ExprKind::SetGlobal(*global, Box::new(self.sequence(value, scope, steps)))
                }
                ExprKind::If(parts) => return self.conditional(parts, scope, steps),
                ExprKind::Block(own_steps, body) => {
                    for step in own_steps {
                        let value = self.sequence(&step.value, scope, steps);
                        self.bind(step.variable, value, scope, steps);
                    }
                    return self.sequence(body, scope, steps);
                }
                ExprKind::Letrec(procedures, body) => {
                    let names: Vec<_> =
                        procedures.iter().map(|p| self.rename(p.0, scope)).collect();
                    let lambdas = procedures.iter().map(|(_, lambda)| self.lambda(lambda, scope));
                    steps.push(declaration(names.into_iter().zip(lambdas).collect()));
                    return self.sequence(body, scope, steps);
                }
                ExprKind::Lambda(lambda) => {
                    let name = temporary(&mut self.program, "lambda");
                    steps.push(declaration(vec![(name, self.lambda(lambda, scope))]));
                    ExprKind::Local(name)
                }
                ExprKind::Call(callee, operands) => {
                    let callee = self.sequence(callee, scope, steps);
                    return self.call(callee, operands, expr.span, scope, steps);
                }
                ExprKind::Apply(builtin, operands) => {
                    let callee = ExprKind::Builtin(*builtin).into();
                    return self.call(callee, operands, expr.span, scope, steps);
                }
                ExprKind::Record(operation, operands) => {
                    ExprKind::Record(*operation, self.expressions(operands, scope))
                }
                ExprKind::Machine(index, operands) => {
                    ExprKind::Machine(*index, self.expressions(operands, scope))
                }
            };
            Expr { kind, span: expr.span }
        })
    }

    fn global(&mut self, global: GlobalId) -> ExprKind {
        self.pending.push(global);
        self.constants.get(&global).cloned().unwrap_or(ExprKind::Global(global))
    }

    fn conditional(&mut self, parts: &[Expr; 3], scope: &mut Scope, steps: &mut Vec<Step>) -> Expr {
        let [test, yes, no] = parts;
        let test = self.sequence(test, scope, steps);
        match constant(&test) {
            Some(Datum::Bool(false)) => self.sequence(no, scope, steps),
            Some(_) => self.sequence(yes, scope, steps),
            None => {
                let parts = [test, self.expression(yes, scope), self.expression(no, scope)];
                ExprKind::If(Box::new(parts)).into()
            }
        }
    }

    fn bind(
        &mut self,
        name: Option<LocalId>,
        value: Expr,
        scope: &mut Scope,
        steps: &mut Vec<Step>,
    ) {
        if !self.is_copyable(&value) || name.is_some_and(|name| self.program[name].assigned) {
            steps.push(Step { variable: name.map(|name| self.rename(name, scope)), value });
        } else if let Some(name) = name {
            scope.insert(name, value.kind);
        }
    }

    /// Whether an expression has no effect, and the same value wherever it is copied to.
    fn is_copyable(&self, expr: &Expr) -> bool {
        match expr.kind {
            ExprKind::Constant(_) | ExprKind::Builtin(_) => true,
            ExprKind::Local(local) => !self.program[local].assigned,
            ExprKind::Global(global) => {
                !self.source[global].assigned && !self.read_early.contains(&global)
            }
            _ => false,
        }
    }

    fn call(
        &mut self,
        callee: Expr,
        operands: &[Expr],
        span: Option<Span>,
        scope: &mut Scope,
        steps: &mut Vec<Step>,
    ) -> Expr {
        let kind = match callee.kind {
            ExprKind::Builtin(builtin) if self.is_own(builtin) => {
                let callee = self.global(scheme::library().procedure(builtin)).into();
                return self.call(callee, operands, span, scope, steps);
            }
            ExprKind::Builtin(builtin) if builtin.accepts(operands.len()) => {
                let operands = self.expressions(operands, scope);
                fold(builtin, &operands)
                    .map_or(ExprKind::Apply(builtin, operands), ExprKind::Constant)
            }
            ExprKind::Global(global)
                if let Some(operation) = self.record_operation(global, operands) =>
            {
                ExprKind::Record(operation, self.expressions(operands, scope))
            }
            ExprKind::Global(global)
                if let Some(lambda) = self.inlinable(global, operands, scope) =>
            {
                let mut inner = Scope::default();
                for (&parameter, operand) in lambda.parameters.iter().zip(operands) {
                    let value = self.sequence(operand, scope, steps);
                    self.bind(Some(parameter), value, &mut inner, steps);
                }
                self.depth += 1;
                let result = self.sequence(&lambda.body, &mut inner, steps);
                self.depth -= 1;
                return result;
            }
            _ => ExprKind::Call(Box::new(callee), self.expressions(operands, scope)),
        };
        Expr { kind, span }
    }

    /// Whether this is the library, calling one of its procedures that needs no special code.
    fn is_own(&self, builtin: Builtin) -> bool {
        let is_special = builtin.pair_path().is_some() || builtin.effect() == Effect::Aborts;
        self.role == Role::Library && !builtin.is_primitive() && !is_special
    }

    fn record_operation(&self, global: GlobalId, operands: &[Expr]) -> Option<RecordOp> {
        let Definition::Record(operation) = self.source[global].definition else { return None };
        (operation.arity(self.source) == operands.len()).then_some(operation)
    }

    fn inlinable(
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
