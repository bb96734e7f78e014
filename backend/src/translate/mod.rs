//! From the simplified tree to the intermediate language, one function at a time. Closures, boxes
//! and the checks of types become explicit here. Arithmetic stays generic.

mod builder;
mod calls;
mod data;
mod entries;
mod expressions;
mod machine;
mod numbers;
mod primitives;

use rustc_hash::FxHashMap;
use scheme::tree::{Definition, Expr, ExprKind, GlobalId, RecordId, RecordOp};
use scheme::{Builtin, Datum, Effect};

use crate::ir::{Fact, Function, Global, Kinds};
use crate::layout::{self, CLOSURE_TAG};
use crate::machine::CELL_DESCRIPTOR;
use crate::object::{Address, ItemId, ItemKind};
use crate::procedures::{Name, ProcedureId, Procedures};
use crate::simplify::{Role, Unit};
use crate::statics::{Constant, Statics, immediate};

/// For each library procedure with a rest parameter, how many come before it.
pub type RestParameters = FxHashMap<Builtin, usize>;

/// What the functions of one unit share.
pub struct Translator<'a> {
    unit: &'a Unit,
    procedures: &'a Procedures<'a>,
    rest_parameters: &'a RestParameters,
    pub statics: Statics,
    /// Whether a failure may be caught by code that then looks at this unit's variables.
    pub catches: bool,
    variables: ItemId,
    globals: FxHashMap<GlobalId, Global>,
    descriptors: FxHashMap<RecordId, Address>,
    code: FxHashMap<(ProcedureId, Entry), ItemId>,
    closures: FxHashMap<ProcedureId, Address>,
}

/// The ways into a procedure.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Entry {
    /// Takes its closure if it has free variables, its parameters, and any lifted variables.
    Direct,
    /// Takes the hidden arguments and then the caller's, and checks their number.
    Closure,
}

