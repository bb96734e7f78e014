//! The annotation as plain or coloured text.

use std::collections::BTreeSet;

use super::Annotation;
use super::layout::{Piece, lay_out, points_comment};
use super::listings::Listing;

const RESIDUAL: &str = "\x1b[1;4m";
const LIFT: &str = "\x1b[36m";
const COMMENT: &str = "\x1b[2m";
const PLAIN: &str = "\x1b[0m";

impl Annotation<'_> {
    /// Residual forms are underlined if there is `colour`, and otherwise have a leading `_`.
    pub fn text(&self, colour: bool) -> String {
        let paint = |style: &str, text: &str| match colour {
            true => format!("{style}{text}{PLAIN}"),
            false => text.to_owned(),
        };
        let mut out = String::new();
        for (listing, heading) in self.headed_listings() {
            heading.iter().for_each(|line| out += &(paint(COMMENT, &format!("; {line}")) + "\n"));
            for piece in lay_out(listing, &self.points, usize::from(!colour)) {
                out += &match piece {
                    Piece::Source(text) => text.to_owned(),
                    Piece::Residual(head) if colour && !head.is_empty() => paint(RESIDUAL, head),
                    Piece::Residual(head) => format!("_{head}"),
                    Piece::Lift(text) => paint(LIFT, text),
                    Piece::Points(numbers) => paint(COMMENT, &points_comment(&numbers)),
                    Piece::Line(indentation) => format!("\n{}", " ".repeat(indentation)),
                    Piece::Open(..) | Piece::Close => continue,
                };
            }
            out += "\n\n";
        }
        if !self.points.is_empty() {
            out += "; Specialization points\n";
            for (span, point) in &self.points {
                let variants = match point.variants {
                    Some(1) => ": 1 variant".to_owned(),
                    Some(count) => format!(": {count} variants"),
                    None => String::new(),
                };
                out +=
                    &format!(";   {} at {span} in {}{variants}\n", point.number, point.procedure);
            }
            out += "\n";
        }
        out += "; Binding times\n";
        self.signatures().iter().for_each(|signature| out += &format!(";   {signature}\n"));
        out
    }

    /// Where a text appears more than once, its signatures tell the listings apart.
    pub(super) fn headed_listings(&self) -> impl Iterator<Item = (&Listing, Vec<&str>)> {
        self.listings.iter().map(|listing| {
            let around = self.listings.iter().filter(|other| other.form.contains(listing.form));
            let first = listing.signatures.first().map(|signature| signature.span);
            let own = listing.signatures.iter().filter(|signature| Some(signature.span) == first);
            let heading = own.map(|signature| signature.text.as_str()).collect();
            (listing, if around.count() > 1 { heading } else { Vec::new() })
        })
    }

    /// In the order of the text.
    pub(super) fn signatures(&self) -> Vec<&str> {
        let mut seen = BTreeSet::new();
        let all = self.listings.iter().flat_map(|listing| &listing.signatures);
        let mut all = Vec::from_iter(all.filter(|&signature| seen.insert(signature)));
        all.sort_by_key(|signature| signature.span);
        all.into_iter().map(|signature| signature.text.as_str()).collect()
    }
}
