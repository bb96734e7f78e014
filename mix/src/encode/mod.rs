//! The two-level program as data for the specializer.
//!
//! Each variant and each point becomes a definition. Polyvariance leaves many that differ only in
//! how they were reached, and those are merged, so that they share their residual procedures.

mod forms;

use rustc_hash::{FxHashMap, FxHashSet};
use scheme::tree::Program;
use scheme::{Datum, Symbol};

use crate::operator::OperatorTable;
use crate::subject::{ProcedureId, Subject, VariableId};
use crate::two_level::{Division, Kind, Node, SiteId, VariantId};
use forms::Writer;

pub struct Encoded<'a> {
    pub program: Datum,
    pub operators: OperatorTable,
    /// What each definition stands for.
    pub definitions: Vec<Vec<Piece<'a>>>,
}

/// A variant's body, or a point in one.
#[derive(Clone)]
pub struct Piece<'a> {
    pub procedure: ProcedureId,
    pub point: Option<&'a Node>,
    body: &'a Node,
    parameters: Vec<VariableId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum PieceKey {
    Variant(VariantId),
    Point(*const Node),
}

struct Encoder<'a> {
    source: &'a Program,
    subject: &'a Subject,
    division: &'a Division,
    pieces: Vec<Piece<'a>>,
    positions: FxHashMap<PieceKey, usize>,
    /// The tag of each closure's site.
    tags: FxHashMap<SiteId, usize>,
    /// Whether to guard against a specialization that does not end.
    guarded: bool,
}

pub fn encode<'a>(
    source: &'a Program,
    subject: &'a Subject,
    division: &'a Division,
    guarded: bool,
) -> Encoded<'a> {
    let mut encoder = Encoder::new(source, subject, division, guarded);
    let mut split = FxHashSet::default();
    loop {
        encoder.assign_tags(&split);
        let (classes, references) = encoder.merge();
        let clashes = encoder.clashing_sites(&classes);
        if clashes.is_empty() {
            return encoder.finish(&classes, &references);
        }
        split.extend(clashes);
    }
}

/// Gives equal things equal numbers, counting from 0.
fn number<T: std::hash::Hash + Eq>(things: impl Iterator<Item = T>) -> Vec<usize> {
    let mut numbers = FxHashMap::default();
    let number = |thing| {
        let next = numbers.len();
        *numbers.entry(thing).or_insert(next)
    };
    things.map(number).collect()
}

