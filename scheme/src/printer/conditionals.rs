//! Recovering `and`, `or`, `when`, `unless`, `cond` and `case` from nested `If`s.

use super::expression::with_body;
use super::{Printer, form, headed};
use crate::expander::yields_boolean;
use crate::tree::{Expr, ExprKind, LocalId, Step};
use crate::{Builtin, Datum};

fn is_constant(expression: &Expr, wanted: &Datum) -> bool {
    matches!(&expression.kind, ExprKind::Constant(datum) if datum == wanted)
}

fn is_unspecified(expression: &Expr) -> bool {
    is_constant(expression, &Datum::Unspecified)
}

fn as_if(expression: &Expr) -> Option<&[Expr; 3]> {
    match &expression.kind {
        ExprKind::If(parts) => Some(parts),
        _ => None,
    }
}

fn as_local(expression: &Expr) -> Option<LocalId> {
    match expression.kind {
        ExprKind::Local(id) => Some(id),
        _ => None,
    }
}

fn as_and(expression: &Expr) -> Option<(&Expr, &Expr)> {
    let [test, consequent, alternative] = as_if(expression)?;
    let is_operand = !is_constant(consequent, &Datum::Bool(true)) && !is_sequence(consequent);
    (is_operand && is_constant(alternative, &Datum::Bool(false))).then_some((test, consequent))
}

/// Whether it would need a `begin` as an arm of an `if`.
fn is_sequence(expression: &Expr) -> bool {
    matches!(&expression.kind, ExprKind::Block(steps, _)
        if steps.first().is_some_and(|step| step.variable.is_none()))
}

/// The variable and the datum, if this is a comparison as `case` makes it.
fn as_comparison(test: &Expr) -> Option<(LocalId, &Datum)> {
    let ExprKind::Apply(predicate, operands) = &test.kind else { return None };
    let [key, Expr { kind: ExprKind::Constant(datum), .. }] = &operands[..] else { return None };
    match (predicate, datum) {
        (Builtin::IsEq | Builtin::IsEqv, Datum::Symbol(_) | Datum::Bool(_) | Datum::Null)
        | (Builtin::IsEqv, Datum::Int(_) | Datum::Big(_) | Datum::Char(_)) => {
            Some((as_local(key)?, datum))
        }
        _ => None,
    }
}

/// The variable and the data, if this is the test of a clause of `case`.
fn as_membership(mut test: &Expr) -> Option<(LocalId, Vec<Datum>)> {
    let mut comparisons = Vec::new();
    while let Some([first, consequent, rest]) = as_if(test)
        && is_constant(consequent, &Datum::Bool(true))
    {
        comparisons.push(as_comparison(first)?);
        test = rest;
    }
    let (key, last) = as_comparison(test)?;
    let data = comparisons.iter().map(|&(_, datum)| datum).chain([last]).cloned();
    comparisons.iter().all(|&(other, _)| other == key).then(|| (key, data.collect()))
}

struct Case<'a> {
    key: LocalId,
    clauses: Vec<(Vec<Datum>, &'a Expr)>,
    otherwise: &'a Expr,
}

impl<'a> Case<'a> {
    fn recognize(expression: &'a Expr) -> Option<Case<'a>> {
        let (key, _) = as_membership(&as_if(expression)?[0])?;
        let mut case = Case { key, clauses: Vec::new(), otherwise: expression };
        while let Some([test, consequent, alternative]) = as_if(case.otherwise)
            && let Some((_, data)) = as_membership(test).filter(|&(other, _)| other == key)
        {
            case.clauses.push((data, consequent));
            case.otherwise = alternative;
        }
        (case.comparisons() > 1).then_some(case)
    }

    fn comparisons(&self) -> usize {
        self.clauses.iter().map(|(data, _)| data.len()).sum()
    }
}

impl Printer<'_> {
    pub(super) fn conditional(&mut self, whole: &Expr, parts: &[Expr; 3]) -> Datum {
        let [test, consequent, alternative] = parts;
        if let Some((first, rest)) = self.as_or(whole) {
            self.or(first, rest)
        } else if let Some(case) = Case::recognize(whole) {
            let key = self.names.local(case.key);
            self.case(key, case)
        } else if as_and(whole).is_some() {
            self.and(whole)
        } else if is_unspecified(alternative) {
            with_body("when", [self.expression(test)], self.sequence(consequent))
        } else if is_unspecified(consequent) {
            with_body("unless", [self.expression(test)], self.sequence(alternative))
        } else if as_if(alternative).is_some()
            || is_sequence(consequent)
            || is_sequence(alternative)
        {
            self.cond(parts)
        } else {
            form("if", parts.each_ref().map(|part| self.expression(part)))
        }
    }

