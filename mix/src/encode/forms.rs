//! Writes nodes in the grammar of `specializer/core.scm`.

use rustc_hash::{FxHashMap, FxHashSet};
use scheme::{Builtin, Datum, Symbol, deep};

use super::{Encoder, Piece, PieceKey};
use crate::operator::{Operator, OperatorTable};
use crate::subject::{Shape, VariableId};
use crate::two_level::{Kind, Node, SiteId};

pub struct Writer<'a> {
    encoder: &'a Encoder<'a>,
    /// The definition that each piece has become.
    numbers: &'a [usize],
    operators: &'a mut OperatorTable,
    names: FxHashMap<VariableId, Symbol>,
    taken: FxHashSet<Symbol>,
    pub references: Vec<usize>,
}

fn form(keyword: &str, parts: impl IntoIterator<Item = Datum>) -> Datum {
    Datum::list([Datum::symbol(keyword)].into_iter().chain(parts))
}

fn integer(number: usize) -> Datum {
    Datum::Int(number as i64)
}

impl<'a> Writer<'a> {
    pub fn new(
        encoder: &'a Encoder<'a>,
        numbers: &'a [usize],
        operators: &'a mut OperatorTable,
    ) -> Self {
        let (names, taken) = Default::default();
        Writer { encoder, numbers, operators, names, taken, references: Vec::new() }
    }

    /// `tick` is its number, if each call of it burns fuel.
    pub fn definition(&mut self, piece: &Piece, tick: Option<usize>) -> Datum {
        let (title, parameters) =
            (Datum::Symbol(self.encoder.title(piece)), self.names(&piece.parameters));
        let mut body = self.form(piece.body);
        if let Some(number) = tick {
            body = form("begin", [form("tick", [integer(number), title.clone()]), body]);
        }
        Datum::list([title, parameters, body])
    }

    fn name(&mut self, variable: VariableId) -> Datum {
        Datum::Symbol(*self.names.entry(variable).or_insert_with(|| {
            let name = self.encoder.subject[variable].name;
            let numbered =
                (self.taken.len()..).map(|number| Symbol::new(&format!("{name}-{number}")));
            let mut candidates = [name].into_iter().chain(numbered);
            candidates.find(|&name| self.taken.insert(name)).expect("there are always more numbers")
        }))
    }

    fn names(&mut self, variables: &[VariableId]) -> Datum {
        Datum::list(variables.iter().map(|&variable| self.name(variable)))
    }

    fn reference(&mut self, key: PieceKey) -> Datum {
        let piece = self.encoder.positions[&key];
        self.references.push(piece);
        integer(self.numbers[piece])
    }

    fn operator(&self, operator: Operator) -> Datum {
        Datum::Symbol(operator.name(self.encoder.source))
    }

    fn tag(&self, shape: Shape) -> Datum {
        match shape {
            Shape::Procedure => Datum::symbol(":procedure"),
            _ => self.operator(shape.constructor()),
        }
    }

    pub fn form(&mut self, node: &Node) -> Datum {
        deep(|| self.form_here(node))
    }

    /// A form with these first parts, and then the node's operands.
    fn with_operands(
        &mut self,
        keyword: &str,
        first: impl IntoIterator<Item = Datum>,
        node: &Node,
    ) -> Datum {
        let operands = node.outside_points().iter().map(|part| self.form(part));
        form(keyword, first.into_iter().chain(operands))
    }

    fn form_here(&mut self, node: &Node) -> Datum {
        let (keyword, first) = match &node.kind {
            Kind::Block(variables) => return self.block(variables, &node.parts),
            Kind::Dispatch(sites) => return self.dispatch(sites, node),
            Kind::Operator(operator) => return self.perform(*operator, node),
            Kind::Construct(site) => return self.construct(*site, node),
            Kind::Call(variant) => return self.call(*variant, node),
            Kind::Constant(datum) => ("constant", vec![datum.clone()]),
            Kind::Variable(variable) => ("variable", vec![self.name(*variable)]),
            Kind::If => ("if", vec![]),
            Kind::Expect(shape, operator) => {
                ("expect", vec![self.tag(*shape), self.operator(*operator)])
            }
            Kind::Field(field) => ("field", vec![integer(*field as usize)]),
            Kind::SetField(field, check) => {
                let check = check
                    .map(|(shape, operator)| Datum::cons(self.tag(shape), self.operator(operator)));
                ("set-field", vec![integer(*field as usize), check.unwrap_or(Datum::Bool(false))])
            }
            Kind::Is(shape) => ("is", vec![self.tag(*shape)]),
            Kind::Vector(builtin, site) => {
                let usage =
                    site.map(|site| self.encoder.division.sites[site].usage).unwrap_or_default();
                let kind = if usage.mutated {
                    "table"
                } else if usage.compared {
                    "allocate"
                } else {
                    "construct"
                };
                let kind = site.map_or(Datum::Bool(false), |_| Datum::symbol(kind));
                ("vector", vec![Datum::symbol(builtin.name()), kind])
            }
            Kind::Name => ("name", vec![]),
            Kind::Lift(_) => ("lift", vec![]),
            Kind::DynamicOperator(operator) => ("_operator", vec![self.operator(*operator)]),
            Kind::Abort(operator) => ("_abort", vec![self.operator(*operator)]),
            Kind::DynamicIf => ("_if", vec![]),
            Kind::DynamicLambda(parameters, rest) => {
                ("_lambda", vec![self.names(parameters), Datum::Bool(*rest)])
            }
            Kind::DynamicCall => ("_call", vec![]),
            Kind::Point(_) => ("_point", vec![self.reference(PieceKey::Point(node))]),
        };
        self.with_operands(keyword, first, node)
    }

