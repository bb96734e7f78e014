//! From the core tree to instructions: variables become slots, and expressions a sequence.

mod frame;

use super::code::{Code, Instruction, Place, Procedure, Root, Slot};
use crate::tree::{Definition, Expr, ExprKind, GlobalId, Lambda, LocalId, Program, RecordOp};
use crate::{Builtin, Datum, Span, Symbol, deep, library};
use frame::Frame;

/// The code of the library and of `program`, which starts by initializing their values.
pub(super) fn flatten(program: &Program, goal: GlobalId) -> Code<'_> {
    let standard = &library().program;
    let mut code = Code::default();
    let globals = standard.globals.iter().chain(&program.globals);
    code.roots = globals.map(|global| Root::Variable(global.name)).collect();
    code.records = standard.records.iter().chain(&program.records).collect();

    let frames = vec![Frame::new(2)];
    let mut flattener =
        Flattener { code, frames, program: standard, first_root: 0, first_record: 0 };
    flattener.define_globals();
    flattener.program = program;
    flattener.first_root = standard.globals.len() as u32;
    flattener.first_record = standard.records.len() as u32;
    flattener.define_globals();

    flattener.emit(Instruction::Root { to: 0, root: flattener.first_root + goal.0 }, None);
    flattener.emit(Instruction::Call { first: 0, count: 1, spread: true, is_tail: true }, None);
    flattener.code.start = flattener.close_frame().0;
    flattener.code
}

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Into(Slot),
    Return,
}

struct Flattener<'a> {
    code: Code<'a>,
    frames: Vec<Frame>,
    program: &'a Program,
    first_root: u32,
    first_record: u32,
}

