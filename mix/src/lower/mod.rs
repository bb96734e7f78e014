//! From the core tree to the subject: assigned variables become cells, top-level variables move
//! into an entry procedure around the goal, and built-ins get the forms that describe them.

mod builtins;
mod calls;
mod closures;
mod variables;

use rustc_hash::{FxHashMap, FxHashSet};
use scheme::tree::{Definition, Expr, ExprKind, GlobalId, Lambda, LocalId, Program};
use scheme::{Datum, Span, Symbol, deep, library};

use crate::analysis::cause::Cause;
use crate::globals::Globals;
use crate::heap::{Origin, Usage};
use crate::operator::Operator;
use crate::subject::{
    Convention, ENTRY, Form, FunctionId, Identity, Procedure, ProcedureId, Shape, Steps, Subject,
    TermId, Variable, VariableId,
};
use calls::{Callee, Signature};

pub struct Request<'a> {
    pub program: &'a Program,
    pub globals: &'a Globals<'a>,
    pub goal: GlobalId,
    pub is_static: &'a [bool],
    /// Static inputs that the program mutates.
    pub mutated_inputs: &'a FxHashSet<usize>,
    pub dynamic_globals: &'a FxHashMap<GlobalId, Cause>,
    /// The specializer's own `specialization-point` and `named`.
    pub hints: Option<[GlobalId; 2]>,
}

/// Whose text is being lowered. The library is copied for each way of using what it allocates.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Unit {
    User,
    Library(Usage),
}

#[derive(Clone, Copy)]
enum Binding {
    Value(VariableId),
    Cell(VariableId),
    Procedure(Signature),
}

#[derive(Clone, Copy)]
struct Scope {
    unit: Unit,
    title: Symbol,
    owner: Option<GlobalId>,
}

struct Lowering<'a> {
    request: &'a Request<'a>,
    subject: Subject,
    scope: Scope,
    locals: FxHashMap<(Unit, LocalId), Binding>,
    cells: FxHashMap<GlobalId, VariableId>,
    signatures: FxHashMap<(Unit, GlobalId), Signature>,
    pending: Vec<(Scope, Signature, &'a Lambda)>,
    functions: Vec<(Callee, Scope)>,
    function_ids: FxHashMap<Callee, FunctionId>,
    conventions: Vec<Convention>,
}

const VARIABLE: Usage = Usage { mutated: true, compared: false };
const MUTATED: &str = "the program mutates this data";

pub fn lower(request: &Request) -> Subject {
    let mut lowering = Lowering {
        request,
        subject: Subject::default(),
        scope: Scope { unit: Unit::User, title: request.program[request.goal].name, owner: None },
        locals: FxHashMap::default(),
        cells: FxHashMap::default(),
        signatures: FxHashMap::default(),
        pending: Vec::new(),
        functions: Vec::new(),
        function_ids: FxHashMap::default(),
        conventions: Vec::new(),
    };
    lowering.entry();
    while !lowering.pending.is_empty() || lowering.add_missing_entries() {
        while let Some((scope, signature, lambda)) = lowering.pending.pop() {
            lowering.scope = scope;
            lowering.define(signature, lambda);
        }
    }
    lowering.subject
}

impl<'a> Lowering<'a> {
    fn entry(&mut self) {
        let Request { program, goal, is_static, .. } = *self.request;
        self.procedure(Vec::new(), TermId(0), None);
        let declared = match &program[goal].definition {
            Definition::Procedure(lambda) | Definition::Operator(_, lambda) => {
                &lambda.parameters[..]
            }
            _ => &[],
        };
        let (mut operands, mut dynamic) = (Vec::new(), Vec::new());
        for (position, &is_static) in is_static.iter().enumerate() {
            let input = match declared.get(position) {
                Some(&parameter) => self.variable(parameter),
                None => self.subject.temporary("input"),
            };
            if is_static { &mut self.subject[ENTRY].parameters } else { &mut dynamic }.push(input);
            let mut operand = self.subject.reference(input);
            if self.request.mutated_inputs.contains(&position) {
                let span = self.subject[input].span;
                operand = self.subject.term(Form::Generalize(MUTATED), vec![operand], span);
            }
            operands.push(operand);
        }
        let steps = self.initialize_globals();

        let call = self.call_global(goal, operands, None);
        let body = self.subject.block(steps, call);
        self.subject[ENTRY].body =
            self.subject.term(Form::Lambda(dynamic, false), vec![body], None);
    }

