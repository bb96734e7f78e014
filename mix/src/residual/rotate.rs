//! Puts a conditional's test back into its procedure. In continuation-passing style the test is
//! computed before the specialization point, and so once for every call:
//!
//! ```text
//! (define (f t x) (if t ...))  (f (= a 0) a)    =>    (define (f x) (if (= x 0) ...))  (f a)
//! ```
//!
//! Each turn moves one step: the last before every call, so nothing changes its order.

use rustc_hash::FxHashMap;
use scheme::Datum;

use super::{Action, Atom, Residual, Step};
use crate::literals::is_immediate;
use crate::operator::Operator;

/// No test that a person writes has more operators.
const TURNS: usize = 12;

/// The step before a call: which argument it computes, and how.
#[derive(Clone, PartialEq)]
struct Lead {
    position: usize,
    operator: Operator,
    /// Those that are constants.
    operands: Vec<Option<Datum>>,
}

pub fn rotate_tests(residual: &mut Residual) {
    let mut moved = vec![0; residual.procedures.len()];
    for _ in 0..TURNS {
        let leads = common_leads(residual, &moved);
        if leads.is_empty() {
            return;
        }
        residual.for_each_block(|block| {
            let mut steps = Vec::<Step>::new();
            for mut step in std::mem::take(&mut block.steps) {
                if let Action::Variant(callee) = step.action
                    && let Some(lead) = leads.get(&callee)
                    && let Some(previous) = steps.pop()
                {
                    let passed = previous.operands.into_iter().zip(&lead.operands);
                    step.operands.remove(lead.position);
                    step.operands
                        .extend(passed.filter(|(_, fixed)| fixed.is_none()).map(|(atom, _)| atom));
                }
                steps.push(step);
            }
            block.steps = steps;
        });
        for (callee, lead) in leads {
            let fresh = |fixed: Option<_>| {
                fixed.map_or_else(|| Atom::Variable(residual.variable_like(0)), Atom::Constant)
            };
            let operands: Vec<_> = lead.operands.into_iter().map(fresh).collect();
            let procedure = residual.procedures[callee].as_mut().expect("it is called");
            let variable = procedure.parameters.remove(lead.position);
            procedure.parameters.extend(operands.iter().filter_map(Atom::variable));
            procedure
                .body
                .steps
                .insert(0, Step { variable, action: Action::Operate(lead.operator), operands });
            moved[callee] += 1;
        }
    }
}

fn common_leads(residual: &mut Residual, moved: &[usize]) -> FxHashMap<usize, Lead> {
    let uses = residual.count_uses();
    let mut leads = FxHashMap::<usize, Option<Lead>>::default();
    residual.for_each_block(|block| {
        for (index, call) in block.steps.iter().enumerate() {
            let Action::Variant(callee) = call.action else { continue };
            let previous = index.checked_sub(1).map(|index| &block.steps[index]);
            let lead = previous
                .filter(|step| uses[step.variable] == 1)
                .and_then(|step| lead_of(step, call));
            let known = leads.entry(callee).or_insert_with(|| lead.clone());
            *known = known.take().zip(lead).and_then(|(known, lead)| agree(known, &lead));
        }
    });
    let feeds_test = |(callee, lead): &(usize, Lead)| {
        let procedure = residual.procedures[*callee].as_ref().expect("it is called");
        let (parameter, steps) = (procedure.parameters[lead.position], &procedure.body.steps);
        let head = steps
            .get(..=moved[*callee])
            .filter(|head| matches!(head[moved[*callee]].action, Action::If(_)));
        let mut operands = head.into_iter().flatten().flat_map(|step| &step.operands);
        uses[parameter] == 1 && operands.any(|operand| operand.variable() == Some(parameter))
    };
    leads
        .into_iter()
        .filter_map(|(callee, lead)| Some((callee, lead?)))
        .filter(feeds_test)
        .collect()
}

fn lead_of(step: &Step, call: &Step) -> Option<Lead> {
    let Action::Operate(operator) = step.action else { return None };
    let position =
        call.operands.iter().position(|operand| operand.variable() == Some(step.variable))?;
    let constant = |operand: &Atom| match operand {
        Atom::Constant(datum) if is_immediate(datum) => Some(datum.clone()),
        _ => None,
    };
    Some(Lead { position, operator, operands: step.operands.iter().map(constant).collect() })
}

/// Constants that differ are passed like variables.
fn agree(mut known: Lead, other: &Lead) -> Option<Lead> {
    let shape = |lead: &Lead| (lead.position, lead.operator, lead.operands.len());
    for (own, others) in known.operands.iter_mut().zip(&other.operands) {
        own.take_if(|own| Some(&*own) != others.as_ref());
    }
    (shape(&known) == shape(other)).then_some(known)
}
