//! Tiny's parser, by recursive descent. This file has the declaration, the commands and the
//! layout rule. After a faulty command it skips to the next, to report independent errors at once.

mod expression;
mod lexer;

use scheme::{Datum, Diagnostic, Diagnostics, NESTING_LIMIT, Source, Symbol, deep};

use crate::scope::{Scope, suggestion};
use crate::{Checked, error, node};
use lexer::{KEYWORDS, Kind, Token};

type Parsed<T> = Result<T, Diagnostic>;

pub(crate) fn parse(source: &'static Source) -> Result<Checked, Diagnostics> {
    let tokens = lexer::tokens(source);
    let mut parser = Parser { tokens, index: 0, depth: 0, scope: Scope::default() };
    parser.declaration()?;
    let mut commands = parser.commands(None);
    while let Some(stray) = parser.take(&["}", "else"]) {
        let opener = if stray.is("}") { "{" } else { "if" };
        let message = format!("this `{}` belongs to no `{opener}`", stray.text());
        parser.scope.report(error(stray.span, message));
        parser.skip_command(stray);
        commands.extend(parser.commands(None));
    }
    let variables = node("variables", parser.scope.variables.iter().copied().map(Datum::Symbol));
    parser.scope.finish(node("program", [variables, Datum::list(commands)]), 0)
}

struct Parser {
    tokens: Vec<Token>,
    index: usize,
    depth: usize,
    scope: Scope,
}

impl Parser {
    fn next(&self) -> Token {
        self.tokens[self.index]
    }

    fn advance(&mut self) -> Token {
        self.index += 1;
        self.tokens[self.index - 1]
    }

    fn take(&mut self, words: &[&str]) -> Option<Token> {
        self.next().is_any(words).then(|| self.advance())
    }

    fn take_on_line(&mut self, words: &[&str]) -> Option<Token> {
        if self.next().starts_line { None } else { self.take(words) }
    }

    fn expect(&mut self, word: &str) -> Parsed<Token> {
        self.take(&[word]).ok_or_else(|| {
            let near = suggestion(self.next().text(), [word]);
            near.into_iter().fold(self.expected(&format!("`{word}`")), Diagnostic::with_help)
        })
    }

    /// The error for finding the next token where `wanted` should be.
    fn expected(&self, wanted: &str) -> Diagnostic {
        let token = self.next();
        let found = match token.kind {
            Kind::Invalid => return invalid(token),
            Kind::End => "the end of the file".to_owned(),
            Kind::Word(word) if KEYWORDS.contains(&word) => format!("the keyword `{word}`"),
            _ => format!("`{}`", token.text()),
        };
        error(token.span, format!("expected {wanted}, found {found}"))
    }

