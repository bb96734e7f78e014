//! Checks an MP program and brings it to one spelling: keywords in lower case, `()` for `nil` and
//! `#f`, and blocks for bare commands.

use scheme::{Datum, Diagnostic, Diagnostics, Source, Symbol, Syntax, SyntaxKind, deep};

use crate::scope::{Scope, suggestion};
use crate::{Checked, at, error, node};

const PROGRAM: &str = "(program (pars NAME ...) (vars NAME ...) BLOCK)";

/// Each keyword with its usage.
const COMMANDS: [(&str, &str); 3] = [
    (":=", "(:= NAME EXPRESSION)"),
    ("if", "(if EXPRESSION BLOCK [BLOCK])"),
    ("while", "(while EXPRESSION BLOCK)"),
];

/// Each operator with its number of operands.
const OPERATORS: [(&str, usize); 6] =
    [("car", 1), ("cdr", 1), ("cons", 2), ("atom", 1), ("equal", 2), ("quote", 1)];

pub(crate) fn parse(source: &'static Source) -> Result<Checked, Diagnostics> {
    let forms = scheme::read_syntax(source)?;
    let Some(program) = forms.first() else {
        return Err(error(source.span(0, 0), format!("expected `{PROGRAM}`, found nothing")).into());
    };
    let parts = section(Some(program), program, &["program"], PROGRAM)?;
    let parameters = section(parts.first(), program, &["pars"], "(pars NAME ...)")?;
    let variables = section(parts.get(1), program, &["vars", "dec"], "(vars NAME ...)")?;

    let mut checker = Checker::default();
    let heading = [checker.declare("pars", parameters), checker.declare("vars", variables)];
    let tree = node("program", heading.into_iter().chain(checker.block(&parts[2..])));
    if let Some(extra) = forms.get(1) {
        let end = source.span(program.span.end as usize - 1, program.span.end as usize);
        let late = error(extra.span, "unexpected text after the program");
        checker.scope.report(late.with_note(Some(end), "the program ends here"));
    }
    checker.scope.finish(tree, parameters.len())
}

/// What follows the keyword in a part of the program's heading.
fn section<'a>(
    form: Option<&'a Syntax>,
    program: &Syntax,
    keywords: &[&str],
    usage: &str,
) -> Result<&'a [Syntax], Diagnostic> {
    let expected = |at: &Syntax| error(at.span, format!("expected `{usage}`"));
    let form = form.ok_or_else(|| expected(program).with_label("missing from this program"))?;
    match compound(form) {
        Some((keyword, _, parts)) if keywords.contains(&keyword.as_str()) => Ok(parts),
        Some((keyword, head, _)) => Err(match suggestion(&keyword, keywords.iter().copied()) {
            Some(near) => expected(head).with_help(near),
            None => expected(form),
        }),
        None => Err(expected(form)),
    }
}

/// For a list that begins with a symbol: its name in lower case, the symbol, and the other items.
fn compound(form: &Syntax) -> Option<(String, &Syntax, &[Syntax])> {
    let (head, parts) = form.as_list()?.split_first()?;
    Some((head.as_symbol()?.as_str().to_ascii_lowercase(), head, parts))
}

fn as_name(form: &Syntax) -> Option<Symbol> {
    form.as_symbol().filter(|name| !name.as_str().eq_ignore_ascii_case("nil"))
}

#[derive(Default)]
struct Checker {
    scope: Scope,
}

impl Checker {
    /// Records an error and gives a tree to stand in for the faulty one, so that checking goes on.
    fn refuse(&mut self, error: Diagnostic) -> Datum {
        self.scope.report(error);
        Datum::Null
    }

    fn not_a_name(&mut self, form: &Syntax) -> Datum {
        let label = if form.as_symbol().is_some() { "this means `()`" } else { "not a name" };
        self.refuse(error(form.span, "expected the name of a variable").with_label(label))
    }

    fn declare(&mut self, keyword: &str, names: &[Syntax]) -> Datum {
        let declared = names.iter().map(|form| match as_name(form) {
            Some(name) => {
                self.scope.declare(name, form.span);
                Datum::Symbol(name)
            }
            None => self.not_a_name(form),
        });
        node(keyword, declared)
    }

    /// The commands of one block, or of the bare commands that stand in its place.
    fn block(&mut self, forms: &[Syntax]) -> Vec<Datum> {
        let commands = match forms {
            [only] if compound(only).is_none() => only.as_list().unwrap_or(forms),
            _ => forms,
        };
        commands.iter().map(|command| deep(|| self.command(command))).collect()
    }

