//! The top level: first every name is declared, then every definition is expanded.

use rustc_hash::FxHashMap;

use super::body::{Item, Value};
use super::build::At;
use super::operators::Operator;
use super::{Binding, Expander, Form, Keyword, Name};
use crate::tree::{Definition, Expr, ExprKind, Global, GlobalId};
use crate::{Builtin, Source, Span, Symbol, Syntax};

/// The name of the value definition that a top-level expression becomes.
pub(crate) const ANONYMOUS: &str = "_";

#[derive(Default)]
struct Declarations<'a> {
    values: Vec<(GlobalId, Item<'a>)>,
    operators: Vec<(GlobalId, Option<GlobalId>, Operator<'a>)>,
    /// Where each name is defined, and whether as an operator.
    defined: FxHashMap<Symbol, (Span, GlobalId, bool)>,
}

impl Expander {
    pub(super) fn top_level(&mut self, forms: &[Syntax], roots: &[&'static Source]) {
        let mut declarations = Declarations::default();
        // The default goal is the first procedure of the file itself, whatever it loads before.
        let goal = forms.iter().position(|syntax| {
            roots.iter().any(|&root| std::ptr::eq(root, syntax.span.source))
                && self.defines_procedure(syntax)
        });
        let goal = goal.map(|index| (index, self.anonymous(&forms[index])));
        for (index, syntax) in forms.iter().enumerate() {
            let reserved = goal.filter(|&(goal, _)| goal == index).map(|(_, id)| id);
            self.declare(syntax, reserved, &mut declarations);
        }
        for (id, item) in declarations.values {
            self.program[id].definition = match self.value(item.value) {
                Expr { kind: ExprKind::Lambda(lambda), .. } if item.name.is_some() => {
                    Definition::Procedure(lambda)
                }
                value => Definition::Value(value),
            };
        }
        for (id, holder, operator) in &declarations.operators {
            self.operator(operator, *id, *holder);
        }
        self.demote_assigned_procedures();
        self.wrap_computed_goal();
    }

    fn defines_procedure(&self, syntax: &Syntax) -> bool {
        let form = self.form(syntax).filter(|form| form.keyword == Keyword::Define);
        match form.map(Item::definition) {
            Some(Ok(Item { value: Value::Procedure { .. }, .. })) => true,
            Some(Ok(Item { value: Value::Expression(value), .. })) => {
                self.form(value).is_some_and(|form| form.keyword == Keyword::Lambda)
            }
            _ => false,
        }
    }

    fn anonymous(&mut self, syntax: &Syntax) -> GlobalId {
        let name = Name { symbol: Symbol::new(ANONYMOUS), span: syntax.span };
        self.add_global(name, Definition::Undefined)
    }

    fn declare<'a>(
        &mut self,
        syntax: &'a Syntax,
        reserved: Option<GlobalId>,
        declarations: &mut Declarations<'a>,
    ) {
        use Keyword::*;
        match self.form(syntax) {
            Some(form @ Form { keyword: Define, .. }) => {
                if let Some(item @ Item { name: Some(name), .. }) = self.definition(form) {
                    let id = reserved.unwrap_or_else(|| self.anonymous(syntax));
                    (self.program[id].name, self.program[id].span) =
                        (name.symbol, self.place(name.span));
                    self.publish(name, id, false, declarations);
                    declarations.values.push((id, item));
                }
            }
            Some(form @ Form { keyword: DefineRecordType | DefineData | Defconstr, .. }) => {
                for (name, id) in self.record_definition(form) {
                    self.publish(name, id, false, declarations);
                }
            }
            Some(
                form @ Form {
                    keyword: Defprim | DefprimDynamic | DefprimOpaque | DefprimAbort, ..
                },
            ) => {
                let Some(operator) = self.recover(Operator::parse(form)) else { return };
                let name = operator.name;
                let holder = operator.is_computed(self).then(|| {
                    let symbol = Symbol::new(&format!("{}-procedure", name.symbol));
                    self.add_global(Name { symbol, ..name }, Definition::Undefined)
                });
                let id = self.add_global(name, Definition::Undefined);
                self.publish(name, id, true, declarations);
                declarations.operators.push((id, holder, operator));
            }
            _ => {
                self.pass_over_macro(syntax);
                let item = Item { name: None, value: Value::Expression(syntax) };
                declarations.values.push((self.anonymous(syntax), item));
            }
        }
    }

    fn publish(&mut self, name: Name, id: GlobalId, is_operator: bool, all: &mut Declarations) {
        match all.defined.insert(name.symbol, (name.span, id, is_operator)) {
            // As in Similix, a later file may override an operator.
            Some((first, overridden, true)) if !std::ptr::eq(first.source, name.span.source) => {
                self.program[overridden].name = Symbol::new(&format!("overridden-{}", name.symbol));
            }
            Some((first, ..)) => self.errors.push(name.repeats(first, "defined")),
            None => {}
        }
        if !(self.is_system && Builtin::named(name.symbol.as_str()).is_some()) {
            self.scope.bind(name.symbol, Binding::Global(id));
        }
    }

    /// Where `main` is a variable, the goal is a procedure that calls its value.
    fn wrap_computed_goal(&mut self) {
        let Some(value) = self.program.find("main") else { return };
        let Global { name, span, definition: Definition::Value(procedure), .. } =
            &self.program[value]
        else {
            return;
        };
        let (name, span, arity) = (*name, *span, self.fixed_arity(procedure));
        let arity = arity.filter(|_| !self.program[value].assigned);
        let lambda = self.forwarder(At(span), ExprKind::Global(value), arity);
        self.program[value].name = Symbol::new("main-procedure");
        let definition = Definition::Procedure(lambda);
        self.program.add_global(Global { name, span, definition, assigned: false });
    }

    fn demote_assigned_procedures(&mut self) {
        for global in self.program.globals.iter_mut().filter(|global| global.assigned) {
            let definition = std::mem::replace(&mut global.definition, Definition::Undefined);
            global.definition = match definition {
                Definition::Procedure(lambda) | Definition::Operator(_, lambda) => {
                    Definition::Value(Expr { kind: ExprKind::Lambda(lambda), span: global.span })
                }
                other => other,
            };
        }
    }
}
