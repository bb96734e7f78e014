//! Expressions as data, with `let`, `let*`, named `let` and internal definitions recovered.

use super::usage::loop_parts;
use super::{Dialect, Printer, form, headed};
use crate::tree::{Expr, ExprKind, GlobalId, Lambda, LocalId, Step};
use crate::{Datum, deep};

/// A block whose bindings and effects alternate more often than this is one `let*`, with the
/// effects inside the bindings, so that a long block is not a deep text.
const MOST_NESTED_LETS: usize = 4;

impl Printer<'_> {
    pub(super) fn expression(&mut self, expression: &Expr) -> Datum {
        deep(|| match &expression.kind {
            ExprKind::Constant(datum) => constant(datum),
            ExprKind::Local(id) => self.names.local(*id),
            ExprKind::Global(id) => self.global(*id),
            ExprKind::Builtin(builtin) => Datum::symbol(builtin.name()),
            ExprKind::SetLocal(id, value) => {
                form("set!", [self.names.local(*id), self.expression(value)])
            }
            ExprKind::SetGlobal(id, value) => {
                form("set!", [self.global(*id), self.expression(value)])
            }
            ExprKind::If(parts) => self.conditional(expression, parts),
            ExprKind::Block(..) => begin(self.sequence(expression)),
            ExprKind::Letrec(procedures, body) => match self.named_let(expression) {
                Some(named_let) => named_let,
                None => self.letrec(procedures, body),
            },
            ExprKind::Lambda(lambda) => self.procedure("lambda", None, lambda),
            ExprKind::Call(callee, operands) => {
                headed(self.expression(callee), self.expressions(operands))
            }
            ExprKind::Apply(builtin, operands) => form(builtin.name(), self.expressions(operands)),
            ExprKind::Record(operation, operands) => {
                let name = self.names.operation(*operation).expect("every use was counted");
                headed(Datum::Symbol(name), self.expressions(operands))
            }
            ExprKind::Machine(index, operands) => {
                form(&format!("%machine-{index}"), self.expressions(operands))
            }
        })
    }

    fn expressions(&mut self, expressions: &[Expr]) -> Vec<Datum> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    fn global(&self, id: GlobalId) -> Datum {
        Datum::Symbol(self.names.global(self.program, id).expect("a global in use has a name"))
    }

    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.names.depth();
        let result = deep(|| inside(self));
        self.names.release(depth);
        result
    }

    /// `(keyword (name parameter ...) body ...)`, where a `lambda` has no name.
    pub(super) fn procedure(
        &mut self,
        keyword: &str,
        name: Option<Datum>,
        lambda: &Lambda,
    ) -> Datum {
        self.scoped(|this| {
            let fixed = lambda.parameters.iter().map(|&parameter| this.names.bind(parameter));
            let heading: Vec<_> = name.into_iter().chain(fixed).collect();
            let rest = lambda.rest.map_or(Datum::Null, |rest| this.names.bind(rest));
            with_body(keyword, [Datum::dotted(heading, rest)], this.body(&lambda.body))
        })
    }

    /// A sequence that may start with definitions.
    fn body(&mut self, expression: &Expr) -> Vec<Datum> {
        match &expression.kind {
            ExprKind::Letrec(procedures, body) if !self.is_loop(expression) => {
                self.scoped(|this| {
                    let names = this.bind_procedures(procedures);
                    let mut forms: Vec<_> = (names.into_iter().zip(procedures))
                        .map(|(name, (_, lambda))| this.procedure("define", Some(name), lambda))
                        .collect();
                    forms.extend(this.sequence(body));
                    forms
                })
            }
            _ => self.sequence(expression),
        }
    }

    fn bind_procedures(&mut self, procedures: &[(LocalId, Lambda)]) -> Vec<Datum> {
        procedures.iter().map(|&(name, _)| self.names.bind(name)).collect()
    }

    fn letrec(&mut self, procedures: &[(LocalId, Lambda)], body: &Expr) -> Datum {
        self.scoped(|this| {
            let names = this.bind_procedures(procedures);
            let bindings = (names.into_iter().zip(procedures)).map(|(name, (_, lambda))| {
                Datum::list([name, this.procedure("lambda", None, lambda)])
            });
            with_body("letrec", [Datum::list(bindings)], this.body(body))
        })
    }

    fn is_loop(&self, expression: &Expr) -> bool {
        loop_parts(expression).is_some_and(|(name, ..)| self.usage.is_loop[name.0 as usize])
    }

    fn named_let(&mut self, expression: &Expr) -> Option<Datum> {
        let (name, lambda, starts) = loop_parts(expression).filter(|_| self.is_loop(expression))?;
        let starts = self.expressions(starts);
        Some(self.scoped(|this| {
            let name = this.names.bind(name);
            let bindings = (lambda.parameters.iter().zip(starts))
                .map(|(&parameter, start)| Datum::list([this.names.bind(parameter), start]));
            with_body("let", [name, Datum::list(bindings)], this.body(&lambda.body))
        }))
    }

    /// The expressions that a `begin` would hold.
    pub(super) fn sequence(&mut self, expression: &Expr) -> Vec<Datum> {
        let (mut steps, mut result) = (Vec::new(), expression);
        while let ExprKind::Block(more, inner) = &result.kind {
            steps.extend(more);
            result = inner;
        }
        let absorbed = steps.pop_if(|last| self.absorbs(last, result));
        let effects = steps.iter().rev().take_while(|step| step.variable.is_none()).count();
        let (steps, effects) = steps.split_at(steps.len() - effects);
        let leading = steps.iter().take_while(|step| step.variable.is_none()).count();
        let (leading, steps) = steps.split_at(leading);

        let mut forms = self.effects(leading);
        forms.extend(self.scoped(|this| {
            this.lets(steps, |this| match (absorbed, effects) {
                (None, []) if !steps.is_empty() => this.body(result),
                _ => {
                    let mut forms = this.effects(effects);
                    forms.push(match absorbed {
                        Some(step) => this.absorbing(step, result),
                        None => this.expression(result),
                    });
                    forms
                }
            })
        }));
        forms
    }

    fn effects(&mut self, steps: &[&Step]) -> Vec<Datum> {
        steps.iter().flat_map(|step| self.sequence(&step.value)).collect()
    }

    /// Wraps `inside` in the steps, of which the first and the last bind a variable.
    fn lets(
        &mut self,
        steps: &[&Step],
        inside: impl FnOnce(&mut Self) -> Vec<Datum>,
    ) -> Vec<Datum> {
        let mut runs: Vec<_> =
            steps.chunk_by(|a, b| a.variable.is_some() == b.variable.is_some()).collect();
        if runs.len() > 2 * MOST_NESTED_LETS {
            runs = vec![steps];
        }
        let mut layers = Vec::new();
        for run in runs {
            layers.push(match run[0].variable {
                Some(_) => self.bindings(run),
                None => ("begin", self.effects(run)),
            });
        }
        layers.into_iter().rfold(inside(self), |inner, (keyword, parts)| match keyword {
            "begin" => parts.into_iter().chain(inner).collect(),
            _ => vec![with_body(keyword, [Datum::list(parts)], inner)],
        })
    }

    fn bindings(&mut self, steps: &[&Step]) -> (&'static str, Vec<Datum>) {
        let (mut bindings, mut pending) = (Vec::new(), Vec::new());
        for step in steps {
            pending.extend(self.sequence(&step.value));
            if let Some(variable) = step.variable {
                let value = begin(std::mem::take(&mut pending));
                bindings.push(Datum::list([self.names.bind(variable), value]));
            }
        }
        // Other Schemes evaluate the bindings of a `let` in any order.
        let is_ordered = self.dialect == Dialect::Portable && bindings.len() > 1
            || steps.iter().filter_map(|step| step.variable).any(|it| self.names.has_appeared(it));
        (if is_ordered { "let*" } else { "let" }, bindings)
    }
}

pub(super) fn with_body<const N: usize>(
    keyword: &str,
    heading: [Datum; N],
    body: Vec<Datum>,
) -> Datum {
    form(keyword, heading.into_iter().chain(body))
}

fn begin(mut forms: Vec<Datum>) -> Datum {
    if forms.len() == 1 { forms.remove(0) } else { form("begin", forms) }
}

fn constant(datum: &Datum) -> Datum {
    match datum {
        Datum::Unspecified => form("if", [Datum::Bool(false), Datum::Bool(false)]),
        Datum::Null | Datum::Symbol(_) | Datum::Pair(_) | Datum::Vector(_) => {
            form("quote", [datum.clone()])
        }
        _ => datum.clone(),
    }
}
