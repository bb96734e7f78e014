//! Partially static data: pairs, records and cells whose fields have binding times of their own.

use super::cause::{Cause, Reason};
use super::solver::{Solver, Staged, coerce, lift, node};
use super::value::{ANY, OTHER, PAIR, Value};
use crate::heap::Usage;
use crate::operator::Operator;
use crate::subject::{Shape, TermId};
use crate::two_level::{ContextId, Kind, Node, Site, SiteId, VariantId};

impl Solver<'_> {
    pub fn site(
        &mut self,
        key: (TermId, VariantId),
        context: ContextId,
        shape: Shape,
        usage: Usage,
        size: usize,
    ) -> SiteId {
        *self.site_ids.entry(key).or_insert_with(|| {
            let term = key.0;
            let raised = |field| self.decisions.fields.get(&(term, context, field)).cloned();
            let fields =
                (0..size).map(|field| raised(field).map(Value::dynamic).unwrap_or_default());
            let (fields, is_partial) = (fields.collect(), shape != Shape::Pair || usage.mutated);
            self.division.sites.push(Site {
                term,
                context,
                shape,
                function: None,
                usage,
                fields,
                is_partial,
            });
            self.division.sites.len() - 1
        })
    }

    pub fn fill(&mut self, term: TermId, site: SiteId, operands: Vec<Node>) -> Node {
        let is_placeholder = self.subject.global_cells.contains_key(&term);
        let mut fields = Vec::new();
        for (field, operand) in operands.into_iter().enumerate() {
            if !is_placeholder {
                self.store(term, site, field, &operand.value);
            }
            fields.push(coerce(operand, &self.division.sites[site].fields[field]));
        }
        node(Kind::Construct(site), fields, term, Value::object(site))
    }

    pub fn store(&mut self, term: TermId, site: SiteId, field: usize, value: &Value) {
        let is_data = self.division.sites[site].shape != Shape::Procedure;
        let value = match self.span(term).filter(|_| is_data) {
            Some(span) => value.after(Some(span), Reason::Stored),
            None => value.clone(),
        };
        self.changed |= self.division.sites[site].fields[field].join(&value);
        let stored = &self.division.sites[site];
        if !stored.is_partial && !self.division.is_plain(&stored.fields[field]) {
            self.division.sites[site].is_partial = true;
            self.changed = true;
        }
    }

    pub fn construct(
        &mut self,
        term: TermId,
        shape: Shape,
        usage: Usage,
        parts: &[TermId],
    ) -> Staged {
        let (operands, context) = (self.operands(term, parts)?, self.context());
        if let Some(cause) = self.decisions.objects.get(&(term, context)) {
            return Ok(residual(term, shape.constructor(), operands, cause.clone()));
        }
        let site = self.site((term, self.frame.variant), context, shape, usage, operands.len());
        Ok(self.fill(term, site, operands))
    }

    pub fn select(
        &mut self,
        term: TermId,
        shape: Shape,
        path: &[u32],
        operator: Operator,
        operand: TermId,
    ) -> Staged {
        let mut object = self.operand(operand)?;
        if object.value.is_dynamic() {
            return Ok(self.on_dynamic(term, operator, vec![object]));
        }
        if shape == Shape::Pair && self.division.is_plain(&object.value) {
            let select = |value, &field| self.field(&value, shape, field).0;
            let mut value = path.iter().fold(object.value.clone(), select);
            value.is_input = object.value.is_input && !path.contains(&0);
            return Ok(node(Kind::Operator(operator), vec![object], term, value));
        }
        for &field in path {
            if object.value.is_dynamic() {
                object = self.on_dynamic(term, shape.selector(field), vec![object]);
                continue;
            }
            let checked = self.expect(term, shape, operator, object)?;
            let content = self.field(&checked.value, shape, field);
            object = self.fetch(Kind::Field(field), vec![checked], term, content);
        }
        Ok(object)
    }

    /// A field may be code in some objects and static in others. Lifting code leaves it be.
    pub fn fetch(
        &self,
        kind: Kind,
        parts: Vec<Node>,
        term: TermId,
        (value, cause): (Value, Option<Cause>),
    ) -> Node {
        match cause.map(|cause| Value::dynamic(cause.then(self.span(term), Reason::Fetched))) {
            Some(place) if value.is_nothing() => node(kind, parts, term, place),
            Some(place) => coerce(node(kind, parts, term, value), &place),
            None => node(kind, parts, term, value),
        }
    }

    /// What is static in a field of these objects, and why it is dynamic in any of them.
    pub fn field(&self, objects: &Value, shape: Shape, field: u32) -> (Value, Option<Cause>) {
        let is_any_pair = shape == Shape::Pair && objects.kinds & PAIR != 0;
        let (mut known, mut unknown) =
            (Value::plain(if is_any_pair { ANY } else { 0 }), Value::default());
        for site in self.division.sites_of(objects, shape) {
            let value = &self.division.sites[site].fields[field as usize];
            if value.is_dynamic() { &mut unknown } else { &mut known }.join(value);
        }
        (known, unknown.cause)
    }

    /// Splits a static value into what has this shape, and whether anything else is possible.
    fn narrow(&self, value: &Value, shape: Shape) -> (Value, bool) {
        let kinds = if shape == Shape::Pair { value.kinds & PAIR } else { 0 };
        let sites = self.division.sites_of(value, shape);
        let has_others = kinds != value.kinds || sites.len() < value.sites.count_ones(..);
        (Value { sites: sites.into_iter().collect(), ..Value::plain(kinds) }, has_others)
    }

    fn expect(&self, term: TermId, shape: Shape, operator: Operator, object: Node) -> Staged {
        match self.narrow(&object.value, shape) {
            (value, _) if value.is_nothing() => {
                Err(node(Kind::Abort(operator), vec![object], term, value))
            }
            (value, true) => Ok(node(Kind::Expect(shape, operator), vec![object], term, value)),
            (_, false) => Ok(object),
        }
    }

    pub fn update(&mut self, term: TermId, shape: Shape, field: u32, parts: &[TermId]) -> Staged {
        let (mut operands, operator) = (self.operands(term, parts)?, shape.modifier(field));
        if operands[0].value.is_dynamic() {
            return Ok(self.on_dynamic(term, operator, operands));
        }
        let (objects, has_others) = self.narrow(&operands[0].value, shape);
        self.division.mutates_constants |= objects.kinds != 0;
        let sites = self.division.mutable_sites(&objects, shape);
        if sites.is_empty() {
            return Err(node(Kind::Abort(operator), operands, term, Value::default()));
        }
        let content = self.store_in_all(term, &sites, field as usize, operands.remove(1));
        operands.push(content);
        let kind = Kind::SetField(field, has_others.then_some((shape, operator)));
        Ok(node(kind, operands, term, Value::plain(OTHER)))
    }

    /// One store serves all these sites, so it is dynamic for all or for none.
    pub fn store_in_all(
        &mut self,
        term: TermId,
        sites: &[SiteId],
        field: usize,
        content: Node,
    ) -> Node {
        let mut place = content.value.clone();
        let others = sites.iter().map(|&site| &self.division.sites[site].fields[field]);
        others.filter(|other| other.is_dynamic()).for_each(|other| _ = place.join(other));
        sites.iter().for_each(|&site| self.store(term, site, field, &place));
        coerce(content, &place)
    }

    /// The pairs along a list. It is dynamic if any cdr is.
    pub fn spine(&self, list: &Value) -> Value {
        let mut spine = list.clone();
        loop {
            let mut pairs = self.division.sites_of(&spine, Shape::Pair).into_iter();
            if !pairs.any(|site| spine.join(&self.division.sites[site].fields[1])) {
                return spine;
            }
        }
    }

    pub fn test(&mut self, term: TermId, shape: Shape, operand: TermId) -> Staged {
        let operand = self.operand(operand)?;
        if operand.value.is_dynamic() {
            return Ok(self.on_dynamic(term, shape.predicate(), vec![operand]));
        }
        let (matching, has_others) = self.narrow(&operand.value, shape);
        let is_plain = shape == Shape::Pair && self.division.is_plain(&operand.value);
        let kind = if is_plain { Kind::Operator(shape.predicate()) } else { Kind::Is(shape) };
        Ok(node(kind, vec![operand], term, Value::boolean(!matching.is_nothing(), has_others)))
    }
}

/// An operation that is left to the residual program.
pub fn residual(term: TermId, operator: Operator, operands: Vec<Node>, cause: Cause) -> Node {
    let operands = operands.into_iter().map(|operand| lift(operand, Some(&cause))).collect();
    node(Kind::DynamicOperator(operator), operands, term, Value::dynamic(cause))
}
