//! What the specializer either performs or leaves in the residual program, without looking inside.
//!
//! Generated compilers refer to operators by name, so a name depends only on the source program.

use scheme::tree::{Expr, ExprKind, GlobalId, Program, RecordId, RecordOp};
use scheme::{Builtin, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Builtin(Builtin),
    Defined(GlobalId),
    Record(RecordOp),
    /// Applied to a list of operands.
    SpreadBuiltin(Builtin),
    SpreadDefined(GlobalId),
    BuiltinValue(Builtin),
    Read(GlobalId),
    Write(GlobalId),
    /// Gives a global its first value, in place of its definition.
    Initialize(GlobalId),
}

impl Operator {
    pub fn name(self, program: &Program) -> Symbol {
        let global = |id: GlobalId| {
            let name = program[id].name.as_str();
            numbered(name, id.0, program.find(name) == Some(id))
        };
        let record = |id: RecordId| {
            let name = program[id].name.as_str();
            numbered(name, id.0, find_record(program, name) == Some(id))
        };
        Symbol::new(&match self {
            Operator::Builtin(builtin) => builtin.name().to_owned(),
            Operator::Defined(id) => global(id),
            Operator::Record(RecordOp::Make(id)) => format!("make:{}", record(id)),
            Operator::Record(RecordOp::Is(id)) => format!("is:{}", record(id)),
            Operator::Record(RecordOp::Get(id, field)) => format!("get:{field}:{}", record(id)),
            Operator::Record(RecordOp::Set(id, field)) => format!("set:{field}:{}", record(id)),
            Operator::SpreadBuiltin(builtin) => format!("apply:{}", builtin.name()),
            Operator::SpreadDefined(id) => format!("apply:{}", global(id)),
            Operator::BuiltinValue(builtin) => format!("read:{}", builtin.name()),
            Operator::Read(id) => format!("read:{}", global(id)),
            Operator::Write(id) => format!("write:{}", global(id)),
            Operator::Initialize(id) => format!("initialize:{}", global(id)),
        })
    }

    /// The inverse of [`Operator::name`].
    pub fn named(name: &str, program: &Program) -> Option<Operator> {
        let number = |name: &str, count: usize| {
            name.rsplit_once('/')?.1.parse::<u32>().ok().filter(|&id| (id as usize) < count)
        };
        let global =
            |name| number(name, program.globals.len()).map(GlobalId).or_else(|| program.find(name));
        let record = |name| {
            number(name, program.records.len()).map(RecordId).or_else(|| find_record(program, name))
        };
        let (kind, name) = name.split_once(':').unwrap_or(("", name));
        Some(match (kind, Builtin::named(name)) {
            ("", Some(builtin)) => Operator::Builtin(builtin),
            ("", None) => Operator::Defined(global(name)?),
            ("apply", Some(builtin)) => Operator::SpreadBuiltin(builtin),
            ("apply", None) => Operator::SpreadDefined(global(name)?),
            ("read", Some(builtin)) => Operator::BuiltinValue(builtin),
            ("read", None) => Operator::Read(global(name)?),
            ("write", _) => Operator::Write(global(name)?),
            ("initialize", _) => Operator::Initialize(global(name)?),
            ("make", _) => Operator::Record(RecordOp::Make(record(name)?)),
            ("is", _) => Operator::Record(RecordOp::Is(record(name)?)),
            ("get" | "set", _) => {
                let (field, name) = name.split_once(':')?;
                let access = if kind == "get" { RecordOp::Get } else { RecordOp::Set };
                Operator::Record(access(record(name)?, field.parse().ok()?))
            }
            _ => return None,
        })
    }

    /// The operation on these operands, in the core tree.
    pub fn applied_to(self, mut operands: Vec<Expr>) -> Expr {
        let spread = |callee: ExprKind, mut operands: Vec<Expr>| {
            operands.insert(0, callee.into());
            ExprKind::Apply(Builtin::Apply, operands)
        };
        Expr::from(match self {
            Operator::Builtin(builtin) => ExprKind::Apply(builtin, operands),
            Operator::Defined(id) => {
                ExprKind::Call(Box::new(ExprKind::Global(id).into()), operands)
            }
            Operator::Record(operation) => ExprKind::Record(operation, operands),
            Operator::SpreadBuiltin(builtin) => spread(ExprKind::Builtin(builtin), operands),
            Operator::SpreadDefined(id) => spread(ExprKind::Global(id), operands),
            Operator::BuiltinValue(builtin) => ExprKind::Builtin(builtin),
            Operator::Read(id) => ExprKind::Global(id),
            Operator::Write(id) | Operator::Initialize(id) => {
                ExprKind::SetGlobal(id, Box::new(operands.remove(0)))
            }
        })
    }
}

/// The name itself if it can mean nothing else, and otherwise a form of it with the number.
fn numbered(name: &str, number: u32, is_first: bool) -> String {
    if is_first && !name.is_empty() && !name.contains([':', '/']) && Builtin::named(name).is_none()
    {
        name.to_owned()
    } else {
        format!("{}/{number}", name.replace(':', "-"))
    }
}

fn find_record(program: &Program, name: &str) -> Option<RecordId> {
    program.record_ids().find(|&id| program[id].name.as_str() == name)
}

/// The numbering of the operators that are performed while specializing, each with its number of
/// operands.
#[derive(Clone, Default)]
pub struct OperatorTable(pub Vec<(Operator, usize)>);

impl OperatorTable {
    pub fn number(&mut self, operator: Operator, operands: usize) -> usize {
        self.0.iter().position(|&known| known == (operator, operands)).unwrap_or_else(|| {
            self.0.push((operator, operands));
            self.0.len() - 1
        })
    }
}
