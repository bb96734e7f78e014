//! Whatever is specialized can be explained.

use mix::{Evaluator, Options};
use proptest::prelude::*;
use scheme::{Dialect, print_program};

use crate::generator::samples;
use crate::{check, expand};

#[test]
fn an_annotation_explains_every_variable_of_the_same_specialization() {
    check(20, (samples(), any::<bool>()), |(sample, cps)| {
        let program = expand(&sample.text);
        let known = sample.data().into_iter().zip(&sample.is_static);
        let known = Vec::from_iter(known.map(|(datum, known)| known.then_some(datum)));
        let options = Options { cps, budget: 0.1, ..Options::default() };
        let goal = program.goal(None).unwrap();
        let Ok(residual) = mix::specialize(&program, goal, &known, &options, &Evaluator) else {
            return Ok(());
        };
        let annotation = mix::annotate(&program, goal, &known, &options, &Evaluator).unwrap();
        let shown = &annotation.residual.as_ref().unwrap().program;
        let print = |program| print_program(program, Dialect::Core);
        prop_assert_eq!(print(shown), print(&residual.program));

        let text = annotation.text(false);
        prop_assert!(scheme::read_data(scheme::Source::new("text", &text)).is_ok(), "{}", text);
        let page = annotation.html();
        prop_assert_eq!(page.matches("<span").count(), page.matches("</span>").count());
        for local in program.locals.iter().filter(|local| local.span.is_some()) {
            prop_assert!(annotation.why(local.name.as_str()).is_ok());
        }
        Ok(())
    });
}
