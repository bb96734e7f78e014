//! The annotation as one web page that needs no other file.
//!
//! Each step of a chain is in the page once, and an expression lists the numbers of its steps.

use rustc_hash::FxHashMap;
use scheme::{Dialect, Span};

use super::Annotation;
use super::chains::Explanation;
use super::layout::{Piece, lay_out, points_comment};

/// How many characters of a step's source line are shown on each side of its start.
const WINDOW: usize = 100;

/// The text of each step, with its number.
type Steps = FxHashMap<String, usize>;

impl Annotation<'_> {
    pub fn html(&self) -> String {
        let goal = &self.request.source[self.request.goal];
        let file = goal.span.map_or("", |span| span.source.name());
        let mut steps = Steps::default();
        let annotated = self.annotated_source(&mut steps);
        let mut steps = Vec::from_iter(steps);
        steps.sort_by_key(|&(_, number)| number);
        let (residual, notes) = match &self.residual {
            Ok(it) => (scheme::print_program(&it.program, Dialect::Core), &it.notes[..]),
            Err(error) => (String::new(), std::slice::from_ref(error)),
        };
        let notes = notes.iter().map(|note| escape(&note.render(false)));
        format!(
            include_str!("page.html"),
            title = escape(&format!("{} in {file}", goal.name)),
            style = include_str!("page.css"),
            script = include_str!("page.js"),
            annotated = annotated,
            signatures = escape(&self.signatures().join("\n")),
            points = self.points_table(),
            notes = String::from_iter(notes.map(|note| format!("<pre class=note>{note}</pre>"))),
            residual = escape(&residual),
            steps = String::from_iter(steps.into_iter().map(|(step, _)| step + "\n")),
        )
    }

    fn annotated_source(&self, steps: &mut Steps) -> String {
        let mut out = String::new();
        for (listing, heading) in self.headed_listings() {
            for line in heading {
                out += &format!("<span class=comment>; {}</span>\n", escape(line));
            }
            for piece in lay_out(listing, &self.points, 0) {
                out += &match piece {
                    Piece::Source(text) => escape(text),
                    Piece::Residual("") => "<b>_</b>".to_owned(),
                    Piece::Residual(head) => format!("<b>{}</b>", escape(head)),
                    Piece::Lift(text) => format!("<span class=lift>{text}</span>"),
                    Piece::Open(span, cause) => {
                        let numbers = number_steps(self.explain(span, None, cause), steps);
                        let class =
                            if span.text().starts_with(['(', '[']) { "form" } else { "name" };
                        format!("<span class={class} tabindex=0 data-chain=\"{numbers}\">")
                    }
                    Piece::Close => "</span>".to_owned(),
                    Piece::Points(numbers) => {
                        format!("<span class=point>{}</span>", points_comment(&numbers))
                    }
                    Piece::Line(indentation) => format!("\n{}", " ".repeat(indentation)),
                };
            }
            out += "\n\n";
        }
        out.trim_end().to_owned()
    }

    fn points_table(&self) -> String {
        if self.points.is_empty() {
            return "<p>There are none: every conditional is decided while specializing.</p>"
                .into();
        }
        let rows = self.points.iter().map(|(span, point)| {
            format!(
                "<tr><td>{}<td>{}<td>{}<td>{}\n",
                point.number,
                escape(point.procedure.as_str()),
                escape(&span.to_string()),
                point.variants.map_or("unknown".to_owned(), |count| count.to_string())
            )
        });
        let rows = String::from_iter(rows);
        format!("<table>\n<tr><th>Point<th>Procedure<th>Position<th>Variants\n{rows}</table>")
    }
}

fn number_steps(explanation: Explanation, known: &mut Steps) -> String {
    let steps = explanation.steps.into_iter().map(|step| {
        format!("<li>{}{}</li>", prose(&step.text), step.span.map(excerpt).unwrap_or_default())
    });
    let remedies = explanation.remedies.into_iter();
    let remedies = remedies.map(|it| format!("<li class=help><b>Help:</b> {}</li>", prose(&it)));
    let number = |step| {
        let next = known.len();
        known.entry(step).or_insert(next).to_string()
    };
    steps.chain(remedies).map(number).collect::<Vec<_>>().join(" ")
}

/// The position, and its line with the span marked.
fn excerpt(span: Span) -> String {
    let (before, after) = span.source.text().split_at(span.start as usize);
    let before = &before[before.floor_char_boundary(before.len().saturating_sub(WINDOW))..];
    let before = before.rsplit('\n').next().unwrap_or_default().trim_start();
    let after = after[..after.floor_char_boundary(WINDOW)].lines().next().unwrap_or_default();
    let (marked, after) = after.split_at(span.text().len().min(after.len()));
    let [position, before, marked, after] = [&span.to_string(), before, marked, after].map(escape);
    format!(
        "<pre><span class=comment>{position}</span>  {before}<mark>{marked}</mark>{after}</pre>"
    )
}

/// Text in backquotes becomes code.
fn prose(text: &str) -> String {
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => escape(part),
        _ => format!("<code>{}</code>", escape(part)),
    };
    text.split('`').enumerate().map(part).collect()
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
