//! The declared names of a program, and the errors found in it so far.

use rustc_hash::FxHashMap;
use scheme::{Datum, Diagnostic, Diagnostics, Span, Symbol, nearest_name};

use crate::{Checked, error};

/// Past this many errors, more would only cost time: each searches all names for a near one.
const MOST_ERRORS: usize = 100;

/// So that the many uses of one undeclared name do not crowd out other errors.
const MOST_REPORTS_OF_A_NAME: usize = 3;

#[derive(Default)]
pub(crate) struct Scope {
    pub variables: Vec<Symbol>,
    declarations: FxHashMap<Symbol, Span>,
    undeclared_uses: FxHashMap<Symbol, usize>,
    errors: Vec<Diagnostic>,
}

impl Scope {
    pub fn declare(&mut self, name: Symbol, span: Span) {
        if let Some(&first) = self.declarations.get(&name) {
            let twice = error(span, format!("`{name}` is declared twice"));
            return self.report(twice.with_note(Some(first), "it is first declared here"));
        }
        self.declarations.insert(name, span);
        self.variables.push(name);
    }

    pub fn is_declared(&self, name: Symbol) -> bool {
        self.declarations.contains_key(&name)
    }

    /// The tree for a use of `name`. `remedy` is the help to give if no declared name is near.
    pub fn variable(&mut self, name: Symbol, span: Span, remedy: &str) -> Datum {
        if !self.is_declared(name) && self.errors.len() < MOST_ERRORS {
            let uses = self.undeclared_uses.entry(name).or_default();
            *uses += 1;
            if *uses <= MOST_REPORTS_OF_A_NAME {
                let near = suggestion(name.as_str(), self.variables.iter().map(|v| v.as_str()));
                let undeclared = error(span, format!("`{name}` is not declared"));
                self.report(undeclared.with_help(near.unwrap_or_else(|| remedy.into())));
            }
        }
        Datum::Symbol(name)
    }

    pub fn report(&mut self, error: Diagnostic) {
        if self.errors.len() < MOST_ERRORS {
            self.errors.push(error);
        }
    }

    pub fn finish(self, tree: Datum, parameters: usize) -> Result<Checked, Diagnostics> {
        if self.errors.is_empty() {
            Ok(Checked { tree, variables: self.variables, parameters })
        } else {
            Err(self.errors.into())
        }
    }
}

pub(crate) fn suggestion<'a>(
    word: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    nearest_name(word, known).map(|near| format!("did you mean `{near}`?"))
}