    /// Parses something that stands inside something else.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
        if self.depth == NESTING_LIMIT {
            let message = format!("nesting is too deep: the limit is {NESTING_LIMIT} levels");
            return Err(error(self.next().span, message));
        }
        self.depth += 1;
        let parsed = deep(|| parse(self));
        self.depth -= 1;
        parsed
    }

    fn declaration(&mut self) -> Parsed<()> {
        self.expect("variables").map_err(|missing| {
            missing.with_note(None, "a program begins by declaring its names: `variables x y;`")
        })?;
        while !self.next().starts_line && !self.next().is(";") {
            if self.next().kind != Kind::Name {
                return Err(self.expected("the name of a variable or `;`"));
            }
            let name = self.advance();
            self.scope.declare(Symbol::new(name.text()), name.span);
            self.take_on_line(&[","]);
        }
        Ok(())
    }

    fn variable(&mut self, name: Token) -> Datum {
        self.scope.variable(Symbol::new(name.text()), name.span, "declare it after `variables`")
    }

    /// Whether the next token ends a sequence of commands whose lines lie right of `margin`.
    fn at_end_of_commands(&self, margin: Option<usize>) -> bool {
        let next = self.next();
        next.kind == Kind::End
            || next.is_any(&["}", "else"])
            || next.starts_line && margin.is_some_and(|margin| next.indent <= margin)
    }

    fn commands(&mut self, margin: Option<usize>) -> Vec<Datum> {
        let mut commands = Vec::new();
        while !self.at_end_of_commands(margin) {
            if self.take(&[";"]).is_some() {
                continue;
            }
            let (first, start) = (self.next(), self.index);
            let command = self.command().and_then(|command| self.separator().map(|()| command));
            commands.push(command.unwrap_or_else(|error| {
                self.scope.report(error);
                self.index = self.index.max(start + 1);
                self.skip_command(first);
                Datum::Null
            }));
        }
        commands
    }

    fn separator(&self) -> Parsed<()> {
        let is_separated = self.next().starts_line
            || self.next().is_any(&[";", "}", "else"])
            || self.tokens[self.index - 1].is_any(&[";", "}"]);
        if is_separated { Ok(()) } else { Err(self.expected("`;` or the end of the line")) }
    }

    /// Skips what remains of the faulty command that began with `first`, its bodies included.
    fn skip_command(&mut self, first: Token) {
        let mut open_braces = 0;
        loop {
            let next = self.next();
            let begins_another = next.starts_line
                && next.indent <= first.indent
                && !next.is_any(&["then", "do", "{"])
                && !(next.is("else") && next.indent == first.indent);
            if next.kind == Kind::End || open_braces == 0 && (begins_another || next.is("}")) {
                return;
            }
            open_braces += i32::from(next.is("{")) - i32::from(next.is("}"));
            self.advance();
        }
    }

    fn command(&mut self) -> Parsed<Datum> {
        let Some(keyword) = self.take(&["skip", "print", "while", "if"]) else {
            return self.assignment();
        };
        if keyword.is("skip") {
            return Ok(node("skip", []));
        }
        let value = self.expression()?;
        if keyword.is("print") {
            return Ok(node("print", [value]));
        }
        if keyword.is("while") {
            self.expect("do")?;
            return Ok(node("while", [value, self.body(keyword)?]));
        }
        self.expect("then")?;
        let consequent = self.body(keyword)?;
        let alternative = match self.take_else(keyword) {
            Some(keyword) => self.body(keyword)?,
            None => Datum::Null,
        };
        Ok(node("if", [value, consequent, alternative]))
    }

    fn assignment(&mut self) -> Parsed<Datum> {
        if self.next().kind != Kind::Name {
            return Err(self.expected("a command"));
        }
        let name = self.advance();
        if self.take(&[":="]).is_some() {
            let target = self.variable(name);
            return Ok(node(":=", [target, self.expression()?]));
        }
        if self.next().is("=") {
            return Err(self.expected("`:=`").with_help("`=` compares, and `:=` assigns"));
        }
        if self.scope.is_declared(Symbol::new(name.text())) || self.next().kind == Kind::Invalid {
            return Err(self.expected("`:=`"));
        }
        let unknown = error(name.span, format!("expected a command, found `{}`", name.text()));
        let commands = "a command is `NAME := ...`, `skip`, `print`, `while` or `if`";
        let near = suggestion(name.text(), KEYWORDS.iter().copied());
        Err(unknown.with_help(near.unwrap_or_else(|| commands.into())))
    }

    /// Takes the `else` that follows, after any spare `;`, if it belongs to the `if` at `opener`.
    fn take_else(&mut self, opener: Token) -> Option<Token> {
        let spare = self.tokens[self.index..].iter().take_while(|token| token.is(";")).count();
        let next = self.tokens[self.index + spare];
        (next.is("else") && (!next.starts_line || opener.indent <= next.indent)).then(|| {
            self.index += spare;
            self.advance()
        })
    }

    fn body(&mut self, opener: Token) -> Parsed<Datum> {
        self.nested(|parser| match parser.take(&["{"]) {
            Some(brace) => {
                let commands = parser.commands(None);
                parser.close("}", brace).map(|()| Datum::list(commands))
            }
            None => match parser.commands(Some(opener.indent)) {
                none if none.is_empty() => Err(parser
                    .expected("an indented body")
                    .with_note(Some(opener.span), format!("this `{}` has no body", opener.text()))
                    .with_help("indent the body deeper than that line, or put it in `{ }`")),
                commands => Ok(Datum::list(commands)),
            },
        })
    }

    fn close(&mut self, closer: &str, opener: Token) -> Parsed<()> {
        let unclosed = format!("to close this `{}`", opener.text());
        self.expect(closer).map(drop).map_err(|error| error.with_note(Some(opener.span), unclosed))
    }
}

/// The error for text that is no token.
fn invalid(token: Token) -> Diagnostic {
    let text = token.text();
    let first = text.chars().next().unwrap_or_default();
    if first.is_ascii_digit() {
        return error(token.span, format!("`{text}` is not an integer"))
            .with_help("a number is decimal digits only, and a name begins with a letter");
    }
    if let Some(pasted) = scheme::lookalike_error(first, token.span) {
        return pasted;
    }
    let code = u32::from(first);
    let shown = first.escape_debug();
    let unexpected = error(token.span, format!("unexpected character `{shown}` (U+{code:04X})"));
    let meant = match first {
        ':' | '←' => ":=",
        '&' | '∧' => "and",
        '|' | '∨' => "or",
        '!' | '¬' => "not",
        '÷' => "/",
        '·' | '⋅' => "*",
        _ => return unexpected,
    };
    unexpected.with_help(format!("did you mean `{meant}`?"))
}