impl Flattener<'_> {
    fn define_globals(&mut self) {
        for (root, global) in (self.first_root..).zip(&self.program.globals) {
            let procedure = match &global.definition {
                Definition::Procedure(lambda) | Definition::Operator(_, lambda) => {
                    self.procedure(Some(global.name), lambda)
                }
                Definition::Record(operation) => self.record_procedure(global.name, *operation),
                Definition::Value(value) => {
                    let from = self.temporary(value);
                    self.emit(Instruction::SetRoot { root, from }, None);
                    self.frame().free = from;
                    continue;
                }
                Definition::Undefined => continue,
            };
            self.code.roots[root as usize] = Root::Procedure(procedure);
        }
    }

    fn procedure(&mut self, name: Option<Symbol>, lambda: &Lambda) -> u32 {
        self.frames.push(Frame::new(1));
        for &parameter in lambda.parameters.iter().chain(&lambda.rest) {
            let slot = self.reserve();
            self.bind(parameter, slot);
        }
        self.expression(&lambda.body, Use::Return);
        self.finish_procedure(name, lambda.parameters.len(), lambda.rest.is_some())
    }

    fn record_procedure(&mut self, name: Symbol, operation: RecordOp) -> u32 {
        let required = match operation {
            RecordOp::Make(record) => self.program[record].fields.len(),
            RecordOp::Is(_) | RecordOp::Get(..) => 1,
            RecordOp::Set(..) => 2,
        };
        self.frames.push(Frame::new(required as Slot + 1));
        let to = self.reserve();
        self.record_operation(operation, to, 1, None);
        self.emit(Instruction::Return { from: to }, None);
        self.finish_procedure(Some(name), required, false)
    }

    fn finish_procedure(&mut self, name: Option<Symbol>, required: usize, has_rest: bool) -> u32 {
        let (entry, captures) = self.close_frame();
        self.code.procedures.push(Procedure { name, entry, required, has_rest, captures });
        self.code.procedures.len() as u32 - 1
    }

    fn expression(&mut self, expr: &Expr, usage: Use) {
        let free = self.frame().free;
        deep(|| self.control(expr, usage));
        self.frame().free = free;
    }

    /// The forms that have a part in tail position.
    fn control(&mut self, expr: &Expr, usage: Use) {
        match (&expr.kind, usage) {
            (ExprKind::If(parts), _) => self.conditional(parts, usage),
            (ExprKind::Block(steps, body), _) => {
                for step in steps {
                    let slot = self.temporary(&step.value);
                    match step.variable {
                        Some(variable) => self.bind(variable, slot),
                        None => self.frame().free = slot,
                    }
                }
                self.expression(body, usage);
            }
            (ExprKind::Letrec(procedures, body), _) => {
                self.letrec(procedures);
                self.expression(body, usage);
            }
            (ExprKind::Call(callee, operands), _) => {
                let first = self.call_frame(usage);
                self.expression(callee, Use::Into(first));
                self.call(first, operands, false, usage, expr.span);
            }
            (ExprKind::Apply(Builtin::Apply, operands), _) => {
                let first = self.call_frame(usage);
                self.expression(&operands[0], Use::Into(first));
                self.call(first, &operands[1..], true, usage, expr.span);
            }
            (ExprKind::Apply(builtin, operands), _) if !builtin.is_primitive() => {
                let to = self.call_frame(usage);
                self.emit(Instruction::Root { to, root: library().procedure(*builtin).0 }, None);
                self.call(to, operands, false, usage, expr.span);
            }
            (_, Use::Into(to)) => self.compute(expr, to),
            (_, Use::Return) => {
                let from = self.slot_of(expr).unwrap_or_else(|| {
                    let to = self.reserve();
                    self.compute(expr, to);
                    to
                });
                self.emit(Instruction::Return { from }, None);
            }
        }
    }

    fn compute(&mut self, expr: &Expr, to: Slot) {
        let instruction = match &expr.kind {
            ExprKind::Constant(datum) => self.constant(datum.clone(), to),
            ExprKind::Local(variable) if self.program[*variable].assigned => {
                let operand = self.fetch(*variable);
                Instruction::Unary { builtin: Builtin::CellRef, to, operand }
            }
            ExprKind::Local(variable) => match self.place(*variable, self.frames.len() - 1) {
                Place::Slot(from) => Instruction::Move { to, from },
                Place::Captured(index) => Instruction::Captured { to, index },
            },
            ExprKind::Global(id) => Instruction::Variable { to, root: self.first_root + id.0 },
            ExprKind::Builtin(builtin) => {
                Instruction::Root { to, root: library().procedure(*builtin).0 }
            }
            ExprKind::SetLocal(variable, value) => {
                let (right, left) = (self.operand(value), self.fetch(*variable));
                Instruction::Binary { builtin: Builtin::CellSet, to, left, right }
            }
            ExprKind::SetGlobal(id, value) => {
                let from = self.operand(value);
                self.emit(Instruction::SetRoot { root: self.first_root + id.0, from }, None);
                self.constant(Datum::Unspecified, to)
            }
            ExprKind::Lambda(lambda) => {
                Instruction::Closure { to, procedure: self.procedure(None, lambda) }
            }
            ExprKind::Apply(Builtin::Catch, operands) => self.catch(operands, to, expr.span),
            &ExprKind::Apply(builtin, ref operands) => match operands.as_slice() {
                [only] => Instruction::Unary { builtin, to, operand: self.operand(only) },
                [left, right] => {
                    let (left, right) = (self.operand(left), self.operand(right));
                    Instruction::Binary { builtin, to, left, right }
                }
                _ => {
                    let (first, count) = (self.row(operands), operands.len() as u32);
                    Instruction::Primitive { builtin, to, first, count }
                }
            },
            ExprKind::Record(operation, operands) => {
                let first = match operands.as_slice() {
                    [only] => self.operand(only),
                    _ => self.row(operands),
                };
                return self.record_operation(*operation, to, first, expr.span);
            }
            ExprKind::Machine(..) => unreachable!("only the back end runs the run-time system"),
            ExprKind::If(_) | ExprKind::Block(..) | ExprKind::Letrec(..) | ExprKind::Call(..) => {
                unreachable!("`control` handles these")
            }
        };
        self.emit(instruction, expr.span);
    }

    fn conditional(&mut self, [test, consequent, alternative]: &[Expr; 3], usage: Use) {
        let free = self.frame().free;
        let test = self.operand(test);
        self.frame().free = free;
        let branch = self.emit(Instruction::JumpUnless { test, target: 0 }, None);
        self.expression(consequent, usage);
        let exit = (usage != Use::Return).then(|| self.emit(Instruction::Jump { target: 0 }, None));
        self.land(branch);
        self.expression(alternative, usage);
        if let Some(exit) = exit {
            self.land(exit);
        }
    }

    fn letrec(&mut self, procedures: &[(LocalId, Lambda)]) {
        let first = self.frame().free;
        for &(variable, _) in procedures {
            let slot = self.reserve();
            self.bind(variable, slot);
        }
        for (to, (variable, lambda)) in (first..).zip(procedures) {
            let procedure = self.procedure(Some(self.program[*variable].name), lambda);
            self.emit(Instruction::Closure { to, procedure }, None);
        }
        for closure in first..self.frame().free {
            self.emit(Instruction::Recapture { closure }, None);
        }
    }

    /// The slot for a call's operator: where its result is wanted, if nothing lies above that.
    fn call_frame(&mut self, usage: Use) -> Slot {
        match usage {
            Use::Into(to) if to + 1 == self.frame().free => to,
            _ => self.reserve(),
        }
    }

    fn call(&mut self, first: Slot, operands: &[Expr], spread: bool, usage: Use, at: Option<Span>) {
        self.row(operands);
        let (count, is_tail) = (operands.len() as u32, usage == Use::Return);
        self.emit(Instruction::Call { first, count, spread, is_tail }, at);
        match usage {
            Use::Into(to) if to != first => self.emit(Instruction::Move { to, from: first }, None),
            _ => return,
        };
    }

    /// Writes all of a `%catch` but its last instruction.
    fn catch(&mut self, operands: &[Expr], to: Slot, span: Option<Span>) -> Instruction {
        let thunk = self.row(operands);
        let (handler, message) = (thunk + 1, self.reserve());
        let call = |first, count| Instruction::Call { first, count, spread: false, is_tail: false };
        let catch = self.emit(Instruction::Catch { message, target: 0 }, None);
        self.emit(Instruction::Move { to: message, from: thunk }, None);
        self.emit(call(message, 0), span);
        self.emit(Instruction::EndCatch, None);
        self.emit(Instruction::Move { to: handler, from: message }, None);
        let exit = self.emit(Instruction::Jump { target: 0 }, None);
        self.land(catch);
        self.emit(call(handler, 1), span);
        self.land(exit);
        Instruction::Move { to, from: handler }
    }

    fn record_operation(&mut self, operation: RecordOp, to: Slot, first: Slot, at: Option<Span>) {
        let (RecordOp::Make(id) | RecordOp::Is(id) | RecordOp::Get(id, _) | RecordOp::Set(id, _)) =
            operation;
        let record = self.first_record + id.0;
        let instruction = match operation {
            RecordOp::Make(_) => Instruction::MakeRecord { to, record, first },
            RecordOp::Is(_) => Instruction::IsRecord { to, record, operand: first },
            RecordOp::Get(_, field) => Instruction::GetField { to, record, field, operand: first },
            RecordOp::Set(_, field) => {
                self.emit(Instruction::SetField { record, field, first }, at);
                self.constant(Datum::Unspecified, to)
            }
        };
        self.emit(instruction, at);
    }

    fn constant(&mut self, datum: Datum, to: Slot) -> Instruction {
        self.code.roots.push(Root::Constant(datum));
        Instruction::Root { to, root: self.code.roots.len() as u32 - 1 }
    }

    /// Evaluates the expressions into consecutive new slots, and gives the first.
    fn row(&mut self, operands: &[Expr]) -> Slot {
        let first = self.frame().free;
        for operand in operands {
            self.temporary(operand);
        }
        first
    }

    fn temporary(&mut self, expr: &Expr) -> Slot {
        let slot = self.reserve();
        self.expression(expr, Use::Into(slot));
        slot
    }

    fn operand(&mut self, expr: &Expr) -> Slot {
        self.slot_of(expr).unwrap_or_else(|| self.temporary(expr))
    }

    fn slot_of(&mut self, expr: &Expr) -> Option<Slot> {
        match expr.kind {
            ExprKind::Local(local) if !self.program[local].assigned => Some(self.fetch(local)),
            _ => None,
        }
    }
}
