//! What each built-in procedure allocates, returns, mutates, compares and calls.

use fixedbitset::FixedBitSet as Sites;
use scheme::Builtin::{self, *};

use super::{Heap, Kind, Origin, grow, union};

impl Heap<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, origin: Origin, given: &[Sites]) -> Sites {
        let none = Sites::new();
        let [first, second, third] = [0, 1, 2].map(|index| given.get(index).unwrap_or(&none));
        let others = given.get(1..).unwrap_or_default();
        let all = || union(given.iter().cloned());
        if let Some(path) = builtin.pair_path() {
            let select = |pairs, field| self.load(&pairs, Kind::Pair, field as usize);
            return path.into_iter().fold(first.clone(), select);
        }
        match builtin {
            IsEq | IsEqv | IsCellEq => {
                self.compare(first, second, |_| true);
                none
            }
            IsEqual => {
                self.compare_contents(first, second);
                none
            }
            Memq | Memv | Member | Assq | Assv | Assoc => {
                let items = self.items(second);
                let is_lookup = matches!(builtin, Assq | Assv | Assoc);
                let keys = if is_lookup { self.load(&items, Kind::Pair, 0) } else { items.clone() };
                if matches!(builtin, Member | Assoc) {
                    self.compare_contents(first, &keys);
                    self.call(third, &[first.clone(), keys], None);
                } else {
                    self.compare(first, &keys, |_| true);
                }
                if is_lookup { items } else { self.spine(second) }
            }

            Cons => self.allocate(origin, Kind::Pair, &[first.clone(), second.clone()]),
            SetCar => self.store(first, Kind::Pair, 0, second),
            SetCdr => self.store(first, Kind::Pair, 1, second),
            List => self.list(origin, &all()),
            MakeList => self.list(origin, second),
            Reverse => self.list(origin, &self.items(first)),
            ListCopy => {
                let is_end = |site: &usize| self.sites[*site].kind != Kind::Pair;
                let ends: Sites = self.spine(first).ones().filter(is_end).collect();
                self.list_onto(origin, &self.items(first), &ends)
            }
            Append => {
                // Called as a value, any operand may be the last.
                let is_direct = matches!(origin, Origin::Expression(_));
                let last = given.last().filter(|_| is_direct).cloned().unwrap_or_else(all);
                self.list_onto(origin, &self.items(&all()), &last)
            }
            ListTail | LastPair => self.spine(first),
            ListRef => self.items(first),
            ListSet => self.store(&self.spine(first), Kind::Pair, 0, third),

            Vector => self.vector(origin, all()),
            MakeVector => self.vector(origin, second.clone()),
            ListToVector => self.vector(origin, self.items(first)),
            VectorCopy | VectorAppend | StringToVector => self.vector(origin, self.content(&all())),
            VectorToList | StringToList => self.list(origin, &self.content(first)),
            VectorRef => self.content(first),
            VectorSet => self.store(first, Kind::Vector, 0, third),
            VectorFill => self.store(first, Kind::Vector, 0, second),
            VectorCopyInto => self.store(first, Kind::Vector, 0, &self.content(third)),

            MakeCell => self.allocate(origin, Kind::Cell, std::slice::from_ref(first)),
            CellRef => self.load(first, Kind::Cell, 0),
            CellSet => self.store(first, Kind::Cell, 0, second),

            StringSet | StringFill | StringCopyInto => self.store(first, Kind::String, 0, &none),
            MakeString | String | Substring | StringAppend | StringCopy | ListToString
            | StringUpcase | StringDowncase | StringFoldcase | VectorToString | NumberToString
            | SymbolToString | GetOutputString | ReadLine | ReadString | StringMap => {
                self.allocate(origin, Kind::String, &[])
            }
            Read => self.data(origin),

            Apply => match others.split_last() {
                Some((list, leading)) if matches!(origin, Origin::Expression(_)) => {
                    self.call(first, leading, Some(&self.items(list)))
                }
                _ => self.call(first, &[], Some(&(&all() | &self.items(&all())))),
            },
            Map | ForEach => {
                let items: Vec<_> = others.iter().map(|list| self.items(list)).collect();
                let results = self.call_across(first, &items, origin);
                self.list(origin, &results)
            }
            VectorMap | VectorForEach => {
                let items: Vec<_> = others.iter().map(|vector| self.content(vector)).collect();
                let results = self.call_across(first, &items, origin);
                self.vector(origin, results)
            }
            Filter => {
                let items = self.items(second);
                self.call(first, std::slice::from_ref(&items), None);
                self.list(origin, &items)
            }
            FoldLeft | FoldRight => {
                let mut total = second.clone();
                loop {
                    let mut operands = [total.clone(), self.items(third)];
                    if builtin == FoldRight {
                        operands.reverse();
                    }
                    if !grow(&mut total, &self.call(first, &operands, None)) {
                        return total;
                    }
                }
            }
            Catch => {
                let message = self.allocate(origin, Kind::String, &[]);
                &self.call(first, &[], None) | &self.call(second, &[message], None)
            }
            Generalize | SimMemoize => first.clone(),
            _ => none,
        }
    }

    /// Calls a procedure on one item of each sequence.
    fn call_across(&mut self, callee: &Sites, items: &[Sites], origin: Origin) -> Sites {
        let more = matches!(origin, Origin::ResultOf(_)).then(|| union(items.iter().cloned()));
        self.call(callee, items, more.as_ref())
    }

    /// `equal?` looks through plain data, and compares the rest by identity.
    fn compare_contents(&mut self, left: &Sites, right: &Sites) {
        if !left.is_clear() && !right.is_clear() {
            let [left, right] = [left, right].map(|side| self.reachable(side.clone()));
            self.compare(&left, &right, |kind| !kind.is_plain());
        }
    }

    fn spine(&self, lists: &Sites) -> Sites {
        let mut spine = lists.clone();
        while {
            let tails = self.load(&spine, Kind::Pair, 1);
            grow(&mut spine, &tails)
        } {}
        spine
    }

    fn items(&self, lists: &Sites) -> Sites {
        self.load(&self.spine(lists), Kind::Pair, 0)
    }

    fn content(&self, vectors: &Sites) -> Sites {
        self.load(vectors, Kind::Vector, 0)
    }

    fn vector(&mut self, origin: Origin, content: Sites) -> Sites {
        self.allocate(origin, Kind::Vector, &[content])
    }

    fn list_onto(&mut self, origin: Origin, items: &Sites, tail: &Sites) -> Sites {
        self.list(origin, items);
        &self.allocate(origin, Kind::Pair, &[Sites::new(), tail.clone()]) | tail
    }
}
