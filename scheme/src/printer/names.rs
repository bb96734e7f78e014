//! Choosing names. Each keeps its suggestion if that is free, and otherwise takes the first free
//! one of `x-1`, `x-2` and so on. A variable never hides anything that its definition mentions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::portable::{PREFIX, is_portable_symbol};
use super::{Dialect, Usage};
use crate::expander::{ANONYMOUS, Keyword};
use crate::tree::{Definition, Expr, ExprKind, GlobalId, LocalId, Program, RecordId, RecordOp};
use crate::{Builtin, Datum, Symbol};

/// The keywords that a printed expression may hold.
const SYNTAX: &[&str] = &[
    "and", "begin", "case", "cond", "define", "else", "=>", "if", "lambda", "let", "let*",
    "letrec", "or", "quote", "set!", "unless", "when",
];

/// Names in use, in nested scopes.
#[derive(Default)]
struct Supply {
    taken: FxHashSet<Symbol>,
    /// For each stem, the last number given out, so that a search does not start again from 1.
    numbers: FxHashMap<&'static str, u32>,
    trail: Vec<(Symbol, &'static str, u32)>,
}

/// `x` for `x-12`.
fn stem(name: &'static str) -> &'static str {
    let digits = name.trim_end_matches(|c: char| c.is_ascii_digit());
    digits.strip_suffix('-').filter(|it| digits != name && !it.is_empty()).unwrap_or(name)
}

impl Supply {
    fn take(&mut self, wanted: Symbol, is_allowed: impl Fn(Symbol) -> bool) -> Symbol {
        let stem = stem(wanted.as_str());
        let number = self.numbers.entry(stem).or_default();
        let (mut name, before) = (wanted, *number);
        while !is_allowed(name) || !self.taken.insert(name) {
            *number += 1;
            name = Symbol::new(&format!("{stem}-{number}"));
        }
        self.trail.push((name, stem, before));
        name
    }

    fn release(&mut self, depth: usize) {
        for (name, stem, number) in self.trail.drain(depth..).rev() {
            self.taken.remove(&name);
            self.numbers.insert(stem, number);
        }
    }
}

pub(super) struct Names {
    dialect: Dialect,
    top_level: Supply,
    globals: Vec<Option<Symbol>>,
    operations: FxHashMap<RecordOp, Symbol>,
    /// The keywords and top-level names that the definition being printed mentions.
    mentioned: FxHashSet<Symbol>,
    scope: Supply,
    locals: Vec<Symbol>,
    /// By local, whether a use of it has been printed.
    has_appeared: Vec<bool>,
}

impl Names {
    pub(super) fn choose(program: &Program, usage: &Usage, dialect: Dialect) -> Names {
        let mut names = Names {
            dialect,
            top_level: Supply::default(),
            globals: vec![None; program.globals.len()],
            operations: FxHashMap::default(),
            mentioned: FxHashSet::default(),
            scope: Supply::default(),
            locals: program.locals.iter().map(|local| local.name).collect(),
            has_appeared: vec![false; program.locals.len()],
        };
        let builtins = usage.builtins.iter().map(|builtin| builtin.name());
        names.top_level.taken.extend(builtins.chain(SYNTAX.iter().copied()).map(Symbol::new));
        // Whoever can have its own name gets it before any name is invented.
        for is_final in [false, true] {
            for id in program.global_ids() {
                names.name_global(program, usage, id, is_final);
            }
        }
        for &operation in &usage.records {
            names.name_record(program, usage, operation.record());
        }
        names
    }

    fn name_global(&mut self, program: &Program, usage: &Usage, id: GlobalId, is_final: bool) {
        let (index, global) = (id.0 as usize, &program[id]);
        let is_nameless = match global.definition {
            Definition::Record(_) => true,
            Definition::Value(_) => {
                global.name.as_str() == ANONYMOUS && !usage.is_global_used[index]
            }
            _ => false,
        };
        if is_nameless || self.globals[index].is_some() {
            return;
        }
        let is_goal = index == 0 || global.name.as_str() == "main";
        let is_undefined = matches!(global.definition, Definition::Undefined);
        let (dialect, wanted) = (self.dialect, self.spelling(global.name));
        let is_allowed = |name: Symbol| {
            let text = name.as_str();
            match (Keyword::named(text), dialect) {
                (Some(keyword), _) => index == 0 && matches!(keyword, Keyword::Load | Keyword::Do),
                // Another Scheme may have a macro of any name, but none with a number or prefix.
                (_, Dialect::Portable) => is_goal || stem(text) != text || text.starts_with(PREFIX),
                (_, Dialect::Core) => !(is_undefined && Builtin::named(text).is_some()),
            }
        };
        if is_final || is_allowed(wanted) && !self.top_level.taken.contains(&wanted) {
            self.globals[index] = Some(self.top_level.take(wanted, is_allowed));
        }
    }

    fn name_record(&mut self, program: &Program, usage: &Usage, id: RecordId) {
        if self.operations.contains_key(&RecordOp::Make(id)) {
            return;
        }
        let record = &program[id];
        let mut wanted =
            vec![(RecordOp::Make(id), record.constructor), (RecordOp::Is(id), record.predicate)];
        for (index, field) in (0..).zip(&record.fields) {
            wanted.push((RecordOp::Get(id, index), field.selector));
            let set = RecordOp::Set(id, index);
            if field.modifier.is_some() || usage.records.contains(&set) {
                wanted.push((set, set.name(program)));
            }
        }
        for (operation, name) in wanted {
            let name = self.fresh_global(name);
            self.operations.insert(operation, name);
        }
    }

    pub(super) fn fresh_global(&mut self, wanted: Symbol) -> Symbol {
        self.top_level.take(wanted, |name| Keyword::named(name.as_str()).is_none())
    }

    fn spelling(&self, name: Symbol) -> Symbol {
        if self.dialect == Dialect::Core || is_portable_symbol(stem(name.as_str())) {
            return name;
        }
        let letters: String = name.as_str().chars().filter(char::is_ascii_alphanumeric).collect();
        Symbol::new(&format!("name-{letters}"))
    }

    /// Nothing for a top-level expression.
    pub(super) fn global(&self, program: &Program, id: GlobalId) -> Option<Symbol> {
        match program[id].definition {
            Definition::Record(operation) => self.operation(operation),
            _ => self.globals[id.0 as usize],
        }
    }

    pub(super) fn operation(&self, operation: RecordOp) -> Option<Symbol> {
        self.operations.get(&operation).copied()
    }

    pub(super) fn begin_definition(&mut self, program: &Program, body: &Expr) {
        let mut mentioned: FxHashSet<Symbol> = SYNTAX.iter().copied().map(Symbol::new).collect();
        body.walk(&mut |expression| {
            mentioned.extend(match expression.kind {
                ExprKind::Global(id) | ExprKind::SetGlobal(id, _) => self.global(program, id),
                ExprKind::Builtin(it) | ExprKind::Apply(it, _) => Some(Symbol::new(it.name())),
                ExprKind::Record(operation, _) => self.operation(operation),
                _ => None,
            });
        });
        self.mentioned = mentioned;
        self.scope.release(0);
    }

    pub(super) fn depth(&self) -> usize {
        self.scope.trail.len()
    }

    /// Ends the scope of the variables bound since [`Names::depth`] was `depth`.
    pub(super) fn release(&mut self, depth: usize) {
        self.scope.release(depth);
    }

    pub(super) fn bind(&mut self, id: LocalId) -> Datum {
        let wanted = self.spelling(self.locals[id.0 as usize]);
        let name = self.scope.take(wanted, |name| !self.mentioned.contains(&name));
        self.locals[id.0 as usize] = name;
        Datum::Symbol(name)
    }

    pub(super) fn local(&mut self, id: LocalId) -> Datum {
        self.has_appeared[id.0 as usize] = true;
        Datum::Symbol(self.locals[id.0 as usize])
    }

    pub(super) fn has_appeared(&self, id: LocalId) -> bool {
        self.has_appeared[id.0 as usize]
    }
}

impl RecordOp {
    pub(super) fn record(self) -> RecordId {
        let (RecordOp::Make(id) | RecordOp::Is(id) | RecordOp::Get(id, _) | RecordOp::Set(id, _)) =
            self;
        id
    }

    pub(super) fn name(self, program: &Program) -> Symbol {
        let record = &program[self.record()];
        match self {
            RecordOp::Make(_) => record.constructor,
            RecordOp::Is(_) => record.predicate,
            RecordOp::Get(_, index) => record.fields[index as usize].selector,
            RecordOp::Set(_, index) => {
                let field = &record.fields[index as usize];
                field.modifier.unwrap_or_else(|| Symbol::new(&format!("set-{}!", field.selector)))
            }
        }
    }
}
