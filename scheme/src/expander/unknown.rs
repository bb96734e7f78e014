//! Names that nothing defines. A `set!` in an operator declares one; the rest are errors.

use super::{Binding, Expander, Name};
use crate::tree::{Definition, GlobalId};
use crate::{Diagnostic, Span, Symbol, Syntax, nearest_name};

/// Each search reads every name in scope, and later errors than these are not shown.
const MOST_SUGGESTIONS: usize = 200;

pub(super) struct Unknown {
    global: GlobalId,
    first_use: Span,
    suggestion: Option<&'static str>,
    is_declared: bool,
}

/// What other Schemes have and Scheme-core lacks: why, whether it is syntax, and its names.
const REFUSED: &[(&str, bool, &str)] = &[
    (
        "macros",
        true,
        "define-syntax let-syntax letrec-syntax syntax-rules syntax-case define-macro",
    ),
    ("macros", true, "extend-syntax"),
    ("first-class continuations", false, "call/cc call-with-current-continuation dynamic-wind"),
    ("inexact numbers", false, "inexact exact->inexact sqrt exp log sin cos tan asin acos atan"),
    ("ports on files", false, "open-input-file open-output-file call-with-input-file"),
    ("ports on files", false, "call-with-output-file with-input-from-file with-output-to-file"),
    ("ports on files", false, "open-binary-input-file open-binary-output-file file-exists?"),
    ("ports on files", false, "delete-file close-port close-input-port close-output-port"),
    ("multiple values", false, "values call-with-values floor/ truncate/ exact-integer-sqrt"),
    ("multiple values", true, "let-values let*-values define-values receive"),
    ("exception handlers", false, "raise raise-continuable with-exception-handler"),
    ("exception handlers", true, "guard"),
    ("promises", false, "delay delay-force make-promise force"),
    ("parameter objects", false, "make-parameter"),
    ("parameter objects", true, "parameterize fluid-let"),
    ("procedures with several parameter lists", true, "case-lambda"),
    ("libraries", true, "import define-library library cond-expand"),
    ("bytevectors", false, "bytevector make-bytevector bytevector-u8-ref bytevector-u8-set!"),
    ("evaluation at run time", false, "eval"),
];

fn refusal(name: Symbol) -> Option<(&'static str, bool)> {
    let row = REFUSED.iter().find(|(.., names)| names.split(' ').any(|it| it == name.as_str()));
    row.map(|&(feature, is_syntax, _)| (feature, is_syntax))
}

pub(super) fn is_foreign_syntax(name: Symbol) -> bool {
    refusal(name).is_some_and(|(_, is_syntax)| is_syntax)
}

impl Expander {
    pub(super) fn unknown_name(&mut self, name: Name, is_assignment: bool) -> GlobalId {
        let declares = is_assignment && self.is_in_operator;
        if let Some(known) = self.unknown.get_mut(&name.symbol) {
            known.is_declared |= declares;
            if std::ptr::eq(known.first_use.source, name.span.source)
                && name.span.start < known.first_use.start
            {
                known.first_use = name.span;
            }
            return known.global;
        }
        self.suggestions_sought += 1;
        let is_sought = !declares && self.suggestions_sought <= MOST_SUGGESTIONS;
        let suggestion =
            is_sought.then(|| nearest_name(name.symbol.as_str(), self.scope.names())).flatten();
        let global = self.add_global(name, Definition::Undefined);
        let unknown = Unknown { global, first_use: name.span, suggestion, is_declared: declares };
        self.unknown.insert(name.symbol, unknown);
        global
    }

    /// A macro's definition is refused, and that says all there is to say about its uses.
    pub(super) fn pass_over_macro(&mut self, form: &Syntax) {
        if let Some([head, name, ..]) = form.as_list()
            && let (Some(head), Some(name)) = (head.as_symbol(), name.as_symbol())
            && head.as_str() == "define-syntax"
            && self.scope.find(head).is_none()
        {
            self.scope.bind(name, Binding::Broken);
        }
    }

    pub(super) fn report_unknown_names(&mut self) {
        let declared = self.unknown.iter().filter(|(_, unknown)| unknown.is_declared);
        let declared: Vec<_> =
            declared.map(|(name, _)| name.as_str()).take(MOST_SUGGESTIONS).collect();
        for (&name, unknown) in self.unknown.iter().filter(|(_, unknown)| !unknown.is_declared) {
            let at = Some(unknown.first_use);
            if let Some((feature, _)) = refusal(name) {
                let message = format!("`{name}` is not in Scheme-core, which has no {feature}");
                self.errors.push(Diagnostic::error(at, message));
                continue;
            }
            let undefined = Diagnostic::error(at, format!("`{name}` is not defined"));
            let near = || nearest_name(name.as_str(), declared.iter().copied());
            self.errors.push(match unknown.suggestion.or_else(near) {
                Some(near) => undefined.with_help(format!("did you mean `{near}`?")),
                None => undefined,
            });
        }
    }
}
