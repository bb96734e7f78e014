//! Calls a known dynamic lambda without making it. Each is the body of a residual procedure:
//!
//! ```text
//! (define (f y) (lambda (x) body))  ((f a) b)    =>    (define (g y x) body)  (g a b)
//! ```

use rustc_hash::FxHashMap;

use super::{Action, Atom, Block, Procedure, Residual, Step, Variable};

pub fn uncurry(residual: &mut Residual) {
    let mut made = FxHashMap::<Variable, (usize, Vec<Atom>)>::default();
    let mut direct = FxHashMap::<Variable, (usize, Vec<Atom>)>::default();
    let mut makers = Vec::new();
    residual.walk(|step| match (&step.action, step.operands.first().and_then(Atom::variable)) {
        (Action::Variant(callee), _) if residual.lambda_of(*callee).is_some() => {
            made.insert(step.variable, (*callee, step.operands.clone()));
        }
        (Action::Call, Some(callee)) => {
            if let Some((maker, captured)) = made.get(&callee)
                && residual.lambda_of(*maker) == Some((step.operands.len() - 1, false))
            {
                makers.push(*maker);
                direct
                    .insert(step.variable, (*maker, [&captured[..], &step.operands[1..]].concat()));
            }
        }
        _ => {}
    });
    let mut bodies = FxHashMap::default();
    for maker in makers {
        bodies.entry(maker).or_insert_with(|| split(residual, maker));
    }
    residual.for_each_block(|block| {
        for step in &mut block.steps {
            if let Some((maker, operands)) = direct.remove(&step.variable) {
                (step.action, step.operands) = (Action::Variant(bodies[&maker]), operands);
            }
        }
    });
}

/// Moves the lambda's body to a new procedure, whose number it returns.
fn split(residual: &mut Residual, maker: usize) -> usize {
    let number = residual.procedures.len();
    let mut procedure = residual.procedures[maker].take().expect("the maker is a procedure");
    let Action::Lambda(parameters, _, body) = &mut procedure.body.steps[0].action else {
        unreachable!("the maker's body is a lambda")
    };
    let originals = [&procedure.parameters[..], &parameters[..]].concat();
    let copies = procedure.parameters.iter_mut().chain(parameters).map(|parameter| {
        *parameter = residual.variable_like(*parameter);
        Atom::Variable(*parameter)
    });
    let operands = copies.collect();
    let variable = residual.variable_like(0);
    let steps = vec![Step { variable, action: Action::Variant(number), operands }];
    let body = std::mem::replace(body, Block { steps, result: Atom::Variable(variable) });
    residual.procedures.push(Some(Procedure {
        title: procedure.title,
        parameters: originals,
        body,
    }));
    residual.procedures[maker] = Some(procedure);
    number
}
