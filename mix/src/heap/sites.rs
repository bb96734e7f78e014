//! Allocation sites: making them, and following and changing their fields.

use fixedbitset::FixedBitSet as Sites;

use super::{Callee, Heap, Kind, Origin, Site, grow};

impl<'a> Heap<'a> {
    pub(super) fn allocate(&mut self, origin: Origin, kind: Kind, fields: &[Sites]) -> Sites {
        let site = *self.numbers.entry(origin).or_insert_with(|| {
            let (owners, usage) = Default::default();
            self.sites.push(Site { kind, fields: Vec::new(), callee: None, owners, usage });
            self.sites.len() - 1
        });
        self.sites[site].owners.extend(match origin {
            Origin::Input(_) => None,
            Origin::Global(id) => Some(id),
            _ => Some(self.current),
        });
        fields.iter().enumerate().for_each(|(field, value)| self.fill(site, field, value));
        let mut sites = Sites::new();
        sites.grow_and_insert(site);
        sites
    }

    pub(super) fn procedure(&mut self, origin: Origin, callee: Callee<'a>) -> Sites {
        let procedure = self.allocate(origin, Kind::Procedure, &[]);
        procedure.ones().for_each(|site| self.sites[site].callee = Some(callee));
        procedure
    }

    pub(super) fn data(&mut self, origin: Origin) -> Sites {
        let data = self.allocate(origin, Kind::Data, &[]);
        self.allocate(origin, Kind::Data, &[data.clone(), data])
    }

    pub(super) fn list(&mut self, origin: Origin, items: &Sites) -> Sites {
        let list = self.allocate(origin, Kind::Pair, &[]);
        self.allocate(origin, Kind::Pair, &[items.clone(), list])
    }

    fn fill(&mut self, site: usize, field: usize, value: &Sites) {
        let fields = &mut self.sites[site].fields;
        fields.resize(fields.len().max(field + 1), Sites::new());
        self.changed |= grow(&mut fields[field], value);
    }

    fn of_kind(&self, sites: &Sites, kind: Kind) -> Vec<usize> {
        sites.ones().filter(|&site| self.sites[site].kind.may_be(kind)).collect()
    }

    pub(super) fn load(&self, objects: &Sites, kind: Kind, field: usize) -> Sites {
        let sites = self.of_kind(objects, kind).into_iter();
        let mut result = Sites::new();
        sites.filter_map(|site| self.sites[site].fields.get(field)).for_each(|value| {
            result.union_with(value);
        });
        result
    }

    pub(super) fn store(
        &mut self,
        objects: &Sites,
        kind: Kind,
        field: usize,
        value: &Sites,
    ) -> Sites {
        for site in self.of_kind(objects, kind) {
            self.fill(site, field, value);
            self.targets.entry(self.current).or_default().grow_and_insert(site);
        }
        Sites::new()
    }

    pub(super) fn reachable(&self, mut sites: Sites) -> Sites {
        let mut pending: Vec<usize> = sites.ones().collect();
        while let Some(site) = pending.pop() {
            for field in &self.sites[site].fields {
                pending.extend(field.difference(&sites));
                sites.union_with(field);
            }
        }
        sites
    }

    /// Marks what could be mistaken for something on the other side, or for a copy of itself.
    pub(super) fn compare(&mut self, left: &Sites, right: &Sites, matters: fn(Kind) -> bool) {
        for (these, others) in [(left, right), (right, left)] {
            for site in these.ones() {
                let kind = self.sites[site].kind;
                self.sites[site].usage.compared |= matters(kind)
                    && match kind {
                        Kind::Procedure => others.contains(site),
                        _ => others.ones().any(|other| self.sites[other].kind.may_be(kind)),
                    };
            }
        }
    }
}
