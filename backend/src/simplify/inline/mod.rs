//! Copies what a program's entries reach, inlining small procedures and propagating constants.
//!
//! ```text
//! (store! 2 (+ (fetch 2) 1))  =>  (let ((value (+ (vector-ref store 2) 1)))
//!                                   (vector-set! store 2 value))
//! ```
//!
//! A procedure is simplified once, and that result is copied into its callers if it is small and
//! not recursive. So the program grows by a bounded amount at each call.

mod callees;
mod cost;

use callees::State;
use rustc_hash::{FxHashMap, FxHashSet};
use scheme::tree::{Definition, Expr, ExprKind, Global, GlobalId, Lambda, LocalId, Program, Step};
use scheme::{Builtin, Datum, Effect, Span, Symbol};

use super::fold::{constant, fold};
use super::initialization::used_early;
use super::{Role, Unit, block, declaration, effect, temporary, thunk, unspecified};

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
}
