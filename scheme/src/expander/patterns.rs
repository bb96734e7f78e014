//! Similix's `casematch` and `caseconstr`.
//!
//! A clause first tests the whole shape and then selects the parts, so the clauses after it are
//! needed in one place only.

use super::build::{At, binding};
use super::expression::list_parts;
use super::{Binding, Expander, Expansion, Form, Keyword, Name, error};
use crate::tree::{Definition, Expr, ExprKind, RecordOp};
use crate::{Builtin, Datum, Syntax, SyntaxKind, deep};

/// Every test selects its part afresh, so a pattern's code is quadratic in its size.
const MOST_TESTS: usize = 1000;

#[derive(Default)]
struct Match {
    tests: Vec<Expr>,
    names: Vec<Name>,
    parts: Vec<Expr>,
}

impl Match {
    fn require(&mut self, test: Expr, pattern: &Syntax) -> Expansion<()> {
        if self.tests.len() == MOST_TESTS {
            let message = format!("this pattern is too large: the limit is {MOST_TESTS} parts");
            return Err(error(pattern, message));
        }
        self.tests.push(test);
        Ok(())
    }

    fn constant(&mut self, at: At, pattern: &Syntax, datum: Datum, value: Expr) -> Expansion<()> {
        let test = match datum {
            Datum::Null => at.apply(Builtin::IsNull, [value]),
            Datum::Pair(_) | Datum::Str(_) | Datum::Vector(_) => {
                at.apply(Builtin::IsEqual, [value, at.constant(datum)])
            }
            _ => at.is_same(value, datum),
        };
        self.require(test, pattern)
    }
}

impl Expander {
    pub(super) fn matching(
        &mut self,
        at: At,
        form: Form,
        key: &Syntax,
        clauses: &[Syntax],
    ) -> Expansion<Expr> {
        let key = self.expression(key);
        let (steps, key) = self.hold(key, "subject");
        let mut arms = Vec::new();
        for clause in clauses {
            let at = self.at(clause.span);
            let (pattern, body) = self.clause_parts(form, clause)?;
            let mut found = Match::default();
            if let Some(pattern) = pattern {
                self.pattern(form, pattern, at.local(key), &mut found)?;
            }
            let consequent = self.scoped(|this| {
                let steps = this.bind_variables(&found.names).into_iter().zip(found.parts);
                let steps = steps.map(|(variable, part)| binding(variable, part)).collect();
                this.body(form, body).map(|body| at.block(steps, body))
            })?;
            arms.push((at, found.tests, consequent));
        }
        let message = Datum::string(&format!("no clause of {} matches:", form.keyword.name()));
        let failure = at.apply(Builtin::Error, [at.constant(message), at.local(key)]);
        let choose = |rest, (at, tests, consequent): (At, Vec<Expr>, Expr)| {
            if tests.is_empty() { consequent } else { at.choose(at.all(tests), consequent, rest) }
        };
        Ok(at.block(steps, arms.into_iter().rfold(failure, choose)))
    }

    fn pattern(
        &self,
        form: Form,
        pattern: &Syntax,
        value: Expr,
        found: &mut Match,
    ) -> Expansion<()> {
        let at = self.at(pattern.span);
        deep(|| match &pattern.kind {
            SyntaxKind::Atom(Datum::Symbol(name)) => {
                if !matches!(name.as_str(), "_" | "else") {
                    found.names.push(Name::of(pattern)?);
                    found.parts.push(value);
                }
                Ok(())
            }
            _ if form.keyword == Keyword::Caseconstr => {
                self.constructor_pattern(form, pattern, value, found)
            }
            SyntaxKind::List(_) | SyntaxKind::Dotted(..) => {
                self.list_pattern(form, pattern, value, found)
            }
            _ => found.constant(at, pattern, pattern.to_datum(), value),
        })
    }

    fn list_pattern(
        &self,
        form: Form,
        pattern: &Syntax,
        mut value: Expr,
        found: &mut Match,
    ) -> Expansion<()> {
        let at = self.at(pattern.span);
        let (mut items, tail) = list_parts(pattern);
        loop {
            match (items, tail) {
                ([], None) => return found.constant(at, pattern, Datum::Null, value),
                ([], Some(tail)) => return self.pattern(form, tail, value, found),
                ([quote, datum], None) if self.keyword(quote) == Some(Keyword::Quote) => {
                    return found.constant(at, pattern, datum.to_datum(), value);
                }
                ([first, rest @ ..], _) => {
                    found.require(at.apply(Builtin::IsPair, [value.clone()]), pattern)?;
                    self.pattern(form, first, at.apply(Builtin::Car, [value.clone()]), found)?;
                    (items, value) = (rest, at.apply(Builtin::Cdr, [value]));
                }
            }
        }
    }

    fn constructor_pattern(
        &self,
        form: Form,
        pattern: &Syntax,
        value: Expr,
        found: &mut Match,
    ) -> Expansion<()> {
        let Some([constructor, fields @ ..]) = pattern.as_list() else {
            return Err(form.malformed_at(pattern));
        };
        let name = Name::of(constructor)?.symbol;
        let record = if let Some(Binding::Global(global)) = self.scope.find(name)
            && let Definition::Record(RecordOp::Make(record)) = self.program[global].definition
        {
            record
        } else {
            return Err(error(constructor, format!("`{name}` is not a constructor")));
        };
        let (expected, given) = (self.program[record].fields.len(), fields.len());
        if expected != given {
            let plural = if expected == 1 { "" } else { "s" };
            let message = format!("`{name}` has {expected} field{plural}, but this names {given}");
            return Err(error(pattern, message));
        }
        let at = self.at(pattern.span);
        let on_value = |operation| at.node(ExprKind::Record(operation, vec![value.clone()]));
        found.require(on_value(RecordOp::Is(record)), pattern)?;
        for (index, field) in (0..).zip(fields) {
            self.pattern(form, field, on_value(RecordOp::Get(record, index)), found)?;
        }
        Ok(())
    }
}
