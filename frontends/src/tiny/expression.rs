//! Tiny's expressions: one procedure for each level of precedence, loosest first.

use num_bigint::BigInt;
use scheme::{Datum, Span};

use super::lexer::{Kind, Token};
use super::{Parsed, Parser};
use crate::{at, error, node};

/// How many operators may lie above an operand. A long sum is as deep as it has terms, though it
/// does not look nested.
const HEIGHT_LIMIT: usize = 100_000;

const COMPARISONS: &[&str] = &["=", "!=", "<", "<=", ">", ">="];

struct Expression {
    tree: Datum,
    height: usize,
}

fn operation<const N: usize>(
    operator: &str,
    span: Span,
    operands: [Expression; N],
) -> Parsed<Expression> {
    let height = 1 + operands.iter().map(|operand| operand.height).max().unwrap_or(0);
    if height > HEIGHT_LIMIT {
        let message = format!("the expression is too long: the limit is {HEIGHT_LIMIT} operators");
        return Err(error(span, message).with_help("compute it in several assignments"));
    }
    let tree = node(operator, operands.map(|operand| operand.tree));
    Ok(Expression {
        tree: if matches!(operator, "/" | "%") { at(span, tree) } else { tree },
        height,
    })
}

fn binary(left: Expression, operator: Token, right: Expression) -> Parsed<Expression> {
    operation(operator.standard_spelling(), operator.span, [left, right])
}

impl Parser {
    pub(super) fn expression(&mut self) -> Parsed<Datum> {
        self.disjunction().map(|expression| expression.tree)
    }

    /// Operands joined by any of `operators`, grouped to the left.
    fn chain(
        &mut self,
        operators: &[&str],
        operand: fn(&mut Parser) -> Parsed<Expression>,
    ) -> Parsed<Expression> {
        let mut left = operand(self)?;
        while let Some(operator) = self.take_on_line(operators) {
            left = binary(left, operator, operand(self)?)?;
        }
        Ok(left)
    }

    fn disjunction(&mut self) -> Parsed<Expression> {
        self.chain(&["or"], |parser| parser.chain(&["and"], Parser::negation))
    }

    fn negation(&mut self) -> Parsed<Expression> {
        match self.take(&["not"]) {
            Some(not) => operation("not", not.span, [self.nested(Parser::negation)?]),
            None => self.comparison(),
        }
    }

    fn comparison(&mut self) -> Parsed<Expression> {
        let left = self.sum()?;
        let Some(operator) = self.take_on_line(COMPARISONS) else { return Ok(left) };
        let right = self.sum()?;
        match self.take_on_line(COMPARISONS) {
            Some(second) => Err(error(second.span, "comparisons cannot be chained")
                .with_help("join them with `and`, as in `a < b and b < c`")),
            None => binary(left, operator, right),
        }
    }

    fn sum(&mut self) -> Parsed<Expression> {
        self.chain(&["+", "-"], |parser| parser.chain(&["*", "/", "%"], Parser::factor))
    }

    fn factor(&mut self) -> Parsed<Expression> {
        if let Some(minus) = self.take(&["-"]) {
            return operation("negate", minus.span, [self.nested(Parser::factor)?]);
        }
        if let Some(parenthesis) = self.take(&["("]) {
            let inner = self.nested(Parser::disjunction)?;
            return self.close(")", parenthesis).map(|()| inner);
        }
        let token = self.next();
        let tree = match token.kind {
            Kind::Name => self.variable(token),
            Kind::Integer => Datum::integer(token.text().parse::<BigInt>().unwrap_or_default()),
            _ => return Err(self.expected("an expression")),
        };
        self.advance();
        Ok(Expression { tree, height: 0 })
    }
}