    fn program(&self) -> &'a Program {
        match self.scope.unit {
            Unit::User => self.request.program,
            Unit::Library(_) => &library().program,
        }
    }

    fn usage(&self, origin: Origin) -> Usage {
        match self.scope.unit {
            Unit::User => self.request.globals.heap.usage(origin),
            Unit::Library(usage) => usage,
        }
    }

    fn variable(&mut self, id: LocalId) -> VariableId {
        let local = &self.program()[id];
        let span = local.span.filter(|_| self.scope.unit == Unit::User);
        self.subject.add_variable(Variable { name: local.name, span, is_continuation: false })
    }

    fn procedure(
        &mut self,
        parameters: Vec<VariableId>,
        body: TermId,
        span: Option<Span>,
    ) -> ProcedureId {
        let Scope { title, owner, .. } = self.scope;
        let captures = Vec::new();
        let procedure = Procedure { title, span, owner, parameters, body, captures, component: 0 };
        self.subject.add_procedure(procedure)
    }

    /// Makes a procedure without a body, so that calls of it can be lowered.
    fn declare(&mut self, lambda: &Lambda, name: Option<Symbol>, span: Option<Span>) -> Signature {
        let parameters = lambda.parameters.iter().chain(&lambda.rest);
        let parameters = parameters.map(|&parameter| self.variable(parameter)).collect();
        let id = self.procedure(parameters, TermId(0), span);
        self.subject[id].title = name.unwrap_or(self.scope.title);
        let rest = lambda.rest.map(|rest| self.usage(Origin::Local(rest)));
        Signature { id, name, fixed: lambda.parameters.len(), rest }
    }

    fn define(&mut self, signature: Signature, lambda: &'a Lambda) {
        let outer = std::mem::replace(&mut self.scope.title, self.subject[signature.id].title);
        let variables = self.subject[signature.id].parameters.clone();
        let mut steps = Steps::new();
        for (&id, variable) in lambda.parameters.iter().chain(&lambda.rest).zip(variables) {
            if self.program()[id].assigned {
                let value = self.subject.reference(variable);
                steps.push(self.bind(id, value, true));
            } else {
                self.locals.insert((self.scope.unit, id), Binding::Value(variable));
            }
        }
        let body = self.expression(&lambda.body);
        self.subject[signature.id].body = self.subject.block(steps, body);
        self.scope.title = outer;
    }

    fn bind(&mut self, id: LocalId, value: TermId, in_cell: bool) -> (Option<VariableId>, TermId) {
        let variable = self.variable(id);
        let binding = if in_cell { Binding::Cell(variable) } else { Binding::Value(variable) };
        self.locals.insert((self.scope.unit, id), binding);
        let (cell, span) = (Form::Construct(Shape::Cell, VARIABLE), self.subject[variable].span);
        (Some(variable), if in_cell { self.subject.term(cell, vec![value], span) } else { value })
    }

    fn expressions(&mut self, expressions: &'a [Expr]) -> Vec<TermId> {
        expressions.iter().map(|each| self.expression(each)).collect()
    }

    fn expression(&mut self, expression: &'a Expr) -> TermId {
        deep(|| self.expression_here(expression))
    }

    fn expression_here(&mut self, expression: &'a Expr) -> TermId {
        let span = expression.span.filter(|_| self.scope.unit == Unit::User);
        let usage = self.usage(Origin::Expression(expression));
        match &expression.kind {
            ExprKind::Constant(datum) => {
                let constant = self.subject.term(Form::Constant(datum.clone()), Vec::new(), span);
                match usage.mutated && self.scope.unit == Unit::User {
                    true => self.subject.term(Form::Generalize(MUTATED), vec![constant], span),
                    false => constant,
                }
            }
            ExprKind::Local(id) => match self.locals[&(self.scope.unit, *id)] {
                Binding::Value(variable) => {
                    self.subject.term(Form::Variable(variable), vec![], span)
                }
                Binding::Cell(cell) => self.read_cell(cell, span),
                Binding::Procedure(signature) => {
                    self.closure(Callee::Procedure(signature), Identity::Unobserved, None, span)
                }
            },
            ExprKind::Global(id) => self.global(*id, span),
            ExprKind::Builtin(builtin) => {
                let callee = Callee::Builtin(*builtin, self.usage(Origin::ResultOf(*builtin)));
                let identity = self.unique_if_compared(Origin::Builtin(*builtin));
                self.closure(callee, identity, Some(Operator::BuiltinValue(*builtin)), span)
            }
            ExprKind::SetLocal(id, value) => {
                let value = self.expression(value);
                self.assign_local(*id, value, span)
            }
            ExprKind::SetGlobal(id, value) => {
                let value = self.expression(value);
                self.assign_global(*id, Operator::Write(*id), value, span)
            }
            ExprKind::If(parts) => {
                let parts = self.expressions(&parts[..]);
                self.subject.term(Form::If(None), parts, span)
            }
            ExprKind::Block(steps, body) => {
                let lower_step = |step: &'a scheme::tree::Step| {
                    let value = self.expression(&step.value);
                    let bind = |id| self.bind(id, value, self.program()[id].assigned);
                    step.variable.map_or((None, value), bind)
                };
                let steps = steps.iter().map(lower_step).collect();
                let body = self.expression(body);
                self.subject.block(steps, body)
            }
            ExprKind::Letrec(procedures, body) => self.letrec(procedures, body),
            ExprKind::Lambda(lambda) => {
                let signature = self.declare(lambda, None, span);
                self.define(signature, lambda);
                let identity = if usage.compared { Identity::Fresh } else { Identity::Unobserved };
                self.closure(Callee::Procedure(signature), identity, None, span)
            }
            ExprKind::Call(callee, operands) => {
                let operands = self.expressions(operands);
                self.call_expression(callee, operands, span)
            }
            ExprKind::Apply(builtin, operands) => {
                let operands = self.expressions(operands);
                self.builtin(*builtin, usage, operands, span)
            }
            ExprKind::Record(operation, operands) => {
                let operands = self.expressions(operands);
                self.record(*operation, usage, operands, span)
            }
            ExprKind::Machine(..) => unreachable!("only the run-time system has machine operators"),
        }
    }

    /// A procedure whose identity matters is made once and kept in a cell.
    fn letrec(&mut self, procedures: &'a [(LocalId, Lambda)], body: &'a Expr) -> TermId {
        let (mut steps, mut declared) = (Steps::new(), Vec::new());
        for (id, lambda) in procedures {
            let local = &self.program()[*id];
            let span = local.span.filter(|_| self.scope.unit == Unit::User);
            let signature = self.declare(lambda, Some(local.name), span);
            let in_cell = self.scope.unit == Unit::User && self.usage(Origin::Local(*id)).compared;
            if in_cell {
                let empty = self.subject.constant(Datum::Unspecified);
                steps.push(self.bind(*id, empty, true));
            } else {
                self.locals.insert((self.scope.unit, *id), Binding::Procedure(signature));
            }
            declared.push((signature, in_cell, span));
        }
        for ((id, lambda), (signature, in_cell, span)) in procedures.iter().zip(declared) {
            self.define(signature, lambda);
            if in_cell {
                let closure =
                    self.closure(Callee::Procedure(signature), Identity::Fresh, None, span);
                steps.push((None, self.assign_local(*id, closure, None)));
            }
        }
        let body = self.expression(body);
        self.subject.block(steps, body)
    }
}
