//! Which allocations a program may mutate, and which it may tell apart with `eq?`.
//!
//! Specialization copies, shares and rebuilds static data. That is invisible unless the program
//! does one of these two things, perhaps inside an operator or after the data has become dynamic,
//! where the binding-time analysis does not look. So a points-to analysis of the whole program
//! comes first. It repeats one walk until the sets of allocation sites stop growing.

mod builtins;
mod sites;

use fixedbitset::FixedBitSet as Sites;
use rustc_hash::{FxHashMap, FxHashSet};
use scheme::tree::{
    Definition, Expr, ExprKind, GlobalId, Lambda, LocalId, Program, RecordId, RecordOp,
};
use scheme::{Builtin, Datum, deep};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Usage {
    pub mutated: bool,
    pub compared: bool,
}

/// Where objects come from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    Expression(*const Expr),
    /// A local procedure, or the list in a rest parameter.
    Local(LocalId),
    Global(GlobalId),
    Builtin(Builtin),
    /// What a built-in or a constructor makes when it is called as a value.
    ResultOf(Builtin),
    Instance(RecordId),
    Input(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Pair,
    Vector,
    String,
    /// Any nest of the three above.
    Data,
    Cell,
    Record(RecordId),
    Procedure,
}

impl Kind {
    fn is_plain(self) -> bool {
        matches!(self, Kind::Pair | Kind::Vector | Kind::String | Kind::Data)
    }

    fn may_be(self, other: Kind) -> bool {
        self == other
            || (self.is_plain() && other.is_plain() && (self == Kind::Data || other == Kind::Data))
    }
}

#[derive(Clone, Copy)]
enum Callee<'a> {
    Lambda(&'a Lambda),
    Builtin(Builtin),
    Record(RecordOp),
}

struct Site<'a> {
    kind: Kind,
    /// A car or the content of a vector or cell is field 0, and a cdr is field 1.
    fields: Vec<Sites>,
    callee: Option<Callee<'a>>,
    /// The definitions whose text makes it. A built-in's site may have several.
    owners: FxHashSet<GlobalId>,
    usage: Usage,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Local(LocalId),
    Global(GlobalId),
    Result(*const Lambda),
}

pub struct Heap<'a> {
    program: &'a Program,
    sites: Vec<Site<'a>>,
    numbers: FxHashMap<Origin, usize>,
    places: FxHashMap<Place, Sites>,
    /// The sites that each definition mutates.
    targets: FxHashMap<GlobalId, Sites>,
    mutators: FxHashSet<GlobalId>,
    current: GlobalId,
    changed: bool,
    /// Built-ins being summarized: one such as `apply` may be given itself.
    nesting: usize,
}

impl<'a> Heap<'a> {
    pub fn analyze(program: &'a Program, live: &[GlobalId], goal: GlobalId, inputs: usize) -> Self {
        let mut heap = Heap {
            program,
            sites: Vec::new(),
            numbers: FxHashMap::default(),
            places: FxHashMap::default(),
            targets: FxHashMap::default(),
            mutators: FxHashSet::default(),
            current: goal,
            changed: true,
            nesting: 0,
        };
        while std::mem::take(&mut heap.changed) {
            let inputs: Vec<_> = (0..inputs).map(|input| heap.data(Origin::Input(input))).collect();
            let callee = heap.global(goal);
            heap.call(&callee, &inputs, None);
            live.iter().for_each(|&id| heap.define(id));
        }
        heap.mark_mutations();
        heap
    }

    pub fn usage(&self, origin: Origin) -> Usage {
        self.numbers.get(&origin).map(|&site| self.sites[site].usage).unwrap_or_default()
    }

    /// Whether the definition's text mutates something that others can see.
    pub fn mutates(&self, id: GlobalId) -> bool {
        self.mutators.contains(&id)
    }

