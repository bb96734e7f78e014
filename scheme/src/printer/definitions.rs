//! Top-level definitions as data: procedures, values, operators and record types.

use super::{Dialect, Printer, form, headed};
use crate::tree::{Definition, GlobalId, OperatorKind, RecordId, RecordOp};
use crate::{Datum, Symbol};

impl Printer<'_> {
    pub(super) fn definition(&mut self, id: GlobalId) -> Option<Datum> {
        let definition = &self.program[id].definition;
        if let Some(body) = definition.body() {
            self.names.begin_definition(self.program, body);
        }
        let name = self.names.global(self.program, id).map(Datum::Symbol);
        Some(match (definition, self.dialect) {
            (Definition::Operator(kind, lambda), Dialect::Core) => {
                let key = match kind {
                    OperatorKind::Transparent => "defprim",
                    OperatorKind::Dynamic => "defprim-dynamic",
                    OperatorKind::Opaque => "defprim-opaque",
                    OperatorKind::Abort => "defprim-abort",
                };
                self.procedure(key, name, lambda)
            }
            (Definition::Procedure(lambda) | Definition::Operator(_, lambda), _) => {
                self.procedure("define", name, lambda)
            }
            (Definition::Value(value), _) => match (name, self.expression(value)) {
                (Some(name), value) => form("define", [name, value]),
                (None, value) => value,
            },
            (Definition::Undefined, Dialect::Portable) => {
                form("define", [name?, Datum::Bool(false)])
            }
            (Definition::Undefined, _) if !self.usage.is_declared[id.0 as usize] => {
                self.declaration(name?)
            }
            (Definition::Undefined | Definition::Record(_), _) => return None,
        })
    }

    /// Only an operator can declare a global without giving it a value.
    fn declaration(&mut self, name: Datum) -> Datum {
        let operator = self.names.fresh_global(Symbol::new(&format!("declare-{name}")));
        let value = Datum::symbol(&format!("new-{name}"));
        let heading = Datum::list([Datum::Symbol(operator), value.clone()]);
        form("defprim-opaque", [heading, form("set!", [name, value])])
    }

    pub(super) fn record_definitions(&self) -> Vec<Datum> {
        self.program.record_ids().filter_map(|id| self.record_definition(id)).collect()
    }

    /// Nothing for a type that the program does not use.
    fn record_definition(&self, id: RecordId) -> Option<Datum> {
        let record = &self.program[id];
        let name_of = |operation| self.names.operation(operation).map(Datum::Symbol);
        let (constructor, predicate) = (name_of(RecordOp::Make(id))?, name_of(RecordOp::Is(id))?);
        let indices = 0..record.fields.len() as u32;
        let selectors: Vec<_> =
            indices.clone().filter_map(|it| name_of(RecordOp::Get(id, it))).collect();
        let modifiers: Vec<_> = indices.map(|it| name_of(RecordOp::Set(id, it))).collect();
        let name = Datum::Symbol(record.name);
        if constructor == name
            && predicate == Datum::symbol(&format!("{}?", record.name))
            && modifiers.iter().all(Option::is_none)
        {
            return Some(form("define-data", [name, headed(constructor, selectors)]));
        }
        let mut labels: Vec<_> = record.fields.iter().map(|it| Datum::Symbol(it.name)).collect();
        if (1..labels.len()).any(|index| labels[..index].contains(&labels[index])) {
            labels.clone_from(&selectors);
        }
        let heading = [name, headed(constructor, labels.clone()), predicate];
        let fields = (labels.into_iter().zip(selectors).zip(modifiers)).map(
            |((label, selector), modifier)| {
                Datum::list([label, selector].into_iter().chain(modifier))
            },
        );
        Some(form("define-record-type", heading.into_iter().chain(fields)))
    }
}
