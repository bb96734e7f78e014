//! Quasiquotation: `cons`, `list` and `append` around the parts that stay constant.

use super::build::At;
use super::expression::list_parts;
use super::{Expander, Expansion, Keyword, error};
use crate::tree::Expr;
use crate::{Builtin, Datum, Syntax, SyntaxKind, deep};

/// More items than this before a tail are listed and appended, so a long template is not deep.
const MOST_NESTED_PAIRS: usize = 16;

/// What one item of a list template contributes.
enum Part {
    Literal(Datum),
    Computed(Expr),
    Spliced(Expr),
}

impl Part {
    fn into_expression(self, at: At) -> Expr {
        match self {
            Part::Literal(datum) => at.constant(datum),
            Part::Computed(value) | Part::Spliced(value) => value,
        }
    }
}

impl Expander {
    /// `depth` counts the quasiquotes inside the outermost that enclose the template.
    pub(super) fn template(&mut self, syntax: &Syntax, depth: usize) -> Expansion<Expr> {
        Ok(self.whole_part(syntax, depth)?.into_expression(self.at(syntax.span)))
    }

    fn whole_part(&mut self, syntax: &Syntax, depth: usize) -> Expansion<Part> {
        let part = self.part(syntax, depth)?;
        refuse_splice(part, syntax)
    }

    fn part(&mut self, syntax: &Syntax, depth: usize) -> Expansion<Part> {
        let at = self.at(syntax.span);
        deep(|| match &syntax.kind {
            SyntaxKind::Atom(datum) => Ok(Part::Literal(datum.clone())),
            SyntaxKind::Vector(items) => {
                Ok(match list_of(at, self.parts(items, depth)?, Part::Literal(Datum::Null)) {
                    Part::Literal(list) => {
                        Part::Literal(Datum::Vector(list.items().cloned().collect()))
                    }
                    list => {
                        Part::Computed(at.apply(Builtin::ListToVector, [list.into_expression(at)]))
                    }
                })
            }
            _ => {
                let (items, tail) = list_parts(syntax);
                self.list_part(at, items, tail, depth)
            }
        })
    }

    fn parts(&mut self, items: &[Syntax], depth: usize) -> Expansion<Vec<Part>> {
        items.iter().map(|item| self.part(item, depth)).collect()
    }

    fn list_part(
        &mut self,
        at: At,
        items: &[Syntax],
        tail: Option<&Syntax>,
        depth: usize,
    ) -> Expansion<Part> {
        // `(a . ,b)` is read as `(a unquote b)`, so a marked form is looked for at the end.
        if let ([before @ .., marker, operand], None) = (items, tail)
            && let Some(
                keyword @ (Keyword::Quasiquote | Keyword::Unquote | Keyword::UnquoteSplicing),
            ) = self.keyword(marker)
        {
            let parts = self.parts(before, depth)?;
            let marked = match (keyword, depth) {
                (Keyword::Unquote, 0) => Part::Computed(self.expression(operand)),
                (Keyword::UnquoteSplicing, 0) => Part::Spliced(self.expression(operand)),
                _ => {
                    let depth = if keyword == Keyword::Quasiquote { depth + 1 } else { depth - 1 };
                    let parts = vec![Part::Literal(marker.to_datum()), self.part(operand, depth)?];
                    list_of(at, parts, Part::Literal(Datum::Null))
                }
            };
            return match before {
                [] => Ok(marked),
                _ => Ok(list_of(at, parts, refuse_splice(marked, marker)?)),
            };
        }
        let parts = self.parts(items, depth)?;
        let tail = tail.map_or(Ok(Part::Literal(Datum::Null)), |it| self.whole_part(it, depth))?;
        Ok(list_of(at, parts, tail))
    }
}

fn refuse_splice(part: Part, syntax: &Syntax) -> Expansion<Part> {
    match part {
        Part::Spliced(_) => Err(error(syntax, "`,@` stands only among the items of a list")),
        part => Ok(part),
    }
}

fn list_of(at: At, mut parts: Vec<Part>, mut rest: Part) -> Part {
    while let Some(part) = parts.pop() {
        rest = match (part, rest) {
            (Part::Literal(first), Part::Literal(rest)) => Part::Literal(Datum::cons(first, rest)),
            (Part::Spliced(list), Part::Literal(Datum::Null)) => Part::Computed(list),
            (Part::Spliced(list), rest) => {
                Part::Computed(at.apply(Builtin::Append, [list, rest.into_expression(at)]))
            }
            (last, rest) => {
                let splice = parts.iter().rposition(|part| matches!(part, Part::Spliced(_)));
                let items = parts.drain(splice.map_or(0, |index| index + 1)..).chain([last]);
                Part::Computed(prepend(at, items.map(|it| it.into_expression(at)).collect(), rest))
            }
        };
    }
    rest
}

fn prepend(at: At, items: Vec<Expr>, rest: Part) -> Expr {
    match rest {
        Part::Literal(Datum::Null) => at.apply(Builtin::List, items),
        _ if items.len() > MOST_NESTED_PAIRS => {
            at.apply(Builtin::Append, [at.apply(Builtin::List, items), rest.into_expression(at)])
        }
        _ => (items.into_iter())
            .rfold(rest.into_expression(at), |rest, item| at.apply(Builtin::Cons, [item, rest])),
    }
}
