//! `let`, `let*`, `letrec`, named `let` and `do`.

use super::body::{Item, Value};
use super::build::{At, binding, effect};
use super::{Expander, Expansion, Form, Keyword, Name};
use crate::Syntax;
use crate::tree::{Expr, ExprKind, Lambda, LocalId};

/// `(name value)`, or in a `do` also `(name value step)`.
struct Binder<'a> {
    name: Name,
    value: &'a Syntax,
    step: Option<&'a Syntax>,
}

fn binders<'a>(form: Form, list: &'a Syntax) -> Expansion<Vec<Binder<'a>>> {
    let binder = |syntax: &'a Syntax| match (syntax.as_list(), form.keyword) {
        (Some([name, value]), _) => Ok(Binder { name: Name::of(name)?, value, step: None }),
        (Some([name, value, step]), Keyword::Do) => {
            Ok(Binder { name: Name::of(name)?, value, step: Some(step) })
        }
        _ => Err(form.malformed_at(syntax)),
    };
    list.as_list().ok_or_else(|| form.malformed_at(list))?.iter().map(binder).collect()
}

impl Expander {
    /// The caller ends the scope of the names that this binds.
    pub(super) fn binding_form(&mut self, at: At, form: Form) -> Expansion<Expr> {
        match (form.keyword, form.operands) {
            (Keyword::Let, [name, list, body @ ..]) if name.as_symbol().is_some() => {
                self.named_let(at, form, Name::of(name)?, &binders(form, list)?, body)
            }
            (Keyword::Let, [list, body @ ..]) => {
                let binders = binders(form, list)?;
                let values = self.values(&binders);
                let steps = self.bind_all(&binders).into_iter().zip(values);
                let steps = steps.map(|(variable, value)| binding(variable, value)).collect();
                Ok(at.block(steps, self.body(form, body)?))
            }
            (Keyword::LetStar, [list, body @ ..]) => {
                let mut steps = Vec::new();
                for binder in binders(form, list)? {
                    let value = self.expression(binder.value);
                    steps.push(binding(self.bind_variable(binder.name), value));
                }
                Ok(at.block(steps, self.body(form, body)?))
            }
            (Keyword::Letrec, [list, body @ ..]) => {
                let items: Vec<_> = (binders(form, list)?.iter())
                    .map(|each| Item {
                        name: Some(each.name),
                        value: Value::Expression(each.value),
                    })
                    .collect();
                self.recursive_bindings(at, &items, |this| this.body(form, body))
            }
            (Keyword::Do, [list, exit, commands @ ..]) => match exit.as_list() {
                Some([test, results @ ..]) => {
                    Ok(self.do_loop(at, &binders(form, list)?, test, results, commands))
                }
                _ => Err(form.malformed_at(exit)),
            },
            _ => Err(form.malformed()),
        }
    }

    fn values(&mut self, binders: &[Binder]) -> Vec<Expr> {
        binders.iter().map(|binder| self.expression(binder.value)).collect()
    }

    fn bind_all(&mut self, binders: &[Binder]) -> Vec<LocalId> {
        self.bind_variables(&binders.iter().map(|binder| binder.name).collect::<Vec<_>>())
    }

    fn named_let(
        &mut self,
        at: At,
        form: Form,
        name: Name,
        binders: &[Binder],
        body: &[Syntax],
    ) -> Expansion<Expr> {
        let starts = self.values(binders);
        let procedure = self.bind_variable(name);
        let parameters = self.bind_all(binders);
        let lambda = Lambda { parameters, rest: None, body: Box::new(self.body(form, body)?) };
        Ok(self.enter_loop(at, procedure, lambda, starts))
    }

    fn do_loop(
        &mut self,
        at: At,
        binders: &[Binder],
        test: &Syntax,
        results: &[Syntax],
        commands: &[Syntax],
    ) -> Expr {
        let starts = self.values(binders);
        let procedure = self.temporary("loop");
        let parameters = self.bind_all(binders);
        let (test, result) = (self.expression(test), at.sequence(self.expressions(results)));
        let commands = self.expressions(commands).into_iter().map(effect).collect();
        let steps = binders.iter().zip(&parameters).map(|(binder, &parameter)| match binder.step {
            Some(step) => self.expression(step),
            None => at.local(parameter),
        });
        let again = at.node(ExprKind::Call(Box::new(at.local(procedure)), steps.collect()));
        let body = Box::new(at.choose(test, result, at.block(commands, again)));
        self.enter_loop(at, procedure, Lambda { parameters, rest: None, body }, starts)
    }

    fn enter_loop(&self, at: At, procedure: LocalId, lambda: Lambda, starts: Vec<Expr>) -> Expr {
        let entry = at.node(ExprKind::Call(Box::new(at.local(procedure)), starts));
        if !self.program[procedure].assigned {
            return at.node(ExprKind::Letrec(vec![(procedure, lambda)], Box::new(entry)));
        }
        let define = ExprKind::SetLocal(procedure, Box::new(at.node(ExprKind::Lambda(lambda))));
        at.block(vec![binding(procedure, at.unspecified()), effect(at.node(define))], entry)
    }
}
