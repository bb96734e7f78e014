//! Bodies with internal definitions, and `letrec`.
//!
//! Values become plain steps, in order. Procedures go into a `Letrec` just before the first step
//! that can reach them. Only a value that a step can reach before it is defined needs assignment:
//!
//! ```text
//! (define (f) n) (define n 1) (f)    =>  (let ((n 1)) (letrec ((f (lambda () n))) (f)))
//! (define s (cons 1 (lambda () s)))  =>  s starts undefined, and the lambda checks its flag
//! ```

use rustc_hash::FxHashMap;

use super::build::{At, binding, effect};
use super::expression::list_parts;
use super::{Binding, Expander, Expansion, Form, Keyword, Name, error};
use crate::tree::{Expr, ExprKind, Lambda, LocalId, Step};
use crate::{Builtin, Datum, Syntax};

/// A definition, or without a name an expression among definitions.
pub(super) struct Item<'a> {
    pub(super) name: Option<Name>,
    pub(super) value: Value<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Expression(&'a Syntax),
    Procedure { form: Form<'a>, fixed: &'a [Syntax], rest: Option<&'a Syntax>, body: &'a [Syntax] },
    Unspecified,
}

impl<'a> Item<'a> {
    pub(super) fn definition(form: Form<'a>) -> Expansion<Item<'a>> {
        let [target, body @ ..] = form.operands else { return Err(form.malformed()) };
        let (name, value) = match (list_parts(target), body) {
            (([name, fixed @ ..], rest), _) => (name, Value::Procedure { form, fixed, rest, body }),
            (_, [value]) => (target, Value::Expression(value)),
            (_, []) => (target, Value::Unspecified),
            (_, [_, extra, ..]) => return Err(form.malformed_at(extra)),
        };
        Ok(Item { name: Some(Name::of(name)?), value })
    }
}

/// For each item expanded so far, the items that it mentions.
#[derive(Default)]
pub(super) struct Group(Vec<Vec<usize>>);

impl Group {
    pub(super) fn note_use(&mut self, item: usize) {
        if let Some(uses) = self.0.last_mut() {
            uses.push(item);
        }
    }
}

/// A step and the procedures that it is the first to need.
struct Stage {
    procedures: Vec<(LocalId, Lambda)>,
    step: Step,
}

impl Expander {
    pub(super) fn body(&mut self, form: Form, forms: &[Syntax]) -> Expansion<Expr> {
        let at = self.at(form.whole.span);
        let Some(last) = forms.last() else {
            return Err(form.malformed().with_label("it has no body"));
        };
        self.scoped(|this| {
            let mut items = Vec::new();
            this.gather(forms, &mut items);
            let definitions = items.iter().rposition(|item| item.name.is_some());
            let results = items.split_off(definitions.map_or(0, |last| last + 1));
            this.recursive_bindings(at, &items, |this| {
                if results.is_empty() {
                    return Err(error(last, "a body must end in an expression")
                        .with_label("nothing follows this definition"));
                }
                Ok(at.sequence(results.iter().map(|item| this.value(item.value)).collect()))
            })
        })
    }

    fn gather<'a>(&mut self, forms: &'a [Syntax], items: &mut Vec<Item<'a>>) {
        use Keyword::{Begin, Defconstr, Define, DefineData, DefineRecordType};
        for syntax in forms {
            match self.form(syntax) {
                Some(Form { keyword: Begin, operands, .. }) => {
                    crate::deep(|| self.gather(operands, items));
                }
                Some(form @ Form { keyword: Define, .. }) => items.extend(self.definition(form)),
                Some(form @ Form { keyword: DefineRecordType | DefineData | Defconstr, .. }) => {
                    let procedures = self.record_definition(form);
                    let names: Vec<_> = procedures.iter().map(|&(name, _)| name).collect();
                    self.require_distinct(&names, "defined");
                    for (name, global) in procedures {
                        self.scope.bind(name.symbol, Binding::Global(global));
                    }
                }
                _ => {
                    self.pass_over_macro(syntax);
                    items.push(Item { name: None, value: Value::Expression(syntax) });
                }
            }
        }
    }