impl<'a> Encoder<'a> {
    fn new(
        source: &'a Program,
        subject: &'a Subject,
        division: &'a Division,
        guarded: bool,
    ) -> Encoder<'a> {
        let (mut pieces, mut positions) = (Vec::new(), FxHashMap::default());
        for &id in &division.live {
            let variant = &division.variants[id];
            let (procedure, body) = (variant.procedure, &variant.body);
            let parameters = variant.parameters.iter().map(|&(variable, _)| variable).collect();
            positions.insert(PieceKey::Variant(id), pieces.len());
            pieces.push(Piece { procedure, point: None, body, parameters });
            body.walk(&mut |node| {
                if let Kind::Point(parameters) = &node.kind {
                    positions.insert(PieceKey::Point(node), pieces.len());
                    let (body, parameters) = (&node.parts[0], parameters.clone());
                    pieces.push(Piece { procedure, point: Some(node), body, parameters });
                }
            });
        }
        Encoder {
            source,
            subject,
            division,
            pieces,
            positions,
            tags: FxHashMap::default(),
            guarded,
        }
    }

    /// Closures of one function share a tag, unless their sites have had to be split.
    fn assign_tags(&mut self, split: &FxHashSet<SiteId>) {
        let mut sites = Vec::new();
        self.division.walk(|_, node| match node.kind {
            Kind::Construct(site) if self.division.sites[site].function.is_some() => {
                sites.push(site)
            }
            _ => {}
        });
        let tags = number(sites.iter().map(|&id| {
            let site = &self.division.sites[id];
            let mask: Vec<_> = site.fields.iter().map(|field| field.is_dynamic()).collect();
            (site.function, mask, split.contains(&id).then_some(id))
        }));
        self.tags = sites.into_iter().zip(tags).collect();
    }

    /// The class of each piece, and the pieces that it refers to. Pieces start in one class if
    /// they read alike, and part when what they refer to does.
    fn merge(&self) -> (Vec<usize>, Vec<Vec<usize>>) {
        let (mut operators, mut references) = (OperatorTable::default(), Vec::new());
        let unnumbered = vec![0; self.pieces.len()];
        let mut classes = number(self.pieces.iter().map(|piece| {
            let mut writer = Writer::new(self, &unnumbered, &mut operators);
            let text = writer.definition(piece, None).to_string();
            references.push(writer.references);
            (piece.procedure, piece.point.map(|point| point.term), text)
        }));
        loop {
            let finer = number(references.iter().zip(&classes).map(|(references, class)| {
                (class, references.iter().map(|&piece| classes[piece]).collect::<Vec<_>>())
            }));
            if finer == classes {
                return (classes, references);
            }
            classes = finer;
        }
    }

    /// Sites with one tag for which a call has different arms.
    fn clashing_sites(&self, classes: &[usize]) -> Vec<SiteId> {
        let (mut clashes, mut operators) = (Vec::new(), OperatorTable::default());
        self.division.walk(|_, node| {
            let Kind::Dispatch(sites) = &node.kind else { return };
            let mut writer = Writer::new(self, classes, &mut operators);
            let mut first_arms = FxHashMap::default();
            for (&site, arm) in sites.iter().zip(&node.parts[1..]) {
                let form = writer.form(arm);
                let (first, known) =
                    first_arms.entry(self.tags[&site]).or_insert((site, form.clone()));
                if *known != form {
                    clashes.extend([*first, site]);
                }
            }
        });
        clashes
    }

    fn finish(self, classes: &[usize], references: &[Vec<usize>]) -> Encoded<'a> {
        let mut members = vec![Vec::new(); classes.iter().max().map_or(0, |last| last + 1)];
        classes.iter().enumerate().for_each(|(piece, &class)| members[class].push(piece));
        let successors: Vec<Vec<_>> = (members.iter())
            .map(|pieces| references[pieces[0]].iter().map(|&piece| classes[piece]).collect())
            .collect();
        let is_point = |class: usize| self.pieces[members[class][0]].point.is_some();
        let loop_heads = loop_heads(&successors, is_point);
        let mut operators = OperatorTable::default();
        let definitions = members.iter().enumerate().map(|(class, pieces)| {
            let tick = (self.guarded && loop_heads.contains(&class)).then_some(class);
            Writer::new(&self, classes, &mut operators).definition(&self.pieces[pieces[0]], tick)
        });
        let program = Datum::Vector(definitions.collect());
        let pieces = |members: Vec<usize>| {
            members.into_iter().map(|piece| self.pieces[piece].clone()).collect()
        };
        Encoded { program, operators, definitions: members.into_iter().map(pieces).collect() }
    }

    fn title(&self, piece: &Piece) -> Symbol {
        self.subject[piece.procedure].title
    }
}

/// Definitions such that every cycle of calls passes through one of them, or through a point.
fn loop_heads(successors: &[Vec<usize>], is_point: impl Fn(usize) -> bool) -> FxHashSet<usize> {
    use petgraph::graph::{DiGraph, NodeIndex};
    use petgraph::visit::{DfsEvent, depth_first_search};
    let edges = successors.iter().enumerate().flat_map(|(from, targets)| {
        targets.iter().filter(|&&to| !is_point(to)).map(move |&to| (from as u32, to as u32))
    });
    let graph = DiGraph::<(), ()>::from_edges(edges);
    let mut heads = FxHashSet::default();
    depth_first_search(&graph, (0..graph.node_count()).map(NodeIndex::new), |event| {
        if let DfsEvent::BackEdge(_, head) = event {
            heads.insert(head.index());
        }
    });
    heads
}
