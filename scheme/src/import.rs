//! Copying definitions, with all that they reach, from one program into another.

use rustc_hash::FxHashMap;

use crate::tree::{
    Definition, Expr, ExprKind, Global, GlobalId, Lambda, LocalId, Program, RecordId, RecordOp,
};

/// Copies out of one program into one other, and remembers what it has copied.
pub struct Importer<'a> {
    from: &'a Program,
    globals: FxHashMap<GlobalId, GlobalId>,
    records: FxHashMap<RecordId, RecordId>,
    locals: FxHashMap<LocalId, LocalId>,
}

impl<'a> Importer<'a> {
    pub fn new(from: &'a Program) -> Importer<'a> {
        let (globals, records, locals) = Default::default();
        Importer { from, globals, records, locals }
    }

    /// The copy of a definition. The value definitions that one call brings keep their order.
    pub fn global(&mut self, into: &mut Program, id: GlobalId) -> GlobalId {
        self.globals(into, &[id])[0]
    }

    /// The copies of several definitions. Those that are not values come first, in this order.
    pub fn globals(&mut self, into: &mut Program, roots: &[GlobalId]) -> Vec<GlobalId> {
        let missing = self.missing(roots);
        for &id in &missing {
            let Global { name, span, assigned, .. } = self.from[id];
            let global = Global { name, span, assigned, definition: Definition::Undefined };
            self.globals.insert(id, into.add_global(global));
        }
        for id in missing {
            let mut definition = self.from[id].definition.clone();
            match &mut definition {
                Definition::Procedure(lambda) | Definition::Operator(_, lambda) => {
                    self.rename_parameters(into, lambda);
                    self.rename(into, &mut lambda.body);
                }
                Definition::Value(value) => self.rename(into, value),
                Definition::Record(operation) => *operation = self.record_op(into, *operation),
                Definition::Undefined => {}
            }
            into[self.globals[&id]].definition = definition;
        }
        roots.iter().map(|root| self.globals[root]).collect()
    }

    /// The same operation, on the copy of its record type.
    pub fn record_op(&mut self, into: &mut Program, mut operation: RecordOp) -> RecordOp {
        let (RecordOp::Make(id) | RecordOp::Is(id) | RecordOp::Get(id, _) | RecordOp::Set(id, _)) =
            &mut operation;
        *id = *self.records.entry(*id).or_insert_with(|| into.add_record(self.from[*id].clone()));
        operation
    }

    /// What the roots reach that has no copy yet, in the order in which to add it.
    fn missing(&self, roots: &[GlobalId]) -> Vec<GlobalId> {
        let mut ranks = FxHashMap::default();
        for (rank, &root) in roots.iter().enumerate() {
            if !self.globals.contains_key(&root) {
                let is_value = matches!(self.from[root].definition, Definition::Value(_));
                ranks.entry(root).or_insert(if is_value { roots.len() } else { rank });
            }
        }
        let mut pending: Vec<GlobalId> = ranks.keys().copied().collect();
        while let Some(id) = pending.pop() {
            let Some(body) = self.from[id].definition.body() else { continue };
            body.walk(&mut |expression| {
                if let ExprKind::Global(used) | ExprKind::SetGlobal(used, _) = expression.kind
                    && !self.globals.contains_key(&used)
                    && !ranks.contains_key(&used)
                {
                    ranks.insert(used, roots.len());
                    pending.push(used);
                }
            });
        }
        let mut missing: Vec<GlobalId> = ranks.keys().copied().collect();
        missing.sort_by_key(|id| (ranks[id], *id));
        missing
    }

    fn rename_local(&mut self, into: &mut Program, id: &mut LocalId) {
        *id = *self.locals.entry(*id).or_insert_with(|| into.add_local(self.from[*id].clone()));
    }

    fn rename_parameters(&mut self, into: &mut Program, lambda: &mut Lambda) {
        for parameter in lambda.parameters.iter_mut().chain(&mut lambda.rest) {
            self.rename_local(into, parameter);
        }
    }

    fn rename(&mut self, into: &mut Program, expression: &mut Expr) {
        match &mut expression.kind {
            ExprKind::Local(id) | ExprKind::SetLocal(id, _) => self.rename_local(into, id),
            ExprKind::Global(id) | ExprKind::SetGlobal(id, _) => *id = self.globals[id],
            ExprKind::Record(operation, _) => *operation = self.record_op(into, *operation),
            ExprKind::Lambda(lambda) => self.rename_parameters(into, lambda),
            ExprKind::Block(steps, _) => {
                for variable in steps.iter_mut().filter_map(|step| step.variable.as_mut()) {
                    self.rename_local(into, variable);
                }
            }
            ExprKind::Letrec(procedures, _) => {
                for (variable, lambda) in procedures {
                    self.rename_local(into, variable);
                    self.rename_parameters(into, lambda);
                }
            }
            _ => {}
        }
        expression.for_each_child_mut(|child| self.rename(into, child));
    }
}

impl Program {
    /// Copies `roots` with all that they reach. The roots come first and in order, except that
    /// value definitions always keep their order among themselves.
    pub fn import(&mut self, from: &Program, roots: &[GlobalId]) -> Vec<GlobalId> {
        Importer::new(from).globals(self, roots)
    }
}