    /// Whether all that an operator returns, or a global holds, is plain data that nothing
    /// mutates. Only what the `makers` allocate counts: the rest came in as an operand.
    pub fn yields_plain_data(&self, id: GlobalId, makers: &FxHashSet<GlobalId>) -> bool {
        let place = match &self.program[id].definition {
            Definition::Operator(_, lambda) => Place::Result(lambda),
            _ => Place::Global(id),
        };
        self.reachable(self.read(place)).ones().map(|site| &self.sites[site]).all(|site| {
            let is_fresh = !site.owners.is_disjoint(makers);
            !is_fresh || (site.kind.is_plain() && !site.usage.mutated)
        })
    }

    /// An operator may fill in what it has just allocated, and that is nobody else's business.
    fn mark_mutations(&mut self) {
        for (id, mut targets) in std::mem::take(&mut self.targets) {
            if let Definition::Operator(_, lambda) = &self.program[id].definition {
                let parameters = lambda.parameters.iter().chain(&lambda.rest);
                let outside = parameters.map(|&parameter| Place::Local(parameter));
                let outside = outside.chain(self.program.global_ids().map(Place::Global));
                let visible = self.reachable(union(outside.map(|place| self.read(place))));
                let is_private =
                    |site: usize| self.sites[site].owners.contains(&id) && !visible[site];
                targets = targets.ones().filter(|&site| !is_private(site)).collect();
            }
            for site in targets.ones() {
                self.sites[site].usage.mutated = true;
                self.mutators.insert(id);
            }
        }
    }

    fn define(&mut self, id: GlobalId) {
        self.current = id;
        match &self.program[id].definition {
            Definition::Procedure(lambda) | Definition::Operator(_, lambda) => self.body(lambda),
            Definition::Value(value) => {
                let value = self.evaluate(value);
                self.write(Place::Global(id), &value);
            }
            Definition::Undefined | Definition::Record(_) => {}
        }
    }

    fn body(&mut self, lambda: &'a Lambda) {
        if let Some(rest) = lambda.rest {
            let list = self.list(Origin::Local(rest), &Sites::new());
            self.write(Place::Local(rest), &list);
        }
        let result = self.evaluate(&lambda.body);
        self.write(Place::Result(lambda), &result);
    }

    fn global(&mut self, id: GlobalId) -> Sites {
        let callee = match &self.program[id].definition {
            Definition::Procedure(lambda) | Definition::Operator(_, lambda) => {
                Callee::Lambda(lambda)
            }
            Definition::Record(operation) => Callee::Record(*operation),
            Definition::Value(_) | Definition::Undefined => return self.read(Place::Global(id)),
        };
        self.procedure(Origin::Global(id), callee)
    }

    fn evaluate(&mut self, expression: &'a Expr) -> Sites {
        deep(|| self.evaluate_here(expression))
    }

    fn evaluate_all(&mut self, expressions: &'a [Expr]) -> Vec<Sites> {
        expressions.iter().map(|each| self.evaluate(each)).collect()
    }

    fn evaluate_here(&mut self, expression: &'a Expr) -> Sites {
        let origin = Origin::Expression(expression);
        match &expression.kind {
            ExprKind::Constant(Datum::Pair(_) | Datum::Vector(_)) => self.data(origin),
            ExprKind::Constant(Datum::Str(_)) => self.allocate(origin, Kind::String, &[]),
            ExprKind::Constant(_) | ExprKind::Machine(..) => Sites::new(),
            ExprKind::Local(id) => self.read(Place::Local(*id)),
            ExprKind::Global(id) => self.global(*id),
            ExprKind::Builtin(builtin) => {
                self.procedure(Origin::Builtin(*builtin), Callee::Builtin(*builtin))
            }
            ExprKind::SetLocal(id, value) => self.assign(Place::Local(*id), value),
            ExprKind::SetGlobal(id, value) => self.assign(Place::Global(*id), value),
            ExprKind::If(parts) => union(self.evaluate_all(&parts[..]).into_iter().skip(1)),
            ExprKind::Block(steps, body) => {
                for step in steps {
                    match step.variable {
                        Some(id) => self.assign(Place::Local(id), &step.value),
                        None => self.evaluate(&step.value),
                    };
                }
                self.evaluate(body)
            }
            ExprKind::Letrec(procedures, body) => {
                for (id, lambda) in procedures {
                    let procedure = self.procedure(Origin::Local(*id), Callee::Lambda(lambda));
                    self.write(Place::Local(*id), &procedure);
                }
                let result = self.evaluate(body);
                procedures.iter().for_each(|(_, lambda)| self.body(lambda));
                result
            }
            ExprKind::Lambda(lambda) => {
                self.body(lambda);
                self.procedure(origin, Callee::Lambda(lambda))
            }
            ExprKind::Call(callee, operands) => {
                let (callee, operands) = (self.evaluate(callee), self.evaluate_all(operands));
                self.call(&callee, &operands, None)
            }
            ExprKind::Apply(builtin, operands) => {
                let operands = self.evaluate_all(operands);
                self.builtin(*builtin, origin, &operands)
            }
            ExprKind::Record(operation, operands) => {
                let operands = self.evaluate_all(operands);
                self.record(*operation, origin, &operands)
            }
        }
    }

