//! Data as they stand in a source text, each with its place.

use crate::{Datum, Span, Symbol, deep};

#[derive(Debug)]
pub struct Syntax {
    pub kind: SyntaxKind,
    /// A list's runs from its opening parenthesis through its closing one.
    pub span: Span,
}

#[derive(Debug)]
pub enum SyntaxKind {
    /// A boolean, integer, character, string or symbol.
    Atom(Datum),
    /// Also `()`, and `'x` as `(quote x)`.
    List(Vec<Syntax>),
    /// At least one item, and a tail that is not a list.
    Dotted(Vec<Syntax>, Box<Syntax>),
    Vector(Vec<Syntax>),
}

impl Syntax {
    pub fn to_datum(&self) -> Datum {
        deep(|| match &self.kind {
            SyntaxKind::Atom(datum) => datum.clone(),
            SyntaxKind::List(items) => Datum::list(items.iter().map(Syntax::to_datum)),
            SyntaxKind::Dotted(items, tail) => {
                Datum::dotted(items.iter().map(Syntax::to_datum), tail.to_datum())
            }
            SyntaxKind::Vector(items) => {
                Datum::Vector(items.iter().map(Syntax::to_datum).collect())
            }
        })
    }

    pub fn as_symbol(&self) -> Option<Symbol> {
        match &self.kind {
            SyntaxKind::Atom(datum) => datum.as_symbol(),
            _ => None,
        }
    }

    /// The items of a proper list.
    pub fn as_list(&self) -> Option<&[Syntax]> {
        match &self.kind {
            SyntaxKind::List(items) => Some(items),
            _ => None,
        }
    }

    pub(crate) fn into_kind(mut self) -> SyntaxKind {
        std::mem::replace(&mut self.kind, SyntaxKind::Atom(Datum::Null))
    }
}

/// The derived recursion would overflow the stack on deep data.
impl Drop for Syntax {
    fn drop(&mut self) {
        if !matches!(self.kind, SyntaxKind::Atom(_)) {
            deep(|| self.kind = SyntaxKind::Atom(Datum::Null));
        }
    }
}
