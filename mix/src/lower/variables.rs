//! Global variables, and the cells that stand for assigned variables.

use scheme::tree::{Definition, ExprKind, GlobalId, LocalId};
use scheme::{Datum, Span};

use super::calls::Callee;
use super::{Binding, Lowering, Request, Unit, VARIABLE};
use crate::globals::Home;
use crate::heap::Origin;
use crate::operator::Operator;
use crate::subject::{Form, Identity, Shape, Stage, Steps, TermId, Variable, VariableId};

const GLOBAL: Stage = Stage::Residual("this global variable stays in the residual program");

impl Lowering<'_> {
    pub(super) fn initialize_globals(&mut self) -> Steps {
        let Request { program, globals, .. } = *self.request;
        let mut steps = Steps::new();
        for &id in &globals.live {
            if self.home(id) == Home::Local {
                let (name, span) = (program[id].name, program[id].span);
                let cell =
                    self.subject.add_variable(Variable { name, span, is_continuation: false });
                let empty = self.subject.constant(Datum::Unspecified);
                let term =
                    self.subject.term(Form::Construct(Shape::Cell, VARIABLE), vec![empty], span);
                self.subject.global_cells.insert(term, id);
                self.cells.insert(id, cell);
                steps.push((Some(cell), term));
            }
        }
        for &id in &globals.live {
            if let Definition::Value(value) = &program[id].definition
                && let Home::Local | Home::Initialized = self.home(id)
            {
                self.scope.owner = Some(id);
                let value = self.expression(value);
                steps.push((None, self.assign_global(id, Operator::Initialize(id), value, None)));
            }
        }
        self.scope.owner = None;
        steps
    }

    fn home(&self, id: GlobalId) -> Home {
        self.request.globals.home(id, self.request.dynamic_globals.contains_key(&id))
    }

    pub(super) fn global(&mut self, id: GlobalId, span: Option<Span>) -> TermId {
        let read = Operator::Read(id);
        if let Some(callee) = self.global_callee(id) {
            let identity = self.unique_if_compared(Origin::Global(id));
            let stays = identity == Identity::Unique || !matches!(callee, Callee::Procedure(_));
            return self.closure(callee, identity, stays.then_some(read), span);
        }
        let form =
            match (self.home(id), self.program()[id].definition.body().map(|body| &body.kind)) {
                (Home::Local, _) => return self.read_cell(self.cells[&id], span),
                (Home::Constant, Some(ExprKind::Constant(datum))) => Form::Constant(datum.clone()),
                (Home::Constant, _) => Form::Operate(read, Stage::Transparent),
                (Home::Kept | Home::Initialized, _) => Form::Operate(read, GLOBAL),
            };
        self.subject.term(form, Vec::new(), span)
    }

    pub(super) fn unique_if_compared(&self, origin: Origin) -> Identity {
        let is_compared = self.scope.unit == Unit::User && self.usage(origin).compared;
        if is_compared { Identity::Unique } else { Identity::Unobserved }
    }

    pub(super) fn read_cell(&mut self, cell: VariableId, span: Option<Span>) -> TermId {
        let cell = self.subject.reference(cell);
        self.subject.term(
            Form::Select(Shape::Cell, vec![0], Shape::Cell.selector(0)),
            vec![cell],
            span,
        )
    }

    fn write_cell(&mut self, cell: VariableId, value: TermId, span: Option<Span>) -> TermId {
        let cell = self.subject.reference(cell);
        self.subject.term(Form::Update(Shape::Cell, 0), vec![cell, value], span)
    }

    pub(super) fn assign_local(
        &mut self,
        id: LocalId,
        value: TermId,
        span: Option<Span>,
    ) -> TermId {
        let Binding::Cell(cell) = self.locals[&(self.scope.unit, id)] else {
            unreachable!("an assigned variable is bound to a cell")
        };
        self.write_cell(cell, value, span)
    }

    pub(super) fn assign_global(
        &mut self,
        id: GlobalId,
        write: Operator,
        value: TermId,
        span: Option<Span>,
    ) -> TermId {
        match self.cells.get(&id) {
            Some(&cell) => self.write_cell(cell, value, span),
            None => self.subject.term(Form::Operate(write, GLOBAL), vec![value], span),
        }
    }
}
