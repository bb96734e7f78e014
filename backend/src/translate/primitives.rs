//! Chooses how each built-in procedure is compiled, and compiles the tests of type and identity.

use scheme::tree::{Expr, ExprKind};
use scheme::{Builtin, Datum, Span};

use super::builder::{Builder, Next};
use crate::ir::{BlockId, Exit, Fact, Heat, Kinds, Operand, Position, Test};
use crate::layout;
use crate::machine::Support;

impl Builder<'_, '_> {
    pub fn builtin(&mut self, builtin: Builtin, operands: &[Expr], span: Option<Span>, next: Next) {
        if builtin == Builtin::Not {
            let (yes, no) = self.outcomes(next);
            return self.expression(&operands[0], Next::Test(no, yes));
        }
        if let Next::Test(yes, no) = next
            && let Some(candidates) = constant_candidates(builtin, operands)
        {
            let key = self.value(&operands[0]);
            for candidate in candidates {
                let test = Test::equal(key, self.shared.statics.datum(candidate).into());
                self.step(|other| Exit::Branch(test, yes, other));
            }
            return self.exit(Exit::Jump(no));
        }
        let mut operands = self.values(operands);
        operands.extend(default_operand(builtin).filter(|_| operands.len() == 1));
        if is_predicate(builtin) {
            let (yes, no) = self.outcomes(next);
            return self.predicate(builtin, &operands, span, yes, no);
        }
        let inline = self.numeric(builtin, &operands, span);
        match (inline.or_else(|| self.structural(builtin, &operands, span)), builtin) {
            (Some(value), _) => self.deliver(value, next),
            (None, Builtin::Apply) => self.apply(&operands, span, next),
            (None, _) if let Some(fact) = result_fact(builtin, &operands) => {
                let call = self.builtin_call(builtin, operands, span);
                let value = self.call(call);
                self.assume(value, fact);
                self.deliver(value, next);
            }
            (None, _) => self.call_builtin(builtin, operands, span, next),
        }
    }

    fn predicate(
        &mut self,
        builtin: Builtin,
        operands: &[Operand],
        span: Option<Span>,
        yes: BlockId,
        no: BlockId,
    ) {
        let test = match (builtin, operands) {
            (_, &[value]) if let Some(kinds) = tested_kinds(builtin) => Test::Is(kinds, value),
            (Builtin::IsEofObject, &[value]) => Test::equal(value, Operand::Word(layout::EOF)),
            (Builtin::IsCell, &[value]) => {
                self.require(Test::Is(Kinds::RECORD, value), no);
                Test::Describes(self.shared.cell_descriptor(), value)
            }
            (Builtin::IsEq, &[left, right]) => Test::equal(left, right),
            (Builtin::IsEqv | Builtin::IsEqual, &[left, right]) => {
                return self.equivalence(builtin, [left, right], yes, no);
            }
            _ => return self.ordering(builtin, operands, span, yes, no),
        };
        self.exit(Exit::Branch(test, yes, no));
    }

    /// Makes a call only for two different objects of a kind that is compared by content.
    fn equivalence(&mut self, builtin: Builtin, operands: [Operand; 2], yes: BlockId, no: BlockId) {
        let by_content = match builtin {
            Builtin::IsEqv => Kinds::BIGNUM,
            _ => Kinds::BIGNUM | Kinds::STRING | Kinds::PAIR | Kinds::VECTOR,
        };
        self.step(|other| Exit::Branch(Test::equal(operands[0], operands[1]), yes, other));
        if operands.iter().any(|&operand| !operand.fact().kinds.overlaps(by_content)) {
            return self.exit(Exit::Jump(no));
        }
        self.require(Test::Is(by_content, operands[0]), no);
        let call = if builtin == Builtin::IsEqv {
            self.function[self.block].heat = Heat::Cold;
            self.support(Support::SameBignum, operands.into(), Position::Unknown)
        } else {
            self.require(Test::Is(by_content, operands[1]), no);
            self.builtin_call(builtin, operands.into(), None)
        };
        let heat = self.function[self.block].heat;
        let verdict = self.call(call);
        self.function[self.block].heat = heat;
        self.deliver(verdict, Next::Test(yes, no));
    }
}

/// The items of the list in a search such as `(memq key '(a b))`, if `eq?` tells them apart.
fn constant_candidates(builtin: Builtin, operands: &[Expr]) -> Option<Vec<&Datum>> {
    const MOST_UNROLLED: usize = 16;
    let (Builtin::Memq | Builtin::Memv | Builtin::Member, [_, list]) = (builtin, operands) else {
        return None;
    };
    let ExprKind::Constant(list) = &list.kind else { return None };
    let items: Vec<&Datum> = list.items().take(MOST_UNROLLED + 1).collect();
    let is_unique = |item: &&Datum| {
        matches!(item, Datum::Symbol(_)) || crate::statics::immediate(item).is_some()
    };
    let is_short = items.len() <= MOST_UNROLLED && *list.tail() == Datum::Null;
    (is_short && items.iter().all(is_unique)).then_some(items)
}

fn default_operand(builtin: Builtin) -> Option<Operand> {
    match builtin {
        Builtin::MakeVector => Some(0),
        Builtin::MakeString => Some(layout::character(' ')),
        Builtin::NumberToString => layout::fixnum(10),
        _ => None,
    }
    .map(Operand::Word)
}

fn tested_kinds(builtin: Builtin) -> Option<Kinds> {
    Some(match builtin {
        Builtin::IsBoolean => Kinds::BOOLEAN,
        Builtin::IsPair => Kinds::PAIR,
        Builtin::IsNull => Kinds::NULL,
        Builtin::IsSymbol => Kinds::SYMBOL,
        Builtin::IsChar => Kinds::CHAR,
        Builtin::IsString => Kinds::STRING,
        Builtin::IsVector => Kinds::VECTOR,
        Builtin::IsProcedure => Kinds::CLOSURE,
        Builtin::IsInteger | Builtin::IsNumber => Kinds::INTEGER,
        _ => return None,
    })
}

fn is_predicate(builtin: Builtin) -> bool {
    use Builtin::{IsCell, IsEofObject, IsEq, IsEqual, IsEqv};
    matches!(builtin, IsEofObject | IsCell | IsEq | IsEqv | IsEqual)
        || tested_kinds(builtin).is_some()
        || super::numbers::condition(builtin).is_some()
}

fn result_fact(builtin: Builtin, operands: &[Operand]) -> Option<Fact> {
    Some(match builtin {
        Builtin::Length | Builtin::BitLength => Fact::LENGTH,
        Builtin::Hash => Fact::between(0, layout::HASH_MASK * 2),
        Builtin::MakeVector => Fact::vector(operands[0].fact()),
        Builtin::MakeString => Fact::of(Kinds::STRING),
        _ => return None,
    })
}
