//! The mix equation: a specialized program does what its source does.

use mix::{Evaluator, Options, Via};
use proptest::prelude::*;
use scheme::{Datum, Dialect, print_program};

use crate::generator::{Sample, samples};
use crate::{behaviour, check, expand};

fn residual(sample: &Sample, cps: bool, via: Via) -> Result<Option<String>, TestCaseError> {
    let program = expand(&sample.text);
    let known = sample.data().into_iter().zip(&sample.is_static);
    let known: Vec<Option<Datum>> = known.map(|(datum, known)| known.then_some(datum)).collect();
    // A small budget finds growing values sooner, and generalizes more often.
    let options = Options { cps, via, budget: 0.1 };
    match mix::specialize(&program, program.goal(None).unwrap(), &known, &options, &Evaluator) {
        Ok(generated) => Ok(Some(print_program(&generated.program, Dialect::Core))),
        Err(_) if fails_before_its_goal(sample) => Ok(None),
        Err(error) => Err(TestCaseError::fail(format!("with cps = {cps}: {error}"))),
    }
}

/// `mix` may report such a program's error itself, since no input can avoid it.
fn fails_before_its_goal(sample: &Sample) -> bool {
    let definitions = &sample.text[..sample.text.rfind("(define (main").unwrap()];
    behaviour(&expand(&format!("{definitions} (define (main) 0)")), &[]).result.is_err()
}

fn mix_equation(sample: &Sample, cps: bool) -> Result<(), TestCaseError> {
    let Some(text) = residual(sample, cps, Via::Mix)? else { return Ok(()) };
    let rest = sample.data().into_iter().zip(&sample.is_static).filter(|(_, known)| !**known);
    let rest: Vec<Datum> = rest.map(|(datum, _)| datum).collect();
    let expected = behaviour(&expand(&sample.text), &sample.data());
    prop_assert_eq!(behaviour(&expand(&text), &rest), expected, "the residual is\n{}", text);
    Ok(())
}

#[test]
fn a_residual_program_does_what_its_source_does() {
    check(100, samples(), |sample| mix_equation(&sample, false));
}

#[test]
fn so_does_one_made_in_continuation_passing_style() {
    check(100, samples(), |sample| mix_equation(&sample, true));
}

#[test]
fn all_three_routes_print_the_same_bytes() {
    check(10, (samples(), any::<bool>()), |(sample, cps)| {
        let direct = residual(&sample, cps, Via::Mix)?;
        prop_assert_eq!(&residual(&sample, cps, Via::Compiler)?, &direct, "by a compiler");
        prop_assert_eq!(&residual(&sample, cps, Via::Cogen)?, &direct, "by cogen");
        Ok(())
    });
}
