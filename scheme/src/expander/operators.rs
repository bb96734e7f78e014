//! The `defprim` forms, which all become an operator with a parameter list.

use super::body::{Item, Value};
use super::build::At;
use super::{Expander, Expansion, Form, Keyword, Name, error};
use crate::tree::{Definition, Expr, ExprKind, GlobalId, Lambda, OperatorKind};
use crate::{Builtin, Datum, Syntax, SyntaxKind};

/// No procedure is written with this many parameters, so a larger arity is a slip.
const LARGEST_ARITY: i64 = 1000;

pub(super) struct Operator<'a> {
    pub(super) name: Name,
    kind: OperatorKind,
    arity: Option<usize>,
    procedure: Value<'a>,
}

impl<'a> Operator<'a> {
    pub(super) fn parse(form: Form<'a>) -> Expansion<Operator<'a>> {
        let kind = match form.keyword {
            Keyword::DefprimDynamic => OperatorKind::Dynamic,
            Keyword::DefprimOpaque => OperatorKind::Opaque,
            Keyword::DefprimAbort => OperatorKind::Abort,
            _ => OperatorKind::Transparent,
        };
        match form.operands {
            [count @ Syntax { kind: SyntaxKind::Atom(Datum::Int(arity)), .. }, name, procedure] => {
                if !(0..=LARGEST_ARITY).contains(arity) {
                    return Err(error(count, format!("an arity is from 0 to {LARGEST_ARITY}")));
                }
                let (arity, procedure) = (Some(*arity as usize), Value::Expression(procedure));
                Ok(Operator { name: Name::of(name)?, kind, arity, procedure })
            }
            _ => match Item::definition(form)? {
                Item { value: Value::Unspecified, .. } | Item { name: None, .. } => {
                    Err(form.malformed())
                }
                Item { name: Some(name), value } => {
                    Ok(Operator { name, kind, arity: None, procedure: value })
                }
            },
        }
    }

    /// Whether an expression has to be evaluated, once, to get the procedure.
    pub(super) fn is_computed(&self, expander: &Expander) -> bool {
        matches!(self.procedure, Value::Expression(syntax)
            if syntax.as_symbol().is_none()
                && expander.form(syntax).is_none_or(|form| form.keyword != Keyword::Lambda))
    }
}

impl Expander {
    /// `holder` is the value definition that keeps a computed procedure.
    pub(super) fn operator(&mut self, operator: &Operator, id: GlobalId, holder: Option<GlobalId>) {
        let at = self.at(operator.name.span);
        self.is_in_operator = true;
        let mut procedure = self.value(operator.procedure);
        self.is_in_operator = false;

        let hidden = Builtin::named(operator.name.symbol.as_str());
        if let Some(builtin) = hidden {
            match &mut procedure.kind {
                ExprKind::Lambda(lambda) => mean_builtin(&mut lambda.body, id, builtin),
                _ => mean_builtin(&mut procedure, id, builtin),
            }
        }
        let known = self.fixed_arity(&procedure);
        if let Some(holder) = holder {
            let value = std::mem::replace(&mut procedure, at.node(ExprKind::Global(holder)));
            self.program[holder].definition = Definition::Value(value);
        }
        let lambda = match (procedure.kind, operator.arity.or(known)) {
            (ExprKind::Lambda(lambda), arity) if arity == known => lambda,
            (kind, arity) => self.forwarder(at, kind, arity),
        };
        self.program[id].definition = Definition::Operator(operator.kind, lambda);
    }

    /// A procedure that passes its operands on to `callee`.
    pub(super) fn forwarder(&mut self, at: At, callee: ExprKind, arity: Option<usize>) -> Lambda {
        let callee = at.node(callee);
        if let Some(arity) = arity {
            return self.wrapper(at, arity, |this, operands| this.call(at, callee, operands));
        }
        let rest = self.temporary("operands");
        let body = at.apply(Builtin::Apply, [callee, at.local(rest)]);
        Lambda { parameters: Vec::new(), rest: Some(rest), body: Box::new(body) }
    }

    /// Similix runs the operators of an `.adt` file in its host Scheme, so a built-in that another
    /// file redefines is still the built-in there.
    pub(super) fn host_procedure(&self, name: Name, global: GlobalId) -> Option<Builtin> {
        let (user, definer) = (name.span.source, self.program[global].span?.source);
        let is_hosted = user.name().ends_with(".adt") && !definer.name().ends_with(".adt");
        is_hosted.then(|| Builtin::named(name.symbol.as_str())).flatten()
    }

    pub(super) fn fixed_arity(&self, mut procedure: &Expr) -> Option<usize> {
        let of_lambda = |lambda: &Lambda| lambda.rest.is_none().then_some(lambda.parameters.len());
        while let ExprKind::Block(_, result) | ExprKind::Letrec(_, result) = &procedure.kind {
            procedure = result;
        }
        match &procedure.kind {
            ExprKind::Lambda(lambda) => of_lambda(lambda),
            ExprKind::Builtin(builtin) => {
                builtin.arity().1.filter(|&most| most == builtin.arity().0)
            }
            ExprKind::Global(global) if !self.program[*global].assigned => {
                match &self.program[*global].definition {
                    Definition::Procedure(lambda) | Definition::Operator(_, lambda) => {
                        of_lambda(lambda)
                    }
                    Definition::Record(operation) => Some(operation.arity(&self.program)),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

/// `(defprim-opaque 1 read read)` and `(defprim (car x) (car x))` declare a built-in afresh. So
/// where an operator's own name could only start an endless recursion, it means the built-in.
fn mean_builtin(expression: &mut Expr, operator: GlobalId, builtin: Builtin) {
    match &mut expression.kind {
        ExprKind::Global(global) if *global == operator => {
            expression.kind = ExprKind::Builtin(builtin);
        }
        ExprKind::If(parts) => crate::deep(|| mean_builtin(&mut parts[0], operator, builtin)),
        ExprKind::Lambda(_) | ExprKind::Letrec(..) => {}
        // The operator is handed on, and need not be called.
        ExprKind::Apply(receiver, operands)
            if *receiver != Builtin::Apply
                && operands
                    .iter()
                    .any(|it| matches!(it.kind, ExprKind::Global(id) if id == operator)) => {}
        _ => expression.for_each_child_mut(|child| mean_builtin(child, operator, builtin)),
    }
    if let ExprKind::Call(callee, operands) = &mut expression.kind
        && matches!(callee.kind, ExprKind::Builtin(it) if it == builtin && it.accepts(operands.len()))
    {
        *expression = At(expression.span).apply(builtin, std::mem::take(operands));
    }
}
