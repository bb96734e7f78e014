//! What each name means at the place being expanded.

use rustc_hash::FxHashMap;

use super::{Expander, Form, Keyword, Name};
use crate::tree::{GlobalId, Local, LocalId};
use crate::{Builtin, Span, Symbol, Syntax};

#[derive(Clone, Copy)]
pub(super) enum Binding {
    Local(LocalId),
    /// An internal definition: item `item` of `Expander::groups[group]`.
    Recursive {
        variable: LocalId,
        group: usize,
        item: usize,
    },
    Global(GlobalId),
    Builtin(Builtin),
    Machine {
        index: u32,
        arity: usize,
    },
    Keyword(Keyword),
    /// Its definition was reported as wrong, so its uses are passed over.
    Broken,
}

/// One table and a trail of what each binding hid, so a look-up costs the same at any depth.
#[derive(Default)]
pub(super) struct Scope {
    visible: FxHashMap<Symbol, Binding>,
    hidden: Vec<(Symbol, Option<Binding>)>,
}

impl Scope {
    pub(super) fn bind(&mut self, name: Symbol, binding: Binding) {
        self.hidden.push((name, self.visible.insert(name, binding)));
    }

    pub(super) fn find(&self, name: Symbol) -> Option<Binding> {
        let predefined = || match Keyword::named(name.as_str()) {
            Some(keyword) => Some(Binding::Keyword(keyword)),
            None => Builtin::named(name.as_str()).map(Binding::Builtin),
        };
        self.visible.get(&name).copied().or_else(predefined)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> {
        let builtins = Builtin::ALL.iter().map(|builtin| builtin.name());
        (self.visible.keys().map(|name| name.as_str()))
            .chain(Keyword::NAMES.iter().copied())
            .chain(builtins.filter(|name| !name.starts_with('%')))
    }

    fn unwind(&mut self, depth: usize) {
        for (name, outer) in self.hidden.drain(depth..).rev() {
            match outer {
                Some(binding) => self.visible.insert(name, binding),
                None => self.visible.remove(&name),
            };
        }
    }
}

impl Expander {
    /// Runs `inside`, and then forgets the names that it bound.
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Expander) -> T) -> T {
        let depth = self.scope.hidden.len();
        let result = inside(self);
        self.scope.unwind(depth);
        result
    }

    pub(super) fn variable(&mut self, name: Name) -> LocalId {
        let span = self.place(name.span);
        self.program.add_local(Local { name: name.symbol, span, assigned: false })
    }

    pub(super) fn temporary(&mut self, name: &str) -> LocalId {
        self.program.add_local(Local { name: Symbol::new(name), span: None, assigned: false })
    }

    pub(super) fn bind_variable(&mut self, name: Name) -> LocalId {
        let variable = self.variable(name);
        self.scope.bind(name.symbol, Binding::Local(variable));
        variable
    }

    /// Binds names that must all differ.
    pub(super) fn bind_variables(&mut self, names: &[Name]) -> Vec<LocalId> {
        self.require_distinct(names, "bound");
        names.iter().map(|&name| self.bind_variable(name)).collect()
    }

    pub(super) fn require_distinct(&mut self, names: &[Name], verb: &str) {
        if names.len() < 2 {
            return;
        }
        let mut seen = FxHashMap::<Symbol, Span>::default();
        for name in names {
            let first = *seen.entry(name.symbol).or_insert(name.span);
            if first != name.span {
                self.errors.push(name.repeats(first, verb));
            }
        }
    }

    pub(super) fn keyword(&self, syntax: &Syntax) -> Option<Keyword> {
        let name = syntax.as_symbol()?;
        Keyword::named(name.as_str()).filter(|_| !self.scope.visible.contains_key(&name))
    }

    pub(super) fn form<'a>(&self, whole: &'a Syntax) -> Option<Form<'a>> {
        let (head, operands) = whole.as_list()?.split_first()?;
        Some(Form { keyword: self.keyword(head)?, whole, operands })
    }
}
