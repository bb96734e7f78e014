//! What a program must be like for a compiler to be generated from it.

use scheme::Diagnostic;
use scheme::tree::{Definition, GlobalId, Program};

use crate::staging::Staging;
use crate::two_level::{Division, Kind};

pub fn find_run(interpreter: &Program) -> Result<GlobalId, Diagnostic> {
    let run = interpreter.find("run");
    match run.map(|id| (id, &interpreter[id].definition)) {
        Some((id, Definition::Procedure(lambda))) if lambda.parameters.len() == 2 => Ok(id),
        _ => {
            let nearest = interpreter.globals.get(run.map_or(0, |id| id.0 as usize));
            let span = nearest.and_then(|global| global.span);
            Err(Diagnostic::error(span, "an interpreter must define `(run program args)`")
                .with_help("`program` is the program to run, and `args` the list of its arguments"))
        }
    }
}

/// Warns if the whole program becomes residual data, or if a part does and none decides anything.
pub fn check_interpreter(staging: &Staging, division: &Division) -> Option<Diagnostic> {
    let (mut whole, mut part, mut decides, mut branches) = (None, None, false, false);
    division.walk(|_, node| match &node.kind {
        Kind::Lift(cause) if node.parts[0].value.is_input => _ = whole.get_or_insert((node, cause)),
        Kind::Lift(cause) if matches!(node.parts[0].kind, Kind::Operator(_)) => {
            part.get_or_insert((node, cause));
        }
        Kind::If => decides = true,
        Kind::DynamicIf => branches = true,
        _ => {}
    });
    let (node, cause) = whole.or(part.filter(|_| branches && !decides))?;
    let span = staging.subject[node.term].span.or(staging.source[staging.goal].span);
    let message = "the program becomes dynamic here, so its interpretation is not compiled away";
    let warning = Diagnostic::warning(span, message);
    let warning = cause.iter().fold(warning, |warning, cause| cause.explain(warning));
    Some(warning.with_help(
        "`futamura annotate` shows what is static, and `--why NAME` why a variable is not",
    ))
}