    fn command(&mut self, form: &Syntax) -> Datum {
        let expected = "expected `:=`, `if` or `while`";
        let Some((keyword, head, parts)) = compound(form) else {
            let label = match form.as_list() {
                Some(_) => "a block cannot stand here: remove its outer parentheses",
                None => "expected `(:= ...)`, `(if ...)` or `(while ...)`",
            };
            return self.refuse(error(form.span, "expected a command").with_label(label));
        };
        match (keyword.as_str(), parts) {
            (":=", [target, value]) => {
                let target = match as_name(target) {
                    Some(name) => self.scope.variable(name, target.span, "declare it in `vars`"),
                    None => self.not_a_name(target),
                };
                node(":=", [target, self.expression(value)])
            }
            ("if", [test, arms @ ..]) if matches!(arms.len(), 1 | 2) => {
                let test = self.expression(test);
                let (consequent, alternative) = (self.block(&arms[..1]), self.block(&arms[1..]));
                node("if", [test, Datum::list(consequent), Datum::list(alternative)])
            }
            ("while", [test, body @ ..]) if !body.is_empty() => {
                let test = self.expression(test);
                node("while", std::iter::once(test).chain(self.block(body)))
            }
            _ => self.refuse(match COMMANDS.iter().find(|(known, _)| *known == keyword) {
                Some((_, usage)) => error(form.span, format!("malformed `{keyword}`"))
                    .with_label(format!("expected `{usage}`")),
                None => unknown("command", head, expected, COMMANDS.map(|(known, _)| known)),
            }),
        }
    }

    fn expression(&mut self, form: &Syntax) -> Datum {
        if let Some(name) = as_name(form) {
            return self.scope.variable(name, form.span, "declare it in `vars`, or quote it");
        }
        let Some((operator, head, operands)) = compound(form) else {
            return match &form.kind {
                SyntaxKind::List(items) | SyntaxKind::Dotted(items, _) if !items.is_empty() => {
                    let help = "a constant list is quoted, as in `'(1 2)`";
                    self.refuse(error(form.span, "expected an expression").with_help(help))
                }
                _ => self.datum(form),
            };
        };
        let Some(&(_, wanted)) = OPERATORS.iter().find(|(known, _)| *known == operator) else {
            let expected = "expected `car`, `cdr`, `cons`, `atom` or `equal`";
            return self.refuse(unknown(
                "operator",
                head,
                expected,
                OPERATORS.map(|(name, _)| name),
            ));
        };
        if operands.len() != wanted {
            let wanted = if wanted == 1 { "1 operand" } else { "2 operands" };
            let message = format!("`{operator}` takes {wanted}, not {}", operands.len());
            return self.refuse(error(form.span, message));
        }
        if operator == "quote" {
            return node("quote", [self.datum(&operands[0])]);
        }
        let operation = node(&operator, operands.iter().map(|part| deep(|| self.expression(part))));
        if matches!(operator.as_str(), "car" | "cdr") {
            at(form.span, operation)
        } else {
            operation
        }
    }

    fn datum(&mut self, form: &Syntax) -> Datum {
        let not_in_mp = |what| {
            error(form.span, format!("MP has no {what}"))
                .with_help("its values are symbols, integers, strings, `#t`, `()` and pairs")
        };
        deep(|| match &form.kind {
            SyntaxKind::Atom(Datum::Bool(false)) => Datum::Null,
            SyntaxKind::Atom(Datum::Symbol(_)) if as_name(form).is_none() => Datum::Null,
            SyntaxKind::Atom(Datum::Char(_)) => self.refuse(not_in_mp("characters")),
            SyntaxKind::Vector(_) => self.refuse(not_in_mp("vectors")),
            SyntaxKind::Atom(atom) => atom.clone(),
            SyntaxKind::List(items) => Datum::list(items.iter().map(|item| self.datum(item))),
            SyntaxKind::Dotted(items, tail) => {
                let items: Vec<Datum> = items.iter().map(|item| self.datum(item)).collect();
                Datum::dotted(items, self.datum(tail))
            }
        })
    }
}

fn unknown<const N: usize>(kind: &str, head: &Syntax, label: &str, known: [&str; N]) -> Diagnostic {
    let word = head.span.text();
    let unknown = error(head.span, format!("unknown {kind} `{word}`")).with_label(label);
    suggestion(word, known).into_iter().fold(unknown, Diagnostic::with_help)
}