    /// Parses a `define`. If it is malformed, uses of its name bring no further errors.
    pub(super) fn definition<'a>(&mut self, form: Form<'a>) -> Option<Item<'a>> {
        let item = self.recover(Item::definition(form));
        if let (None, Some(name)) = (&item, form.operands.first().and_then(Syntax::as_symbol)) {
            self.scope.bind(name, Binding::Broken);
        }
        item
    }

    pub(super) fn value(&mut self, value: Value) -> Expr {
        match value {
            Value::Expression(syntax) => self.expression(syntax),
            Value::Unspecified => At(None).unspecified(),
            Value::Procedure { form, fixed, rest, body } => {
                let at = self.at(form.whole.span);
                let lambda = crate::deep(|| self.lambda(form, fixed, rest, body));
                self.recover(lambda).map_or(at.unspecified(), |it| at.node(ExprKind::Lambda(it)))
            }
        }
    }

    /// `letrec*`. The caller ends the scope of the names.
    pub(super) fn recursive_bindings(
        &mut self,
        at: At,
        items: &[Item],
        result: impl FnOnce(&mut Expander) -> Expansion<Expr>,
    ) -> Expansion<Expr> {
        if items.is_empty() {
            return result(self);
        }
        let names: Vec<_> = items.iter().filter_map(|item| item.name).collect();
        self.require_distinct(&names, "defined");
        let group = self.groups.len();
        self.groups.push(Group::default());
        let mut variables = Vec::new();
        for (item, Item { name, .. }) in items.iter().enumerate() {
            variables.push(name.map(|name| {
                let variable = self.variable(name);
                self.scope.bind(name.symbol, Binding::Recursive { variable, group, item });
                variable
            }));
        }
        let mut steps = Vec::new();
        for (item, variable) in items.iter().zip(variables) {
            self.groups[group].0.push(Vec::new());
            steps.push(Step { variable, value: self.value(item.value) });
        }
        self.groups[group].0.push(Vec::new());
        let result = result(self);
        let uses = self.groups.pop().unwrap_or_default().0;
        steps.push(effect(result?));
        let (stages, early) = self.schedule(steps, &uses);
        Ok(self.assemble(at, stages, &early))
    }

    /// Orders the items, and finds the variables that may be used before they are defined.
    fn schedule(&self, items: Vec<Step>, uses: &[Vec<usize>]) -> (Vec<Stage>, Vec<LocalId>) {
        let variables: Vec<_> = items.iter().map(|item| item.variable).collect();
        let (mut waiting, mut steps) = (Vec::new(), Vec::new());
        for (index, Step { variable, value }) in items.into_iter().enumerate() {
            waiting.push(match (variable, value.kind) {
                (Some(variable), ExprKind::Lambda(lambda)) if !self.program[variable].assigned => {
                    Some((variable, lambda))
                }
                (_, kind) => {
                    steps.push((index, Step { variable, value: Expr { kind, span: value.span } }));
                    None
                }
            });
        }
        let is_procedure: Vec<bool> = waiting.iter().map(Option::is_some).collect();
        let (mut stages, mut early) = (Vec::new(), Vec::new());
        for (index, step) in steps {
            let is_result = index + 1 == uses.len();
            let mut pending = if is_result { (0..index).collect() } else { uses[index].clone() };
            let mut procedures = Vec::new();
            while let Some(used) = pending.pop() {
                if let Some(procedure) = waiting[used].take() {
                    procedures.push(procedure);
                    pending.extend(&uses[used]);
                } else if !is_procedure[used] && used >= index {
                    early.extend(variables[used]);
                }
            }
            procedures.sort_by_key(|&(variable, _)| variable);
            stages.push(Stage { procedures, step });
        }
        early.sort();
        early.dedup();
        (stages, early)
    }

    fn assemble(&mut self, at: At, mut stages: Vec<Stage>, early: &[LocalId]) -> Expr {
        let mut declarations = Vec::new();
        let mut flags = FxHashMap::default();
        for &variable in early {
            let flag = self.temporary(&format!("{}-defined?", self.program[variable].name));
            self.program[variable].assigned = true;
            self.program[flag].assigned = true;
            declarations.extend([variable, flag].map(|each| binding(each, at.boolean(false))));
            flags.insert(variable, flag);
        }
        for Stage { procedures, step } in &mut stages {
            if flags.is_empty() {
                break;
            }
            for (_, lambda) in procedures {
                self.check_defined(&mut lambda.body, &flags);
            }
            self.check_defined(&mut step.value, &flags);
            if let Some((variable, flag)) = step.variable.and_then(|it| flags.remove_entry(&it)) {
                let set = |target, value| at.node(ExprKind::SetLocal(target, Box::new(value)));
                let value = std::mem::replace(&mut step.value, at.unspecified());
                *step =
                    effect(at.sequence(vec![set(variable, value), set(flag, at.boolean(true))]));
            }
        }
        // From the inside out; `steps` holds, last first, those that still await their block.
        let (mut result, mut steps) = (None, Vec::new());
        for Stage { procedures, step } in stages.into_iter().rev() {
            let mut inner = match result {
                Some(inner) => {
                    steps.push(step);
                    inner
                }
                None => step.value,
            };
            if !procedures.is_empty() {
                let body = at.block(steps.drain(..).rev().collect(), inner);
                inner = at.node(ExprKind::Letrec(procedures, Box::new(body)));
            }
            result = Some(inner);
        }
        declarations.extend(steps.into_iter().rev());
        at.block(declarations, result.unwrap_or_else(|| at.unspecified()))
    }

    fn check_defined(&self, expression: &mut Expr, flags: &FxHashMap<LocalId, LocalId>) {
        if let ExprKind::Local(variable) = expression.kind
            && let Some(&flag) = flags.get(&variable)
        {
            let at = At(expression.span);
            let name = at.constant(Datum::Symbol(self.program[variable].name));
            let failure = at.apply(Builtin::Undefined, [name]);
            *expression = at.choose(at.local(flag), at.local(variable), failure);
        } else {
            expression.for_each_child_mut(|child| self.check_defined(child, flags));
        }
    }
}
