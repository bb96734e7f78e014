//! Replacing what Chez Scheme or Guile lacks, or means otherwise, by what all three share.
//!
//! The replacement for a built-in `f` is `core:f` in `portable.scm`, and a program gets copies of
//! only those that it uses. Records and cells become tagged vectors.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Usage;
use super::constants::{apply, quoted};
use crate::tree::{Definition, Expr, ExprKind, Global, GlobalId, Lambda, Local, Program, RecordOp};
use crate::{Builtin, Datum, Importer, Source, Symbol, expand};

pub(super) const PREFIX: &str = "core:";

/// The slots of a tagged vector before its fields: the tag and the type.
const HEADER: u32 = 2;

static REPLACEMENTS: LazyLock<Program> = LazyLock::new(|| {
    let source = Source::new("portable.scm", include_str!("portable.scm"));
    expand(&[source]).expect("the replacements are a correct program")
});

pub(super) fn replace_missing_procedures(program: &mut Program) {
    let usage = Usage::of(program);
    let has_records = !usage.records.is_empty() || usage.builtins.contains(&Builtin::MakeCell);
    let own: Vec<GlobalId> = program.global_ids().collect();
    let mut pass = Pass {
        program,
        importer: Importer::new(&REPLACEMENTS),
        has_records,
        operations: FxHashMap::default(),
    };
    for &id in &own {
        if let Definition::Record(operation) = pass.program[id].definition {
            pass.program[id].definition = Definition::Procedure(pass.record_procedure(operation));
            pass.operations.insert(operation, id);
        }
    }
    for id in own {
        let mut definition =
            std::mem::replace(&mut pass.program[id].definition, Definition::Undefined);
        if let Some(body) = definition.body_mut() {
            pass.replace(body);
        }
        pass.program[id].definition = definition;
    }
}

struct Pass<'a> {
    program: &'a mut Program,
    importer: Importer<'static>,
    has_records: bool,
    operations: FxHashMap<RecordOp, GlobalId>,
}

impl Pass<'_> {
    fn replace(&mut self, expression: &mut Expr) {
        expression.for_each_child_mut(|child| self.replace(child));
        let (callee, operands) = match &mut expression.kind {
            ExprKind::Apply(Builtin::Generalize | Builtin::SimMemoize, operands) => {
                return *expression = operands.remove(0);
            }
            ExprKind::Builtin(builtin) => (self.replacement(*builtin, None), None),
            ExprKind::Apply(builtin, operands) => {
                (self.replacement(*builtin, Some(operands.len())), Some(operands))
            }
            ExprKind::Record(operation, operands) => {
                (Some(self.operation(*operation)), Some(operands))
            }
            _ => return,
        };
        match (callee, operands) {
            (Some(callee), Some(operands)) => *expression = call(callee, std::mem::take(operands)),
            (Some(callee), None) => expression.kind = ExprKind::Global(callee),
            (None, _) => {}
        }
    }

    fn replacement(&mut self, builtin: Builtin, operands: Option<usize>) -> Option<GlobalId> {
        use Builtin::*;
        let is_shared = match builtin {
            IsEqual | IsVector => !self.has_records,
            Member | Assoc => !self.has_records && operands == Some(2),
            MakeVector | MakeString | VectorFill | StringFill => operands == Some(2),
            NumberToString | StringCopy | StringToList | VectorToList => operands == Some(1),
            Substring => operands == Some(3),
            _ => false,
        };
        if is_shared { None } else { self.import(builtin.name()) }
    }

    fn import(&mut self, name: &str) -> Option<GlobalId> {
        static BY_NAME: LazyLock<FxHashMap<&str, GlobalId>> = LazyLock::new(|| {
            let entry =
                |id: GlobalId| Some((REPLACEMENTS[id].name.as_str().strip_prefix(PREFIX)?, id));
            REPLACEMENTS.global_ids().filter_map(entry).collect()
        });
        Some(self.importer.global(self.program, *BY_NAME.get(name)?))
    }

    fn operation(&mut self, operation: RecordOp) -> GlobalId {
        if let Some(&known) = self.operations.get(&operation) {
            return known;
        }
        let name = operation.name(self.program);
        let definition = Definition::Procedure(self.record_procedure(operation));
        let id = self.program.add_global(Global { name, span: None, definition, assigned: false });
        self.operations.insert(operation, id);
        id
    }

    fn record_procedure(&mut self, operation: RecordOp) -> Lambda {
        let (id, record) = (operation.record(), &self.program[operation.record()]);
        let names = match operation {
            RecordOp::Make(_) => record.fields.iter().map(|field| field.name).collect(),
            RecordOp::Is(_) | RecordOp::Get(..) => vec![Symbol::new("record")],
            RecordOp::Set(..) => vec![Symbol::new("record"), Symbol::new("value")],
        };
        let add = |name| self.program.add_local(Local { name, span: None, assigned: false });
        let parameters: Vec<_> = names.into_iter().map(add).collect();
        let mut operands = vec![quoted(&Datum::Int(id.0.into()))];
        if let RecordOp::Get(_, index) | RecordOp::Set(_, index) = operation {
            operands.push(quoted(&Datum::Int((HEADER + index).into())));
        }
        operands.extend(parameters.iter().map(|&parameter| Expr::from(ExprKind::Local(parameter))));
        let helper = self.import(match operation {
            RecordOp::Make(_) => "record",
            RecordOp::Is(_) => "record-of?",
            RecordOp::Get(..) => "record-ref",
            RecordOp::Set(..) => "record-set!",
        });
        let body = call(helper.expect("portable.scm defines the record procedures"), operands);
        Lambda { parameters, rest: None, body: Box::new(body) }
    }
}

fn call(callee: GlobalId, operands: Vec<Expr>) -> Expr {
    ExprKind::Call(Box::new(ExprKind::Global(callee).into()), operands).into()
}

/// Whether all three readers take this name, without bars, as a symbol.
pub(super) fn is_portable_symbol(name: &str) -> bool {
    let is_constituent = |c: char| c.is_alphanumeric() || "!$%&*/:<=>?^_~+-.@".contains(c);
    let may_be_number = match name.as_bytes() {
        [] | [b'0'..=b'9' | b'@' | b'.', ..] => name != "...",
        [b'+' | b'-', next, ..] => b"0123456789.iInN".contains(next),
        _ => false,
    };
    !may_be_number && name.chars().all(is_constituent)
}

/// An expression for an atom that the three readers have no common spelling for.
pub(super) fn spell_portably(datum: &Datum) -> Option<Expr> {
    let is_plain = |c: char| " \t\n".contains(c) || !(c.is_control() || crate::is_blank(c));
    let spelt = |datum: Datum| spell_portably(&datum).unwrap_or_else(|| quoted(&datum));
    match datum {
        Datum::Char(character) if !is_plain(*character) => Some(apply(
            Builtin::IntegerToChar,
            vec![quoted(&Datum::Int(u32::from(*character).into()))],
        )),
        Datum::Str(text) if !text.chars().all(is_plain) => {
            Some(apply(Builtin::String, text.chars().map(Datum::Char).map(spelt).collect()))
        }
        Datum::Symbol(name) if !is_portable_symbol(name.as_str()) => {
            Some(apply(Builtin::StringToSymbol, vec![spelt(Datum::string(name.as_str()))]))
        }
        _ => None,
    }
}
