//! `if`, `when`, `unless`, `cond` and `case`.

use super::build::{At, binding};
use super::{Expander, Expansion, Form, Keyword, error};
use crate::tree::{Expr, ExprKind, LocalId};
use crate::{Datum, Syntax};

/// One clause of a conditional, as a core tree that still lacks the clauses after it.
enum Clause {
    /// The test is the value.
    Test(Expr),
    Guarded(Expr, Expr),
    /// The variable holds the test's value for the consequent.
    Passing(Expr, LocalId, Expr),
}

impl Expander {
    pub(super) fn two_way(&mut self, at: At, form: Form) -> Expansion<Expr> {
        let count = form.operands.len();
        if count < 2 {
            return Err(form.malformed());
        }
        if let (Keyword::If, Some(extra)) = (form.keyword, form.operands.get(3)) {
            return Err(form.malformed_at(extra));
        }
        let test = self.expression(&form.operands[0]);
        let mut arms = self.expressions(&form.operands[1..]);
        Ok(match (form.keyword, &test.kind) {
            (Keyword::If, ExprKind::Constant(Datum::Bool(false)))
                if matches!(arms[..], [Expr { kind: ExprKind::Constant(_), .. }]) =>
            {
                at.unspecified()
            }
            (Keyword::If, _) => at.choose(test, arms.remove(0), at.sequence(arms)),
            (Keyword::When, _) => at.choose(test, at.sequence(arms), at.unspecified()),
            _ => at.choose(test, at.unspecified(), at.sequence(arms)),
        })
    }

    pub(super) fn cond(&mut self, form: Form) -> Expansion<Expr> {
        let mut otherwise = self.at(form.whole.span).unspecified();
        let mut clauses = Vec::new();
        for (index, clause) in form.operands.iter().enumerate() {
            let at = self.at(if index == 0 { form.whole.span } else { clause.span });
            let (test, body) = self.clause_parts(form, clause)?;
            let Some(test) = test else {
                otherwise = self.consequent(form, clause, body, None)?;
                break;
            };
            let test = self.expression(test);
            let clause = if body.is_empty() {
                Clause::Test(test)
            } else if self.is_arrow(body) {
                let value = self.temporary("value");
                Clause::Passing(test, value, self.consequent(form, clause, body, Some(value))?)
            } else {
                Clause::Guarded(test, self.consequent(form, clause, body, None)?)
            };
            clauses.push((at, clause));
        }
        Ok(clauses.into_iter().rfold(otherwise, |rest, (at, clause)| match clause {
            Clause::Test(test) => self.either(at, test, rest),
            Clause::Guarded(test, consequent) => at.choose(test, consequent, rest),
            Clause::Passing(test, value, consequent) => {
                at.block(vec![binding(value, test)], at.choose(at.local(value), consequent, rest))
            }
        }))
    }

    pub(super) fn case(
        &mut self,
        at: At,
        form: Form,
        key: &Syntax,
        clauses: &[Syntax],
    ) -> Expansion<Expr> {
        let key = self.expression(key);
        // A receiver might assign the variable that the key is, so then the key is copied.
        let has_arrow = |clause: &Syntax| matches!(clause.as_list(), Some([_, body @ ..]) if self.is_arrow(body));
        let (steps, key) = if clauses.iter().any(has_arrow) {
            let copy = self.temporary("key");
            (vec![binding(copy, key)], copy)
        } else {
            self.hold(key, "key")
        };
        let mut otherwise = at.unspecified();
        let mut arms = Vec::new();
        for clause in clauses {
            let at = self.at(clause.span);
            let (data, body) = self.clause_parts(form, clause)?;
            let consequent = self.consequent(form, clause, body, Some(key))?;
            let Some(data) = data else {
                otherwise = consequent;
                break;
            };
            // As in Chez Scheme, a single datum needs no parentheses.
            let data = data.as_list().unwrap_or(std::slice::from_ref(data));
            let tests = data.iter().map(|datum| at.is_same(at.local(key), datum.to_datum()));
            arms.push((at, self.any(at, tests.collect()), consequent));
        }
        let choose = |rest, (at, test, consequent): (At, _, _)| at.choose(test, consequent, rest);
        Ok(at.block(steps, arms.into_iter().rfold(otherwise, choose)))
    }

    /// A clause's test, unless it is `else`, and what follows that.
    pub(super) fn clause_parts<'a>(
        &self,
        form: Form,
        clause: &'a Syntax,
    ) -> Expansion<(Option<&'a Syntax>, &'a [Syntax])> {
        let Some([test, body @ ..]) = clause.as_list() else {
            return Err(form.malformed_at(clause));
        };
        if self.keyword(test) != Some(Keyword::Else) {
            return Ok((Some(test), body));
        }
        match form.operands.last() {
            Some(last) if last.span != clause.span => {
                Err(error(test, "the `else` clause must be the last"))
            }
            _ => Ok((None, body)),
        }
    }

    fn is_arrow(&self, body: &[Syntax]) -> bool {
        body.first().is_some_and(|first| self.keyword(first) == Some(Keyword::Arrow))
    }

    fn consequent(
        &mut self,
        form: Form,
        clause: &Syntax,
        body: &[Syntax],
        passed: Option<LocalId>,
    ) -> Expansion<Expr> {
        let at = self.at(clause.span);
        match (body, self.is_arrow(body), passed) {
            ([_, receiver], true, Some(value)) => {
                let receiver = self.expression(receiver);
                Ok(self.call(at, receiver, vec![at.local(value)]))
            }
            ([_, ..], false, _) => Ok(at.sequence(self.expressions(body))),
            _ => Err(form.malformed_at(clause)),
        }
    }
}
