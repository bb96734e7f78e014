//! Moves parts of a very large expression into procedures of their own, because Cranelift's time
//! grows faster than the size of a function.
//!
//! ```text
//! (begin a b c d)  =>  (begin a b (letrec ((part (lambda () c d))) (part)))
//! ```

use scheme::tree::{Expr, ExprKind, Step};

use super::{Unit, block, declaration, take, temporary, thunk};

/// In nodes. A call for every so many costs nothing that can be measured.
const PART_LIMIT: usize = 1500;

pub fn outline_large_expressions(unit: &mut Unit) {
    unit.rewrite_bodies(|unit, body| _ = shrink(unit, body));
}

/// Returns the size that remains.
fn shrink(unit: &mut Unit, expr: &mut Expr) -> usize {
    scheme::deep(|| match &mut expr.kind {
        ExprKind::Letrec(procedures, _) => {
            procedures.iter_mut().for_each(|(_, lambda)| _ = shrink(unit, &mut lambda.body));
            1
        }
        ExprKind::Block(steps, result) => {
            let (shrunk, size) = shrink_block(unit, std::mem::take(steps), take(result));
            *expr = shrunk;
            size
        }
        _ => {
            let mut total = 1;
            expr.for_each_child_mut(|child| {
                let mut size = shrink(unit, child);
                if total + size > PART_LIMIT && size > PART_LIMIT / 16 {
                    *child = outlined(unit, take(child));
                    size = 1;
                }
                total += size;
            });
            total
        }
    })
}

/// Works from the end, since a step's variable is in scope for all that follows it.
fn shrink_block(unit: &mut Unit, steps: Vec<Step>, mut result: Expr) -> (Expr, usize) {
    let mut total = shrink(unit, &mut result);
    let mut later: Vec<Step> = Vec::new();
    for mut step in steps.into_iter().rev() {
        let size = shrink(unit, &mut step.value);
        if total + size > PART_LIMIT && total > PART_LIMIT / 16 {
            result = outlined(unit, block(later.drain(..).rev().collect(), result));
            total = 1;
        }
        total += size;
        later.push(step);
    }
    later.reverse();
    (block(later, result), total)
}

fn outlined(unit: &mut Unit, expr: Expr) -> Expr {
    let name = temporary(&mut unit.program, "part");
    unit.outlined.insert(name);
    let call = ExprKind::Call(Box::new(ExprKind::Local(name).into()), Vec::new());
    block(vec![declaration(vec![(name, thunk(expr))])], call.into())
}
