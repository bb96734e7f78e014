//! The answer to `--why NAME`: a note for each variable of that name.

use std::collections::BTreeMap;

use scheme::tree::Definition;
use scheme::{Diagnostic, Diagnostics, Span, Symbol, nearest_name};

use super::Annotation;
use super::findings::Time;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Variable,
    /// A top-level value, which is static unless something says otherwise.
    Global,
    Procedure,
    Operator,
}

impl Annotation<'_> {
    /// Fails if the program binds no such name.
    pub fn why(&self, name: &str) -> Result<Diagnostics, Diagnostic> {
        let bindings = self.bindings();
        let is_meant = |span: &Span, known: Symbol| known.as_str() == name || span.text() == name;
        let named = bindings.iter().filter(|(span, (known, _))| is_meant(span, *known));
        let (reached, others): (Vec<_>, Vec<_>) =
            named.partition(|(span, _)| self.findings.times.contains_key(span));
        let shown = if reached.is_empty() { others } else { reached };
        if shown.is_empty() {
            let error = Diagnostic::error(None, format!("the program has no variable `{name}`"));
            let near = nearest_name(name, bindings.values().map(|(name, _)| name.as_str()));
            return Err(match near {
                Some(near) => error.with_help(format!("did you mean `{near}`?")),
                None => error,
            });
        }
        let answer = |(&span, &(name, role))| self.answer(span, name, role);
        Ok(Diagnostics(shown.into_iter().map(answer).collect()))
    }

    fn bindings(&self) -> BTreeMap<Span, (Symbol, Role)> {
        let source = self.request.source;
        let locals = source.locals.iter().map(|local| (local.span, local.name, Role::Variable));
        let globals = source.globals.iter().map(|global| {
            let role = match global.definition {
                Definition::Value(_) => Role::Global,
                Definition::Undefined => Role::Variable,
                Definition::Procedure(_) => Role::Procedure,
                Definition::Operator(..) | Definition::Record(_) => Role::Operator,
            };
            (global.span, global.name, role)
        });
        let mut bindings: BTreeMap<_, _> = (locals.chain(globals))
            .filter_map(|(span, name, role)| Some((span?, (name, role))))
            .collect();
        for signature in self.listings.iter().flat_map(|listing| &listing.signatures) {
            bindings.entry(signature.span).and_modify(|(_, role)| *role = Role::Procedure);
        }
        bindings
    }

    fn answer(&self, span: Span, name: Symbol, role: Role) -> Diagnostic {
        let note = |message: String| Diagnostic::note(Some(span), message);
        let times = self.findings.times.get(&span).filter(|_| role != Role::Operator);
        let Some((times, (time, cause))) = times.and_then(|it| Some((it, it.0.last_key_value()?)))
        else {
            return note(match role {
                Role::Global => format!("`{name}` is static"),
                Role::Operator => format!("`{name}` is an operator: ask about a variable"),
                Role::Procedure if self.request.options.cps => {
                    format!("`{name}` is a procedure: ask about one of its parameters")
                }
                _ => format!("`{name}` is not specialized: it is in an operator, or never reached"),
            });
        };
        let subject = match role {
            Role::Procedure => format!("the result of `{name}`"),
            _ => format!("`{name}`"),
        };
        let mut answer = note(match time {
            Time::Never => format!("{subject} never gets a value"),
            Time::Static => format!("{subject} is static"),
            Time::Partial => format!("{subject} is static in shape, and has dynamic parts"),
            Time::Dynamic => format!("{subject} is dynamic"),
        });
        let Some(cause) = cause else { return answer };
        if times.0.range(Time::Static..*time).next().is_some() {
            answer = answer.with_label("on some paths; on others it is static");
        }
        let explanation = self.explain(span, Some(name), cause);
        for step in explanation.steps {
            answer = answer.with_note(step.span, step.text);
        }
        explanation.remedies.into_iter().fold(answer, Diagnostic::with_help)
    }
}
