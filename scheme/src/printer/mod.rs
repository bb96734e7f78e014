//! The program printer: from a core tree back to text that a person can read.

mod conditionals;
mod constants;
mod definitions;
mod expression;
mod layout;
mod names;
mod operand_order;
mod portable;
mod usage;

use crate::Datum;
use crate::tree::{Definition, GlobalId, Program};
pub use layout::pretty;
use names::Names;
use usage::Usage;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Core,
    /// The part of Scheme-core that means the same in Chez Scheme and Guile.
    Portable,
}

/// A text that stands alone and means what the program does. Definitions come in the order of
/// the globals, and names change only where they would clash.
pub fn print_program(program: &Program, dialect: Dialect) -> String {
    let mut program = program.clone();
    let constants = constants::name_constants(&mut program, dialect);
    if dialect == Dialect::Portable {
        portable::replace_missing_procedures(&mut program);
        operand_order::fix_operand_order(&mut program);
    }
    let usage = Usage::of(&program);
    let names = Names::choose(&program, &usage, dialect);
    let mut printer = Printer { program: &program, dialect, usage, names };
    let mut forms = Vec::new();
    for (index, id) in order(&program, &constants, dialect).into_iter().enumerate() {
        forms.extend(printer.definition(id));
        if index == 0 {
            forms.extend(printer.record_definitions());
        }
    }
    forms.iter().map(|form| pretty(form) + "\n").collect::<Vec<_>>().join("\n")
}

/// Named constants go before the values that might use them. Other Schemes also need every
/// procedure to be defined by then.
fn order(program: &Program, constants: &[GlobalId], dialect: Dialect) -> Vec<GlobalId> {
    let is_value = |id: GlobalId| matches!(program[id].definition, Definition::Value(_));
    let first_value = program.global_ids().find(|&id| is_value(id));
    let mut order: Vec<GlobalId> = program.global_ids().collect();
    order.sort_by_key(|&id| match dialect {
        _ if constants.binary_search(&id).is_ok() => 1,
        Dialect::Core if first_value.is_none_or(|first| id < first) => 0,
        Dialect::Portable if !is_value(id) => 0,
        _ => 2,
    });
    order
}

struct Printer<'a> {
    program: &'a Program,
    dialect: Dialect,
    usage: Usage,
    names: Names,
}

/// `(head part ...)`
fn form(head: &str, parts: impl IntoIterator<Item = Datum>) -> Datum {
    Datum::cons(Datum::symbol(head), Datum::list(parts))
}

fn headed(head: Datum, parts: impl IntoIterator<Item = Datum>) -> Datum {
    Datum::cons(head, Datum::list(parts))
}