    /// Whether the step only names the first operand of an `or`, or the key of a `case`.
    pub(super) fn absorbs(&self, step: &Step, result: &Expr) -> bool {
        let Some(variable) = step.variable else { return false };
        let mentions = self.usage.mentions[variable.0 as usize] as usize;
        self.is_or_operand(step, result)
            || Case::recognize(result)
                .is_some_and(|case| case.key == variable && case.comparisons() == mentions)
    }

    pub(super) fn absorbing(&mut self, step: &Step, result: &Expr) -> Datum {
        match (Case::recognize(result), as_if(result)) {
            (Some(case), _) => {
                let key = self.expression(&step.value);
                self.case(key, case)
            }
            (None, parts) => self.or(&step.value, &parts.expect("an `or` is an `If`")[2]),
        }
    }

    fn is_or_operand(&self, step: &Step, result: &Expr) -> bool {
        let (Some(variable), Some([test, consequent, _])) = (step.variable, as_if(result)) else {
            return false;
        };
        self.usage.mentions[variable.0 as usize] == 2
            && [test, consequent].iter().all(|part| as_local(part) == Some(variable))
    }

    fn as_or<'e>(&self, expression: &'e Expr) -> Option<(&'e Expr, &'e Expr)> {
        if let ExprKind::Block(steps, result) = &expression.kind
            && let [step] = &steps[..]
            && self.is_or_operand(step, result)
        {
            return Some((&step.value, &as_if(result)?[2]));
        }
        let [test, consequent, alternative] = as_if(expression)?;
        let repeats = as_local(test).is_some() && as_local(test) == as_local(consequent);
        let is_predicate = yields_boolean(test)
            && is_constant(consequent, &Datum::Bool(true))
            && !matches!(alternative.kind, ExprKind::Constant(_));
        (repeats || is_predicate).then_some((test, alternative))
    }

    fn or(&mut self, first: &Expr, mut rest: &Expr) -> Datum {
        let mut tests = vec![self.expression(first)];
        while let Some((next, after)) = self.as_or(rest) {
            tests.push(self.expression(next));
            rest = after;
        }
        tests.push(self.expression(rest));
        form("or", tests)
    }

    fn and(&mut self, mut rest: &Expr) -> Datum {
        let mut tests = Vec::new();
        while let Some((next, after)) = as_and(rest) {
            tests.push(self.expression(next));
            rest = after;
        }
        tests.push(self.expression(rest));
        form("and", tests)
    }

    fn cond(&mut self, mut parts: &[Expr; 3]) -> Datum {
        let mut clauses = Vec::new();
        loop {
            let [test, consequent, alternative] = parts;
            clauses.push(headed(self.expression(test), self.sequence(consequent)));
            match as_if(alternative) {
                Some(next) => parts = next,
                None => {
                    return form("cond", clauses.into_iter().chain(self.otherwise(alternative)));
                }
            }
        }
    }

    fn case(&mut self, key: Datum, case: Case) -> Datum {
        let mut clauses = Vec::new();
        for (data, consequent) in case.clauses {
            clauses.push(headed(Datum::list(data), self.sequence(consequent)));
        }
        clauses.extend(self.otherwise(case.otherwise));
        with_body("case", [key], clauses)
    }

    fn otherwise(&mut self, expression: &Expr) -> Option<Datum> {
        (!is_unspecified(expression)).then(|| form("else", self.sequence(expression)))
    }
}