impl<'a> Translator<'a> {
    pub fn new(
        unit: &'a Unit,
        procedures: &'a Procedures<'a>,
        rest_parameters: &'a RestParameters,
    ) -> Translator<'a> {
        let mut statics = Statics::default();
        let variables = statics.add(ItemKind::Variables, "variables");
        let (globals, descriptors, code, closures) = Default::default();
        let mut translator = Translator {
            unit,
            procedures,
            rest_parameters,
            statics,
            catches: unit.role != Role::Program,
            variables,
            globals,
            descriptors,
            code,
            closures,
        };
        translator.lay_out_globals();
        translator
    }

    /// The functions for a procedure: none for a label, and otherwise one for each way in.
    pub fn functions(&mut self, id: ProcedureId) -> Vec<Function> {
        let procedure = &self.procedures.all[id];
        let has_direct = procedure.host == id && self.has_direct_entry(id);
        let entries = [(Entry::Direct, has_direct), (Entry::Closure, procedure.escapes)];
        let entries = entries.into_iter().filter_map(|(entry, exists)| exists.then_some(entry));
        entries.map(|entry| entries::function(self, id, entry)).collect()
    }

    fn has_direct_entry(&self, id: ProcedureId) -> bool {
        let procedure = &self.procedures.all[id];
        procedure.is_called || procedure.lambda.rest.is_some() || self.holds_position(id)
    }

    /// Whether a procedure has no positions of its own, and so keeps its caller's while it runs:
    /// after a tail call, the stack would not show it. `apply` must stay a tail call.
    fn holds_position(&self, id: ProcedureId) -> bool {
        let Name::Global(global) = self.procedures.all[id].name else { return false };
        match self.unit.role {
            Role::Library => global != scheme::library().procedure(Builtin::Apply),
            _ => self.unit.record_procedures.contains(&global),
        }
    }

    pub fn code(&mut self, id: ProcedureId, entry: Entry) -> ItemId {
        *self.code.entry((id, entry)).or_insert_with(|| {
            let procedure = &self.procedures.all[id];
            let item = self.statics.add(ItemKind::Code, procedure.symbol.as_str());
            self.statics.item(item).closure_words = procedure.free.len() as u32 + 1;
            item
        })
    }

    /// The closure of a procedure that has no free variables.
    pub fn closure(&mut self, id: ProcedureId) -> Address {
        let code = Constant::Address(self.code(id, Entry::Closure).at(0));
        *self.closures.entry(id).or_insert_with(|| self.statics.object(CLOSURE_TAG, &[code]))
    }

    fn descriptor(&mut self, id: RecordId) -> Address {
        *self.descriptors.entry(id).or_insert_with(|| {
            let record = &self.unit.program[id];
            let name = self.statics.symbol(record.name.as_str());
            self.statics.object(0, &[Constant::count(record.fields.len() + 1), name])
        })
    }

    fn cell_descriptor(&mut self) -> Address {
        self.statics.import(CELL_DESCRIPTOR).at(0)
    }

    /// Gives each global variable its word, and the fact that holds of all that it is given.
    fn lay_out_globals(&mut self) {
        for procedure in &self.procedures.all {
            self.survey(&procedure.lambda.body, procedure.runs_once);
        }
        let variables = &mut self.statics.item(self.variables).bytes;
        variables.resize(variables.len().next_multiple_of(16), 0);
    }

    fn survey(&mut self, expr: &Expr, runs_once: bool) {
        match &expr.kind {
            // These are procedures in their own right.
            ExprKind::Letrec(..) => return,
            ExprKind::Global(global) => self.note_variable(*global),
            ExprKind::SetGlobal(global, value) => {
                self.note_variable(*global);
                let fact = self.evident_fact(value);
                self.globals.entry(*global).and_modify(|global| {
                    global.fact = global.fact.join(fact);
                    global.changes_in_loops |= !runs_once;
                });
            }
            ExprKind::Builtin(Builtin::Catch) | ExprKind::Apply(Builtin::Catch, _) => {
                self.catches = true
            }
            _ => {}
        }
        expr.for_each_child(|child| self.survey(child, runs_once));
    }

    fn note_variable(&mut self, id: GlobalId) {
        let unit = self.unit;
        let initial = match &unit.program[id].definition {
            Definition::Value(value) => Some(value),
            Definition::Undefined => None,
            _ => return,
        };
        if !self.globals.contains_key(&id) {
            let address = self.variables.at(self.globals.len() as i64 * 8);
            let value = match initial.map(|value| &value.kind) {
                Some(ExprKind::Constant(datum)) => self.statics.datum(datum),
                _ => Constant::Word(layout::UNDEFINED),
            };
            self.statics.item(self.variables).bytes.extend([0; 8]);
            self.statics.write(address, value);
            let is_early = unit.read_early.contains(&id);
            let kinds = if is_early { Kinds::UNDEFINED } else { Kinds::NONE };
            let fact = initial.map_or(Fact::of(kinds), |value| self.evident_fact(value));
            let changes = is_early || unit.program[id].assigned;
            self.globals.insert(id, Global { address, fact, changes, changes_in_loops: false });
        }
    }

    /// What the form of an expression shows about its value.
    fn evident_fact(&mut self, expr: &Expr) -> Fact {
        match &expr.kind {
            ExprKind::Constant(Datum::Vector(items)) => vector_of(items.len()),
            ExprKind::Constant(datum) => immediate(datum).map_or(Fact::ANY, Fact::of_word),
            ExprKind::Apply(Builtin::Vector, items) => vector_of(items.len()),
            ExprKind::Apply(Builtin::MakeVector, operands) => {
                Fact::vector(self.evident_fact(&operands[0]))
            }
            ExprKind::Apply(Builtin::ListToVector | Builtin::VectorCopy, _) => {
                Fact::of(Kinds::VECTOR)
            }
            ExprKind::Apply(Builtin::MakeString, _) => Fact::of(Kinds::STRING),
            ExprKind::Apply(Builtin::Cons, _) => Fact::of(Kinds::PAIR),
            ExprKind::Apply(Builtin::MakeCell, _) => Fact::record(self.cell_descriptor()),
            ExprKind::Record(RecordOp::Make(record), _) => Fact::record(self.descriptor(*record)),
            _ => Fact::ANY,
        }
    }
}

fn vector_of(length: usize) -> Fact {
    Fact::vector(Fact::of_word(length as i64 * 2))
}

/// Whether a built-in procedure may call one that it is given.
pub fn may_reenter(builtin: Builtin) -> bool {
    builtin.effect() == Effect::Calls || matches!(builtin, Builtin::Member | Builtin::Assoc)
}
