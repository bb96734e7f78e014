//! Computes a program's constants once before specializing it. The specializer's own run would
//! hang on one that never returns, and would pass over a failing one that it does not need.

use scheme::tree::{Definition, GlobalId, Program};
use scheme::{Diagnostic, Source, expand};

use crate::engine::Engine;
use crate::guard::{guard, guard_loops};

/// Calls and turns of loops in all constants together: about half a second.
const TURNS: f64 = 2e8;

pub fn try_constants(
    source: &Program,
    constants: &[GlobalId],
    budget: f64,
    engine: &dyn Engine,
) -> Result<(), Diagnostic> {
    if constants.is_empty() {
        return Ok(());
    }
    let counter = format!(
        r#"(define (start) #t)
           (define (turn! name)
             (set! turns (- turns 1))
             (when (< turns 0)
               (error-at #f "this loop does not end within `--budget`:" name)))
           (define turns {})"#,
        (budget * TURNS) as u64
    );
    let mut trial = expand(&[Source::new("trial", counter)]).expect("the counter is a program");
    let (start, turn, own) = (GlobalId(0), GlobalId(1), trial.globals.len());
    trial.import(source, constants);
    for global in &mut trial.globals[own..] {
        if let Some(body) = global.definition.body_mut() {
            guard_loops(body, turn, global.name);
        }
        if let Definition::Procedure(lambda) | Definition::Operator(_, lambda) =
            &mut global.definition
        {
            guard(lambda, turn, global.name);
        }
    }
    let outcome = engine.load(&trial, start).and_then(|start| start(&[]));
    outcome.map(drop).map_err(|failure| {
        let place = failure.position.filter(|at| !at.starts_with("trial:"));
        let place = place.map(|at| format!(" at {at}")).unwrap_or_default();
        Diagnostic::error(None, format!("a top-level definition fails{place}: {}", failure.message))
    })
}
