//! Variables, conditionals, blocks and closures.

use scheme::Builtin;
use scheme::tree::{Expr, ExprKind, GlobalId, Lambda, LocalId, Step};

use super::Entry;
use super::builder::{Binding, Builder, Next, UNSPECIFIED};
use crate::ir::{Exit, Instruction, Kinds, Operand, Place, Test};
use crate::layout::{CLOSURE_TAG, PAIR_TAG};
use crate::machine::closure_name;
use crate::procedures::{Name, ProcedureId};

impl Builder<'_, '_> {
    /// Translates `expr` and ends the current block.
    pub fn expression(&mut self, expr: &Expr, next: Next) {
        scheme::deep(|| match &expr.kind {
            ExprKind::If(parts) => {
                let (yes, no) = (self.new_block(), self.new_block());
                self.expression(&parts[0], Next::Test(yes, no));
                for (block, arm) in [(yes, &parts[1]), (no, &parts[2])] {
                    self.block = block;
                    self.expression(arm, next);
                }
            }
            ExprKind::Block(steps, body) => self.sequence(steps, body, next),
            ExprKind::Call(callee, operands) => {
                self.call_procedure(callee, operands, expr.span, next)
            }
            ExprKind::Apply(builtin, operands) => self.builtin(*builtin, operands, expr.span, next),
            ExprKind::Record(operation, operands) => {
                let operands = self.values(operands);
                self.record(*operation, &operands, expr.span, next);
            }
            ExprKind::Machine(index, operands) => self.machine(*index, operands, next),
            _ => {
                let value = self.value(expr);
                self.deliver(value, next);
            }
        });
    }

    /// Translates `expr` and goes on. Nothing that follows changes the operand.
    pub fn value(&mut self, expr: &Expr) -> Operand {
        scheme::deep(|| match &expr.kind {
            ExprKind::Constant(datum) => self.shared.statics.datum(datum).into(),
            ExprKind::Builtin(builtin) => {
                self.shared.statics.import(&closure_name(builtin.name())).at(CLOSURE_TAG).into()
            }
            ExprKind::Local(local) => self.read_local(*local),
            ExprKind::Global(global) => self.read_global(*global, expr),
            ExprKind::SetLocal(local, value) => {
                let value = self.value(value);
                let assignment = match self.binding(*local) {
                    Operand::Var(var) if !self.is_boxed(*local) => Instruction::Move(var, value),
                    holder => Instruction::Update(Place::field(holder, PAIR_TAG, 0), value),
                };
                self.emit(assignment);
                UNSPECIFIED
            }
            ExprKind::SetGlobal(global, value) => {
                let (value, var) = (self.value(value), self.global(*global));
                self.emit(Instruction::Move(var, value));
                UNSPECIFIED
            }
            ExprKind::Letrec(procedures, _) => {
                self.make_closures(procedures);
                UNSPECIFIED
            }
            ExprKind::Lambda(_) => unreachable!("every procedure has been named"),
            _ => {
                let (result, after) = (self.function.add_local(), self.new_block());
                self.expression(expr, Next::Assign(result, after));
                self.block = after;
                result.into()
            }
        })
    }

    pub fn values(&mut self, exprs: &[Expr]) -> Vec<Operand> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn sequence(&mut self, steps: &[Step], body: &Expr, next: Next) {
        if let (Some((last, steps)), Next::Test(yes, _)) = (steps.split_last(), next)
            && let Some(otherwise) = self.second_disjunct(last, body)
        {
            steps.iter().for_each(|step| self.perform(step));
            let no = self.new_block();
            self.expression(&last.value, Next::Test(yes, no));
            self.block = no;
            return self.expression(otherwise, next);
        }
        steps.iter().for_each(|step| self.perform(step));
        self.expression(body, next);
    }

