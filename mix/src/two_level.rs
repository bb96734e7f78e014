//! The two-level program that the analysis finds, with the binding time of every node.

use std::collections::BTreeSet;

use scheme::{Builtin, Datum, deep};

use crate::analysis::cause::Cause;
use crate::analysis::value::Value;
use crate::heap::Usage;
use crate::operator::Operator;
use crate::subject::{FunctionId, ProcedureId, Shape, TermId, VariableId};

pub type VariantId = usize;
pub type SiteId = usize;
pub type ContextId = usize;

#[derive(Default)]
pub struct Division {
    pub variants: Vec<Variant>,
    pub sites: Vec<Site>,
    /// The variants that the entry reaches, beginning with itself.
    pub live: Vec<VariantId>,
    /// Whether a residual operator mutates something that was static.
    pub mutates_constants: bool,
}

/// A procedure, as it is used from one chain of calls with one choice of dynamic parameters.
pub struct Variant {
    pub procedure: ProcedureId,
    pub context: ContextId,
    pub mask: Vec<bool>,
    /// What it captures, then its parameters.
    pub parameters: Vec<(VariableId, Value)>,
    pub result: Value,
    pub body: Node,
}

/// A term that makes static objects, in one variant.
pub struct Site {
    pub term: TermId,
    pub context: ContextId,
    pub shape: Shape,
    pub function: Option<FunctionId>,
    pub usage: Usage,
    pub fields: Vec<Value>,
    /// Whether its objects may be anything but plain data.
    pub is_partial: bool,
}

impl Site {
    /// Whether a copy would not do.
    pub fn has_identity(&self) -> bool {
        self.usage.mutated || (self.usage.compared && self.is_partial)
    }
}

#[derive(Clone)]
pub struct Node {
    pub kind: Kind,
    pub parts: Vec<Node>,
    pub term: TermId,
    pub value: Value,
}

/// Unless it says otherwise, a node's parts are its operands.
#[derive(Clone)]
pub enum Kind {
    Constant(Datum),
    Variable(VariableId),
    If,
    /// A part for each of these, then the body.
    Block(Vec<Option<VariableId>>),
    Call(VariantId),
    Operator(Operator),
    Construct(SiteId),
    /// The operand, if it has the shape that the operator needs.
    Expect(Shape, Operator),
    Field(u32),
    /// With the shape to expect, unless that is certain.
    SetField(u32, Option<(Shape, Operator)>),
    Is(Shape),
    /// A static operation on a vector that is an object, with the site if it makes one.
    Vector(Builtin, Option<SiteId>),
    /// A closure, an arm for each of these sites, and perhaps one for anything else.
    Dispatch(Vec<SiteId>),
    Name,
    /// Code for a static value, which meets dynamic ones for this cause.
    Lift(Option<Cause>),
    DynamicOperator(Operator),
    /// Its operands may be static.
    Abort(Operator),
    DynamicIf,
    DynamicLambda(Vec<VariableId>, bool),
    DynamicCall,
    /// A body, a title, and an argument for each of the body's free variables.
    Point(Vec<VariableId>),
}

impl Node {
    /// Visits this node and then everything inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        deep(|| self.parts.iter().for_each(|part| part.walk(visit)));
    }

    pub fn free_variables(&self) -> Vec<VariableId> {
        let (mut used, mut bound) = (BTreeSet::new(), BTreeSet::new());
        let mut pending = vec![self];
        while let Some(node) = pending.pop() {
            match &node.kind {
                Kind::Variable(variable) => used.extend([variable]),
                Kind::Block(variables) => bound.extend(variables.iter().flatten()),
                Kind::DynamicLambda(parameters, _) => bound.extend(parameters),
                _ => {}
            }
            pending.extend(node.outside_points());
        }
        used.difference(&bound).copied().collect()
    }

    /// Its parts, without the body of a point, which has a scope of its own.
    pub fn outside_points(&self) -> &[Node] {
        &self.parts[usize::from(matches!(self.kind, Kind::Point(_)))..]
    }

    pub fn point_arguments(&self) -> &[Node] {
        &self.parts[2..]
    }
}

impl Division {
    pub fn walk<'a>(&'a self, mut visit: impl FnMut(&'a Variant, &'a Node)) {
        for variant in self.live.iter().map(|&id| &self.variants[id]) {
            variant.body.walk(&mut |node| visit(variant, node));
        }
    }

    pub fn is_plain(&self, value: &Value) -> bool {
        !value.is_dynamic() && value.sites.ones().all(|site| !self.sites[site].is_partial)
    }

    /// The sites of the objects in these values, at any depth.
    pub fn reachable<'a>(&self, values: impl IntoIterator<Item = &'a Value>) -> BTreeSet<SiteId> {
        let mut pending: Vec<_> = values.into_iter().flat_map(|value| value.sites.ones()).collect();
        let mut reached = BTreeSet::new();
        while let Some(site) = pending.pop() {
            if reached.insert(site) {
                pending.extend(self.sites[site].fields.iter().flat_map(|field| field.sites.ones()));
            }
        }
        reached
    }

    pub fn mutable_sites(&self, value: &Value, shape: Shape) -> Vec<SiteId> {
        let sites = self.sites_of(value, shape).into_iter();
        sites.filter(|&site| self.sites[site].usage.mutated).collect()
    }

    /// The shortest cause among the dynamic parts of these values.
    pub fn cause_inside<'a>(&self, values: impl IntoIterator<Item = &'a Value>) -> Option<&Cause> {
        let fields = self.reachable(values).into_iter().flat_map(|site| &self.sites[site].fields);
        fields.filter_map(|field| field.cause.as_ref()).min_by_key(|cause| cause.length())
    }

    pub fn sites_of(&self, value: &Value, shape: Shape) -> Vec<SiteId> {
        value.sites.ones().filter(|&site| self.sites[site].shape == shape).collect()
    }
}
