//! Expressions: names, constants and calls, and the dispatch on keywords.

use super::build::{At, binding};
use super::unknown::is_foreign_syntax;
use super::{Binding, Expander, Expansion, Form, Keyword, Name, error};
use crate::tree::{Definition, Expr, ExprKind, Lambda, Program, RecordOp};
use crate::{Datum, Diagnostic, Syntax, SyntaxKind, deep};

impl Expander {
    pub(super) fn expression(&mut self, syntax: &Syntax) -> Expr {
        let outcome = deep(|| self.try_expression(syntax));
        self.recover(outcome).unwrap_or_else(|| At(None).unspecified())
    }

    pub(super) fn expressions(&mut self, items: &[Syntax]) -> Vec<Expr> {
        items.iter().map(|item| self.expression(item)).collect()
    }

    fn try_expression(&mut self, syntax: &Syntax) -> Expansion<Expr> {
        let at = self.at(syntax.span);
        if let Some(form) = self.form(syntax) {
            return self.special_form(at, form);
        }
        match &syntax.kind {
            SyntaxKind::Atom(Datum::Symbol(_)) => self.reference(Name::of(syntax)?),
            SyntaxKind::Atom(_) | SyntaxKind::Vector(_) => Ok(at.constant(syntax.to_datum())),
            SyntaxKind::Dotted(..) => Err(error(syntax, "a dotted list is not an expression")
                .with_help("quote it, if it is data")),
            SyntaxKind::List(items) => {
                let Some((operator, operands)) = items.split_first() else {
                    return Err(error(syntax, "`()` is not an expression")
                        .with_help("the empty list is written '()"));
                };
                self.combination(at, operator, operands)
            }
        }
    }

    fn special_form(&mut self, at: At, form: Form) -> Expansion<Expr> {
        use Keyword::*;
        match (form.keyword, form.operands) {
            (Quote, [datum]) => Ok(at.constant(datum.to_datum())),
            (Quasiquote, [template]) => self.template(template, 0),
            (Lambda, [parameters, body @ ..]) => {
                let (fixed, rest) = list_parts(parameters);
                Ok(at.node(ExprKind::Lambda(self.lambda(form, fixed, rest, body)?)))
            }
            (Set, [target, value]) => self.assignment(at, Name::of(target)?, value),
            (Begin, items @ [_, ..]) => Ok(at.sequence(self.expressions(items))),
            (If | When | Unless, _) => self.two_way(at, form),
            (And, tests) => Ok(at.all(self.expressions(tests))),
            (Or, tests) => {
                let tests = self.expressions(tests);
                Ok(self.any(at, tests))
            }
            (Cond, [_, ..]) => self.cond(form),
            (Case, [key, clauses @ ..]) => self.case(at, form, key, clauses),
            (Casematch | Caseconstr, [key, clauses @ ..]) => self.matching(at, form, key, clauses),
            (Let | LetStar | Letrec | Do, _) => self.scoped(|this| this.binding_form(at, form)),
            (Define | DefineRecordType | DefineData | Defconstr, _) => {
                Err(error(form.whole, "expected an expression, found a definition")
                    .with_help("a definition stands at the top level or directly in a body"))
            }
            (Defprim | DefprimDynamic | DefprimOpaque | DefprimAbort | Load, _) => {
                let message = format!("`{}` stands only at the top level", form.keyword.name());
                Err(error(form.whole, message))
            }
            _ => Err(form.malformed()),
        }
    }

    /// Resolves a use of a name, and notes what an internal definition depends on.
    fn resolve(&mut self, name: Name, is_assignment: bool) -> Expansion<Binding> {
        match self.scope.find(name.symbol) {
            Some(Binding::Recursive { variable, group, item }) => {
                self.groups[group].note_use(item);
                Ok(Binding::Local(variable))
            }
            Some(Binding::Keyword(keyword)) => {
                let message = format!("`{}` is a keyword, not a variable", name.symbol);
                Err(Diagnostic::error(Some(name.span), message)
                    .with_help(format!("it is written {}", keyword.usage())))
            }
            Some(binding @ Binding::Global(global)) if self.is_in_operator => {
                Ok(self.host_procedure(name, global).map_or(binding, Binding::Builtin))
            }
            Some(binding) => Ok(binding),
            None => Ok(Binding::Global(self.unknown_name(name, is_assignment))),
        }
    }

    fn reference(&mut self, name: Name) -> Expansion<Expr> {
        let at = self.at(name.span);
        Ok(at.node(match self.resolve(name, false)? {
            Binding::Local(variable) => ExprKind::Local(variable),
            Binding::Global(global) => ExprKind::Global(global),
            Binding::Builtin(builtin) => ExprKind::Builtin(builtin),
            Binding::Machine { index, arity } => {
                let call = |_: &mut Expander, operands| at.node(ExprKind::Machine(index, operands));
                ExprKind::Lambda(self.wrapper(at, arity, call))
            }
            _ => ExprKind::Constant(Datum::Unspecified),
        }))
    }