    /// For what `(or a b)` expands to, `(let ((t a)) (if t t b))`, gives `b`.
    fn second_disjunct<'e>(&self, step: &Step, body: &'e Expr) -> Option<&'e Expr> {
        let (Some(local), ExprKind::If(parts)) = (step.variable, &body.kind) else { return None };
        let is_local = |part: &Expr| matches!(part.kind, ExprKind::Local(used) if used == local);
        let is_private = self.shared.procedures.mentions[local.0 as usize] == 2;
        (is_private && parts[..2].iter().all(is_local)).then_some(&parts[2])
    }

    fn perform(&mut self, step: &Step) {
        if let Some(local) = step.variable {
            let value = self.value(&step.value);
            return self.bind(local, value);
        }
        let after = self.new_block();
        self.expression(&step.value, Next::Discard(after));
        self.block = after;
    }

    pub fn bind(&mut self, local: LocalId, value: Operand) {
        let value = if self.is_boxed(local) {
            self.list(&[value])
        } else if self.shared.unit.program[local].assigned {
            self.copy(value).into()
        } else {
            value
        };
        self.bindings.insert(local, Binding::Value(value));
    }

    fn is_boxed(&self, local: LocalId) -> bool {
        self.shared.procedures.boxed[local.0 as usize]
    }

    /// A variable's value, or its box.
    pub fn binding(&mut self, local: LocalId) -> Operand {
        match self.bindings[&local] {
            Binding::Value(value) => value,
            Binding::Captured(closure, index) => {
                self.load(Place::field(closure.into(), CLOSURE_TAG, index))
            }
        }
    }

    fn read_local(&mut self, local: LocalId) -> Operand {
        if let Some(id) = self.shared.procedures.named(Name::Local(local)) {
            return self.closure(id);
        }
        let value = self.binding(local);
        if self.is_boxed(local) {
            self.load(Place::field(value, PAIR_TAG, 0))
        } else if self.shared.unit.program[local].assigned {
            self.copy(value).into()
        } else {
            value
        }
    }

    fn read_global(&mut self, global: GlobalId, expr: &Expr) -> Operand {
        if let Some(id) = self.shared.procedures.named(Name::Global(global)) {
            return self.closure(id);
        }
        let var = self.global(global);
        let value = self.copy(var.into()).into();
        let unit = self.shared.unit;
        if unit.read_early.contains(&global) {
            let blame = self.blame(unit.program[global].name.as_str(), expr.span);
            let call = self.import_call(Builtin::Undefined.name(), vec![blame.who], blame.position);
            let failure = self.failure(call);
            self.step(|next| Exit::Branch(Test::Is(Kinds::UNDEFINED, value), failure, next));
        }
        value
    }

    pub fn closure(&mut self, id: ProcedureId) -> Operand {
        let procedure = &self.shared.procedures.all[id];
        match procedure.name {
            Name::Local(local) if !procedure.free.is_empty() => self.binding(local),
            _ => self.shared.closure(id).into(),
        }
    }

    /// A closure that holds a later one of its group gets it once that exists.
    fn make_closures(&mut self, group: &[(LocalId, Lambda)]) {
        let procedures = self.shared.procedures;
        let mut postponed = Vec::new();
        for &(name, _) in group {
            let Some(id) = procedures.named(Name::Local(name)) else { continue };
            let procedure = &procedures.all[id];
            if !procedure.escapes || procedure.free.is_empty() {
                continue;
            }
            let mut words = vec![self.shared.code(id, Entry::Closure).at(0).into()];
            for &captured in &procedure.free {
                if self.bindings.contains_key(&captured) {
                    words.push(self.binding(captured));
                } else {
                    postponed.push((name, words.len(), captured));
                    words.push(Operand::Word(0));
                }
            }
            let closure = self.allocate(CLOSURE_TAG, words);
            self.bindings.insert(name, Binding::Value(closure));
        }
        for (name, index, captured) in postponed {
            let (closure, captured) = (self.binding(name), self.binding(captured));
            self.emit(Instruction::Store(Place::field(closure, CLOSURE_TAG, index), captured));
        }
    }
}
