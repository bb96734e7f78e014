//! The specializer as a program: its text, and a copy that can perform a subject's operators.

use std::sync::LazyLock;

use scheme::tree::{Definition, Expr, ExprKind, GlobalId, Lambda, LocalId, Program};
use scheme::{Builtin, Datum, Importer, Source, expand};

use crate::guard::guard_operators;
use crate::operator::{Operator, OperatorTable};

pub const APPLY_OPERATOR: &str = "apply-operator";

macro_rules! sources {
    ($($name:literal),*) => {
        [$(Source::new(
            concat!("mix/specializer/", $name),
            include_str!(concat!("../specializer/", $name)),
        )),*]
    };
}

pub fn specializer() -> &'static Program {
    static SPECIALIZER: LazyLock<Program> = LazyLock::new(|| {
        let sources = sources![
            "core.scm",
            "values.scm",
            "vectors.scm",
            "code.scm",
            "variants.scm",
            "table.scm",
            "limits.scm",
            "growth.scm"
        ];
        expand(&sources).unwrap_or_else(|errors| panic!("{}", errors.render(false)))
    });
    &SPECIALIZER
}

pub fn definition(name: &str) -> GlobalId {
    specializer().find(name).expect("the specializer defines it")
}

pub fn goal() -> GlobalId {
    definition("mix")
}

pub fn hints() -> [GlobalId; 2] {
    ["specialization-point", "named"].map(definition)
}

/// A program whose first global is `mix`.
pub fn link(source: &Program, operators: &OperatorTable) -> Program {
    let mut linked = source.clone();
    let mut importer = Importer::new(specializer());
    let [point, name] = hints();
    let [goal, apply, point, name] = [goal(), definition(APPLY_OPERATOR), point, name]
        .map(|id| importer.global(&mut linked, id));
    guard_operators(&mut linked, source.globals.len(), &mut importer);
    for global in &mut linked.globals[source.globals.len()..] {
        if let Definition::Procedure(lambda) = &mut global.definition {
            drop_hints(&mut lambda.body, [point, name]);
        }
    }
    if let Definition::Operator(_, Lambda { parameters, body, .. }) = &mut linked[apply].definition
        && !operators.0.is_empty()
    {
        **body = select(&operators.0, 0, parameters[0], parameters[1]);
    }
    let mut pruned = Program::default();
    pruned.import(&linked, &[goal]);
    pruned
}

/// As calls, the hints would take their operands out of tail position.
fn drop_hints(expression: &mut Expr, hints: [GlobalId; 2]) {
    expression.for_each_child_mut(|child| drop_hints(child, hints));
    if let ExprKind::Call(callee, operands) = &mut expression.kind
        && matches!(callee.kind, ExprKind::Global(id) if hints.contains(&id))
    {
        *expression = operands.remove(1);
    }
}

/// A binary search for the operator with this number, among those numbered from `first`.
fn select(operators: &[(Operator, usize)], first: usize, number: LocalId, list: LocalId) -> Expr {
    let apply = |builtin, operands| Expr::from(ExprKind::Apply(builtin, operands));
    if let [(operator, count)] = *operators {
        let tail = |position| {
            (0..position)
                .fold(ExprKind::Local(list).into(), |rest, _| apply(Builtin::Cdr, vec![rest]))
        };
        return operator.applied_to(
            (0..count).map(|position| apply(Builtin::Car, vec![tail(position)])).collect(),
        );
    }
    let (low, high) = operators.split_at(operators.len() / 2);
    let middle = first + low.len();
    let operands = [ExprKind::Local(number), ExprKind::Constant(Datum::Int(middle as i64))];
    let test = apply(Builtin::Less, operands.map(Expr::from).into());
    ExprKind::If(Box::new([
        test,
        select(low, first, number, list),
        select(high, middle, number, list),
    ]))
    .into()
}