    /// A procedure of `arity` parameters, whose body `call` makes from them.
    pub(super) fn wrapper(
        &mut self,
        at: At,
        arity: usize,
        call: impl FnOnce(&mut Expander, Vec<Expr>) -> Expr,
    ) -> Lambda {
        let parameters: Vec<_> = (0..arity).map(|_| self.temporary("x")).collect();
        let body = call(self, parameters.iter().map(|&parameter| at.local(parameter)).collect());
        Lambda { parameters, rest: None, body: Box::new(body) }
    }

    fn assignment(&mut self, at: At, name: Name, value: &Syntax) -> Expansion<Expr> {
        let target = self.resolve(name, true);
        let value = Box::new(self.expression(value));
        let refusal = |what: &str| {
            let message = format!("cannot assign to the {what} `{}`", name.symbol);
            Diagnostic::error(Some(name.span), message)
        };
        match target? {
            Binding::Local(variable) => {
                self.program[variable].assigned = true;
                Ok(at.node(ExprKind::SetLocal(variable, value)))
            }
            Binding::Global(global) => {
                if let Definition::Record(_) = self.program[global].definition {
                    return Err(refusal("record procedure"));
                }
                self.program[global].assigned = true;
                Ok(at.node(ExprKind::SetGlobal(global, value)))
            }
            Binding::Broken => Ok(*value),
            _ => Err(refusal("built-in").with_help("define a variable of that name first")),
        }
    }

    fn combination(&mut self, at: At, operator: &Syntax, operands: &[Syntax]) -> Expansion<Expr> {
        let name = operator.as_symbol();
        match name.and_then(|name| self.scope.find(name)) {
            Some(Binding::Machine { index, arity }) if arity == operands.len() => {
                Ok(at.node(ExprKind::Machine(index, self.expressions(operands))))
            }
            Some(Binding::Machine { arity, .. }) => {
                Err(error(operator, format!("`{}` takes {arity} operands", operator.span.text())))
            }
            Some(Binding::Broken) => Ok(at.unspecified()),
            // What such a form holds is not Scheme-core, and would only bring more errors.
            None if name.is_some_and(is_foreign_syntax) => self.reference(Name::of(operator)?),
            _ => {
                let (callee, operands) = (self.expression(operator), self.expressions(operands));
                Ok(self.call(at, callee, operands))
            }
        }
    }

    /// A call, in the most direct form that means the same.
    pub(super) fn call(&self, at: At, callee: Expr, operands: Vec<Expr>) -> Expr {
        let count = operands.len();
        match callee.kind {
            ExprKind::Builtin(builtin) if builtin.accepts(count) => at.apply(builtin, operands),
            ExprKind::Global(global)
                if let Definition::Record(operation) = self.program[global].definition
                    && operation.arity(&self.program) == count =>
            {
                at.node(ExprKind::Record(operation, operands))
            }
            ExprKind::Lambda(Lambda { parameters, rest: None, body })
                if parameters.len() == count =>
            {
                let steps = parameters.into_iter().zip(operands);
                at.block(steps.map(|(variable, value)| binding(variable, value)).collect(), *body)
            }
            _ => at.node(ExprKind::Call(Box::new(callee), operands)),
        }
    }

    pub(super) fn lambda(
        &mut self,
        form: Form,
        fixed: &[Syntax],
        rest: Option<&Syntax>,
        body: &[Syntax],
    ) -> Expansion<Lambda> {
        let names = fixed.iter().chain(rest).map(Name::of).collect::<Expansion<Vec<_>>>()?;
        self.scoped(|this| {
            let mut parameters = this.bind_variables(&names);
            let rest = rest.and_then(|_| parameters.pop());
            Ok(Lambda { parameters, rest, body: Box::new(this.body(form, body)?) })
        })
    }
}

/// The items of a list and what follows its dot. Anything else is a tail alone.
pub(super) fn list_parts(syntax: &Syntax) -> (&[Syntax], Option<&Syntax>) {
    match &syntax.kind {
        SyntaxKind::List(items) => (items, None),
        SyntaxKind::Dotted(items, tail) => (items, Some(tail)),
        _ => (&[], Some(syntax)),
    }
}

impl RecordOp {
    /// How many operands it takes.
    pub fn arity(self, program: &Program) -> usize {
        match self {
            RecordOp::Make(record) => program[record].fields.len(),
            RecordOp::Is(_) | RecordOp::Get(..) => 1,
            RecordOp::Set(..) => 2,
        }
    }
}
