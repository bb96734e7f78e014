//! The form that each built-in procedure and record operation takes.

use scheme::Builtin::{self, *};
use scheme::tree::RecordOp;
use scheme::{Datum, Effect, Span, library};

use super::calls::{Callee, Signature};
use super::{Lowering, MUTATED, Unit};
use crate::heap::Usage;
use crate::operator::Operator;
use crate::subject::{Convention, Form, Shape, Stage, Steps, TermId, VariableId};

impl Lowering<'_> {
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        usage: Usage,
        mut operands: Vec<TermId>,
        span: Option<Span>,
    ) -> TermId {
        let operator = Operator::Builtin(builtin);
        let form = match builtin {
            _ if let Some(path) = builtin.pair_path() => Form::Select(Shape::Pair, path, operator),
            Cons => Form::Construct(Shape::Pair, usage),
            MakeCell => Form::Construct(Shape::Cell, usage),
            CellRef => Form::Select(Shape::Cell, vec![0], operator),
            SetCar => Form::Update(Shape::Pair, 0),
            SetCdr => Form::Update(Shape::Pair, 1),
            CellSet => Form::Update(Shape::Cell, 0),
            IsPair => Form::Test(Shape::Pair),
            IsCell => Form::Test(Shape::Cell),
            IsProcedure => Form::Test(Shape::Procedure),
            Generalize => Form::Generalize("`generalize` makes this dynamic"),
            SimMemoize => {
                operands.insert(0, self.subject.constant(Datum::Symbol(self.scope.title)));
                Form::Point
            }
            List => {
                let end = self.null();
                return self.list(operands, end, usage, span);
            }
            Apply => {
                let (callee, end) = (operands.remove(0), operands.remove(operands.len() - 1));
                let list = self.list(operands, end, Usage::default(), None);
                return self.apply(Convention::Spread, callee, vec![list], span);
            }
            _ if calls_back(builtin)
                || (matches!(builtin, Member | Assoc) && operands.len() > 2) =>
            {
                let definition = self.definition(builtin, usage);
                return self.call(Callee::Procedure(definition), operands, span);
            }
            _ if walks_lists(builtin) => {
                let mut steps = Steps::new();
                let mut parts = self.subject.name_operands(&operands, &mut steps);
                let definition = self.definition(builtin, usage);
                parts.push(self.call(Callee::Procedure(definition), parts.clone(), span));
                let either =
                    self.subject.term(Form::Either(builtin, stage(builtin, usage)), parts, span);
                return self.subject.block(steps, either);
            }
            Vector | MakeVector | ListToVector => {
                Form::Vector(builtin, usage, stage(builtin, usage))
            }
            IsVector | VectorLength | VectorRef | VectorSet => {
                Form::Vector(builtin, usage, stage(builtin, Usage::default()))
            }
            // The library's own checks allocate nothing that its caller could mutate.
            _ if self.scope.unit != Unit::User && builtin != ListToString => {
                Form::Operate(operator, stage(builtin, Usage::default()))
            }
            _ => Form::Operate(operator, stage(builtin, usage)),
        };
        self.subject.term(form, operands, span)
    }

    /// For a built-in that takes a varying number of operands.
    pub(super) fn spread_builtin(
        &mut self,
        builtin: Builtin,
        usage: Usage,
        list: VariableId,
    ) -> TermId {
        let whole = vec![self.subject.reference(list)];
        if builtin == List {
            self.builtin(ListCopy, usage, whole, None)
        } else if calls_back(builtin) || walks_lists(builtin) {
            let definition = self.definition(builtin, usage);
            self.spread(Callee::Procedure(definition), list)
        } else {
            // A copy of a static list can be lifted even if the list itself is mutated.
            let copy = self.builtin(ListCopy, Usage::default(), whole.clone(), None);
            let list = self.subject.term(Form::ByTime, vec![whole[0], copy, whole[0]], None);
            let form = Form::Operate(Operator::SpreadBuiltin(builtin), stage(builtin, usage));
            self.subject.term(form, vec![list], None)
        }
    }

    fn definition(&mut self, builtin: Builtin, usage: Usage) -> Signature {
        self.signature(Unit::Library(usage), library().procedure(builtin))
    }

    pub(super) fn record(
        &mut self,
        operation: RecordOp,
        usage: Usage,
        operands: Vec<TermId>,
        span: Option<Span>,
    ) -> TermId {
        let form = match operation {
            RecordOp::Make(id) => Form::Construct(Shape::Record(id), usage),
            RecordOp::Is(id) => Form::Test(Shape::Record(id)),
            RecordOp::Get(id, field) => {
                Form::Select(Shape::Record(id), vec![field], Operator::Record(operation))
            }
            RecordOp::Set(id, field) => Form::Update(Shape::Record(id), field),
        };
        self.subject.term(form, operands, span)
    }
}

fn stage(builtin: Builtin, usage: Usage) -> Stage {
    match builtin.effect() {
        Effect::Aborts => Stage::Abort,
        Effect::Io => Stage::Residual("this is input or output"),
        Effect::Mutates => Stage::Residual("this mutates data at run time"),
        Effect::Calls => Stage::Residual("this calls a procedure at run time"),
        _ if usage.mutated => Stage::Residual(MUTATED),
        Effect::Total | Effect::Checked => Stage::Transparent,
    }
}

/// These are always unfolded, like the user's own procedures.
fn calls_back(builtin: Builtin) -> bool {
    builtin.effect() == Effect::Calls && !builtin.is_primitive()
}

/// These are unfolded when a list is static and its items are not.
fn walks_lists(builtin: Builtin) -> bool {
    matches!(
        builtin,
        IsList
            | Length
            | MakeList
            | Append
            | Reverse
            | ListTail
            | ListRef
            | ListSet
            | ListCopy
            | LastPair
            | Memq
            | Memv
            | Member
            | Assq
            | Assv
            | Assoc
            | IsCellEq
    )
}