    fn block(&mut self, variables: &[Option<VariableId>], parts: &[Node]) -> Datum {
        let steps = variables.iter().zip(parts);
        let steps: Vec<_> = (steps.filter(|(variable, step)| variable.is_some() || !is_idle(step)))
            .map(|(variable, step)| match *variable {
                Some(variable) => (Some(self.name(variable)), self.named(variable, step)),
                None => (None, self.form(step)),
            })
            .collect();
        steps.into_iter().rfold(self.form(&parts[variables.len()]), |body, step| match step {
            (Some(name), value) => form("let", [name, value, body]),
            (None, effect) => form("begin", [effect, body]),
        })
    }

    fn call(&mut self, variant: usize, node: &Node) -> Datum {
        let callee = self.reference(PieceKey::Variant(variant));
        let parameters = self.encoder.division.variants[variant].parameters.iter();
        let arguments = parameters
            .zip(&node.parts)
            .map(|((parameter, _), argument)| self.named(*parameter, argument));
        form("call", [callee].into_iter().chain(arguments))
    }

    /// The value for a variable. New code takes the name that the user gave the variable.
    fn named(&mut self, variable: VariableId, value: &Node) -> Datum {
        let (declared, value_form) = (&self.encoder.subject[variable], self.form(value));
        let is_new =
            !matches!(value.kind, Kind::Variable(_) | Kind::Lift(_) | Kind::Field(_) | Kind::Name);
        if is_new && value.value.is_dynamic() && declared.span.is_some() && self.encoder.guarded {
            form("name", [form("constant", [Datum::Symbol(declared.name)]), value_form])
        } else {
            value_form
        }
    }

    fn perform(&mut self, operator: Operator, node: &Node) -> Datum {
        let number = self.operators.number(operator, node.parts.len());
        let operation = self.with_operands("operator", [integer(number)], node);
        if self.encoder.guarded && may_double(operator) {
            form("bounded", [operation])
        } else {
            operation
        }
    }

    fn construct(&mut self, id: SiteId, node: &Node) -> Datum {
        let site = &self.encoder.division.sites[id];
        if !site.is_partial {
            return self.perform(site.shape.constructor(), node);
        }
        let tag =
            self.encoder.tags.get(&id).map_or_else(|| self.tag(site.shape), |&tag| integer(tag));
        self.with_operands(if site.has_identity() { "allocate" } else { "construct" }, [tag], node)
    }

    /// The last arm needs no test.
    fn dispatch(&mut self, sites: &[SiteId], node: &Node) -> Datum {
        let closure = self.form(&node.parts[0]);
        let mut arms: Vec<_> =
            sites.iter().map(|site| self.encoder.tags[site]).zip(&node.parts[1..]).collect();
        arms.sort_by_key(|&(tag, _)| tag);
        arms.dedup_by_key(|&mut (tag, _)| tag);
        let Some(last) = node.parts.get(1 + sites.len()).or_else(|| arms.pop().map(|(_, arm)| arm))
        else {
            return form(
                "_abort",
                [self.operator(Operator::Builtin(Builtin::NotAProcedure)), closure],
            );
        };
        arms.into_iter().rfold(self.form(last), |otherwise, (tag, arm)| {
            form("if", [form("is", [integer(tag), closure.clone()]), self.form(arm), otherwise])
        })
    }
}

/// Whether it cannot fail or do anything: the remains of a test that the analysis has decided.
fn is_idle(node: &Node) -> bool {
    match node.kind {
        Kind::Constant(_) | Kind::Variable(_) => true,
        Kind::Is(_)
        | Kind::Operator(Operator::Builtin(Builtin::IsNull | Builtin::IsPair | Builtin::Not)) => {
            is_idle(&node.parts[0])
        }
        _ => false,
    }
}

/// Whether its result may be far larger than any operand.
fn may_double(operator: Operator) -> bool {
    use Builtin::*;
    match operator {
        Operator::Builtin(builtin) => matches!(
            builtin,
            Multiply
                | Expt
                | Square
                | Lcm
                | Append
                | StringAppend
                | VectorAppend
                | MakeString
                | MakeVector
        ),
        Operator::Read(_) => false,
        _ => true,
    }
}