    fn assign(&mut self, place: Place, value: &'a Expr) -> Sites {
        let value = self.evaluate(value);
        self.write(place, &value);
        Sites::new()
    }

    /// `more` stands for any number of further operands.
    fn call(&mut self, callees: &Sites, operands: &[Sites], more: Option<&Sites>) -> Sites {
        let padded = |count: usize| {
            let padding = more.into_iter().cycle().take(count.saturating_sub(operands.len()));
            operands.iter().chain(padding).cloned().collect::<Vec<_>>()
        };
        let mut result = Sites::new();
        for site in callees.ones() {
            result.union_with(&match self.sites[site].callee {
                Some(Callee::Lambda(lambda)) => {
                    let fixed = lambda.parameters.len();
                    let operands = padded(fixed.max(operands.len()) + 1);
                    for (&parameter, operand) in lambda.parameters.iter().zip(&operands) {
                        self.write(Place::Local(parameter), operand);
                    }
                    if let Some(rest) = lambda.rest {
                        self.list(Origin::Local(rest), &union(operands.into_iter().skip(fixed)));
                    }
                    self.read(Place::Result(lambda))
                }
                Some(Callee::Builtin(builtin)) if self.nesting < 3 => {
                    self.nesting += 1;
                    let operands = padded(operands.len() + 3);
                    let result = self.builtin(builtin, Origin::ResultOf(builtin), &operands);
                    self.nesting -= 1;
                    result
                }
                Some(Callee::Record(operation)) => {
                    let (RecordOp::Make(id)
                    | RecordOp::Is(id)
                    | RecordOp::Get(id, _)
                    | RecordOp::Set(id, _)) = operation;
                    let operands = padded(self.program[id].fields.len() + 1);
                    self.record(operation, Origin::Instance(id), &operands)
                }
                _ => Sites::new(),
            });
        }
        result
    }

    fn record(&mut self, operation: RecordOp, origin: Origin, operands: &[Sites]) -> Sites {
        match (operation, operands) {
            (RecordOp::Make(id), _) => self.allocate(origin, Kind::Record(id), operands),
            (RecordOp::Get(id, field), [record, ..]) => {
                self.load(record, Kind::Record(id), field as usize)
            }
            (RecordOp::Set(id, field), [record, value, ..]) => {
                self.store(record, Kind::Record(id), field as usize, value)
            }
            _ => Sites::new(),
        }
    }

    fn read(&self, place: Place) -> Sites {
        self.places.get(&place).cloned().unwrap_or_default()
    }

    fn write(&mut self, place: Place, value: &Sites) {
        if !value.is_clear() {
            self.changed |= grow(self.places.entry(place).or_default(), value);
        }
    }
}

/// Adds to a set, and says whether that changed it.
pub fn grow(set: &mut Sites, more: &Sites) -> bool {
    let changed = !more.is_subset(set);
    if changed {
        set.union_with(more);
    }
    changed
}

fn union(sets: impl IntoIterator<Item = Sites>) -> Sites {
    sets.into_iter().reduce(|left, right| &left | &right).unwrap_or_default()
}
