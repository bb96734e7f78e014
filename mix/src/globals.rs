//! What becomes of each top-level definition: which operators may be performed while specializing,
//! and where each global variable lives.

use rustc_hash::{FxHashMap, FxHashSet};
use scheme::tree::{Definition, ExprKind, GlobalId, OperatorKind, Program};
use scheme::{Builtin, Effect};

use crate::heap::{Heap, Origin};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    /// Plain data that never changes, so it can be read while specializing.
    Constant,
    /// A variable around the goal, which is specialized like any other.
    Local,
    /// A global of the residual program, with the same definition.
    Kept,
    /// A global of the residual program, whose goal computes its first value.
    Initialized,
}

pub struct Globals<'a> {
    pub heap: Heap<'a>,
    program: &'a Program,
    /// Definitions that a run may use, in order.
    pub live: Vec<GlobalId>,
    /// Those whose text, with all that it uses, has no effect and reads nothing that changes.
    pure: FxHashSet<GlobalId>,
    /// The pure operators and values that also yield plain data.
    plain: FxHashSet<GlobalId>,
    /// Those that code which is never specialized refers to.
    exposed: FxHashSet<GlobalId>,
}

type Uses = FxHashMap<GlobalId, Vec<GlobalId>>;

impl<'a> Globals<'a> {
    pub fn analyze(program: &'a Program, goal: GlobalId, inputs: usize) -> Globals<'a> {
        let uses: Uses = program.global_ids().map(|id| (id, uses_of(program, id))).collect();
        let is_value = |id: &GlobalId| matches!(program[*id].definition, Definition::Value(_));
        let is_operator =
            |id: &GlobalId| matches!(program[*id].definition, Definition::Operator(..));
        let reached = closure(&uses, program.global_ids().filter(is_value).chain([goal]));
        let live: Vec<_> = program.global_ids().filter(|id| reached.contains(id)).collect();
        let heap = Heap::analyze(program, &live, goal, inputs);

        // A value that nothing uses is there for its effect, which may be to fail.
        let used: FxHashSet<_> = live.iter().flat_map(|id| &uses[id]).collect();
        let mut plain: FxHashSet<_> = (live.iter().copied())
            .filter(|id| is_operator(id) || (is_value(id) && used.contains(id)))
            .filter(|&id| !program[id].assigned)
            .filter(|&id| heap.yields_plain_data(id, &closure(&uses, [id])))
            .collect();
        let mut pure: FxHashSet<_> = (live.iter().copied())
            .filter(|&id| !heap.mutates(id) && !has_effect(program, id))
            .collect();
        loop {
            let is_harmless = |id| pure.contains(id) && (!is_value(id) || plain.contains(id));
            let still_pure = pure.iter().filter(|id| uses[*id].iter().all(is_harmless));
            let still_pure: FxHashSet<_> = still_pure.copied().collect();
            if std::mem::replace(&mut pure, still_pure).len() == pure.len() {
                break;
            }
        }
        plain.retain(|id| pure.contains(id));

        // A procedure whose identity matters stays as it is, once it is dynamic.
        let stays = |id: &GlobalId| is_operator(id) || heap.usage(Origin::Global(*id)).compared;
        let exposed = closure(&uses, live.iter().copied().filter(stays));
        Globals { heap, program, live, pure, plain, exposed }
    }

    /// The values that take a computation without effects, which a residual program may omit.
    pub fn computed_constants(&self) -> Vec<GlobalId> {
        let is_computed = |id: &GlobalId| match &self.program[*id].definition {
            Definition::Value(value) => !matches!(value.kind, ExprKind::Constant(_)),
            _ => false,
        };
        self.pure.iter().copied().filter(is_computed).collect()
    }

    pub fn may_perform(&self, operator: GlobalId) -> bool {
        self.plain.contains(&operator)
    }

    /// `is_dynamic` says that a local home has turned out to gain nothing.
    pub fn home(&self, id: GlobalId, is_dynamic: bool) -> Home {
        match self.program[id].definition {
            Definition::Value(_) if self.plain.contains(&id) => Home::Constant,
            Definition::Value(_) if !is_dynamic && !self.exposed.contains(&id) => Home::Local,
            Definition::Value(_) if !self.pure.contains(&id) => Home::Initialized,
            _ => Home::Kept,
        }
    }
}

pub fn uses_of(program: &Program, id: GlobalId) -> Vec<GlobalId> {
    let mut uses = Vec::new();
    if let Some(body) = program[id].definition.body() {
        body.walk(&mut |expression| {
            if let ExprKind::Global(used) | ExprKind::SetGlobal(used, _) = expression.kind {
                uses.push(used);
            }
        });
    }
    uses
}

pub fn closure(uses: &Uses, roots: impl IntoIterator<Item = GlobalId>) -> FxHashSet<GlobalId> {
    let mut pending: Vec<_> = roots.into_iter().collect();
    let mut reached = FxHashSet::default();
    while let Some(id) = pending.pop() {
        if reached.insert(id) {
            pending.extend(&uses[&id]);
        }
    }
    reached
}

fn has_effect(program: &Program, id: GlobalId) -> bool {
    let definition = &program[id].definition;
    let mut found = matches!(
        definition,
        Definition::Undefined
            | Definition::Operator(OperatorKind::Opaque | OperatorKind::Dynamic, _)
    );
    if let Some(body) = definition.body() {
        body.walk(&mut |expression| {
            found |= match expression.kind {
                ExprKind::SetGlobal(..) => true,
                ExprKind::Builtin(builtin) | ExprKind::Apply(builtin, _) => {
                    builtin.effect() == Effect::Io
                        || matches!(
                            builtin,
                            Builtin::Exit | Builtin::ExitProcess | Builtin::Generalize
                        )
                }
                _ => false,
            };
        });
    }
    found
}
