//! What to do when a specialization runs into a limit: make what grew dynamic and start again, or
//! else say what is wrong.

use scheme::{Datum, Diagnostic, Span, Symbol};

use crate::analysis::cause::{Cause, Reason};
use crate::analysis::value::Value;
use crate::encode::Piece;
use crate::residual::{fields, index};
use crate::staging::Staging;
use crate::subject::{Form, ProcedureId, Shape, TermId, VariableId};
use crate::two_level::{Division, Kind, SiteId};

/// The specializer's report of why it gave up.
pub struct Runaway {
    pub definition: usize,
    pub title: Symbol,
    parameter: Option<Symbol>,
    values: Vec<Datum>,
    kind: Trouble,
}

enum Trouble {
    /// A loop inside an operator.
    Operator,
    /// The parameter at this position grows, in the part that these fields lead to.
    Growth {
        position: usize,
        path: Vec<usize>,
        is_plain: bool,
    },
    Loop {
        emits: bool,
    },
}

impl Runaway {
    pub fn read(answer: &Datum) -> Option<Runaway> {
        let is_set = |flag: &Datum| !matches!(flag, Datum::Bool(false));
        match answer.items().next()?.as_symbol()?.as_str() {
            "growth" => {
                let [_, point, title, name, position, path, is_plain, values] = fields(answer)?;
                let (position, path) = (index(position)?, path.items().filter_map(index).collect());
                Some(Runaway {
                    definition: index(point)?,
                    title: title.as_symbol()?,
                    parameter: name.as_symbol(),
                    values: values.items().cloned().collect(),
                    kind: Trouble::Growth { position, path, is_plain: is_set(is_plain) },
                })
            }
            "operator" => {
                let [_, title] = fields(answer)?;
                let (title, kind) = (title.as_symbol()?, Trouble::Operator);
                Some(Runaway { definition: 0, title, parameter: None, values: Vec::new(), kind })
            }
            "loop" => {
                let [_, emits, definition, title, names, calls] = fields(answer)?;
                let column = |position| {
                    calls.items().filter_map(|call| call.items().nth(position)).cloned().collect()
                };
                let columns = names
                    .items()
                    .enumerate()
                    .map(|(position, name)| (name.as_symbol(), column(position)));
                let interest = |values: &Vec<Datum>| {
                    let text = values.first().map(Datum::to_string).unwrap_or_default();
                    (
                        values.windows(2).any(|pair| pair[0] != pair[1]),
                        text.contains("..."),
                        text != "_",
                    )
                };
                let (parameter, values) =
                    columns.max_by_key(|(_, values)| interest(values)).unwrap_or_default();
                let kind = Trouble::Loop { emits: is_set(emits) };
                Some(Runaway {
                    definition: index(definition)?,
                    title: title.as_symbol()?,
                    parameter,
                    values,
                    kind,
                })
            }
            _ => None,
        }
    }

    /// Whether the interpreter's author should hear of it, rather than have it mended each time.
    pub fn is_for_the_author(&self) -> bool {
        matches!(
            self.kind,
            Trouble::Growth { is_plain: true, .. }
                | Trouble::Loop { emits: false }
                | Trouble::Operator
        )
    }

    fn culprit(&self) -> String {
        let name = self.parameter.map_or("a value".to_owned(), |name| format!("`{name}`"));
        match &self.kind {
            Trouble::Growth { path, .. } if !path.is_empty() && !self.is_of_closures() => {
                format!("a part of {name} in `{}`", self.title)
            }
            _ => format!("{name} in `{}`", self.title),
        }
    }

    fn is_of_closures(&self) -> bool {
        self.values.iter().all(|value| *value == Datum::symbol("<procedure>"))
    }

    fn with_last_values(&self, diagnostic: Diagnostic) -> Diagnostic {
        let values: Vec<_> = self.values.iter().map(Datum::to_string).collect();
        match self.is_of_closures() {
            true => diagnostic,
            false => diagnostic.with_note(
                None,
                format!("the last values of {} were {}", self.culprit(), values.join(", ")),
            ),
        }
    }

    pub fn error(&self, span: Option<Span>) -> Diagnostic {
        let help = "if it does end, raise the limits with `--budget`, such as `--budget 10`";
        self.error_without_budget(span).with_help(help)
    }

    /// A stand-alone compiler has no such option.
    pub fn error_without_budget(&self, span: Option<Span>) -> Diagnostic {
        let name = self.parameter.map_or("an argument".to_owned(), |name| name.to_string());
        let (message, remedy) = match self.kind {
            Trouble::Growth { .. } => (
                format!("{} keeps growing under dynamic control", self.culprit()),
                format!(
                    "wrap the first value of `{name}` in `(generalize ...)`, so that it is dynamic"
                ),
            ),
            Trouble::Operator => (
                format!("an operator does not return: `{}` keeps looping", self.title),
                "mend the loop, or leave it to run time with `defprim-dynamic`".to_owned(),
            ),
            Trouble::Loop { .. } => (
                format!("the static loop in `{}` does not end", self.title),
                format!("mend the loop, or leave it to run time with `(generalize {name})`"),
            ),
        };
        (self.with_last_values(Diagnostic::error(span, message))).with_help(remedy)
    }

    /// What can be done about it. The division borrows the subject, so this changes nothing yet.
    pub fn remedy(
        &self,
        staging: &Staging,
        division: &Division,
        pieces: &[Piece],
    ) -> Result<Remedy, Diagnostic> {
        let (source, subject, procedure) = (staging.source, &staging.subject, pieces[0].procedure);
        let Trouble::Growth { position, path, .. } = &self.kind else {
            let span = subject[procedure]
                .span
                .or(source.find(self.title.as_str()).and_then(|id| source[id].span));
            let change = Change::Memoize(procedure);
            let can_stay = matches!(self.kind, Trouble::Loop { emits: true });
            return if can_stay { Ok(Remedy { span, change }) } else { Err(self.error(span)) };
        };
        let points: Vec<_> = pieces.iter().filter_map(|piece| piece.point).collect();
        let (term, Kind::Point(variables)) = (points[0].term, &points[0].kind) else {
            unreachable!("only points have variants")
        };
        let variable = variables[*position];
        let values = points.iter().map(|point| &point.point_arguments()[*position].value);
        let fields: Vec<_> = values.flat_map(|value| fields_at(division, value, path)).collect();
        // The library has no positions, but what grows in it was made by the user.
        let maker = fields.iter().find_map(|&(site, _)| subject[division.sites[site].term].span);
        let span = subject[variable].span.or(subject[term].span).or(maker);
        let change = match subject[term].form {
            Form::If(Some(original)) if subject[variable].is_continuation => {
                Change::Delimit(original)
            }
            _ => Change::Generalize(term, variable, fields),
        };
        Ok(Remedy { span, change })
    }

    /// Returns the note that says what was done.
    pub fn apply(
        &self,
        remedy: Remedy,
        staging: &mut Staging,
        division: &Division,
    ) -> Result<Diagnostic, Diagnostic> {
        let Remedy { span, change } = remedy;
        let generalized =
            format!("generalized {}, which kept growing under dynamic control", self.culprit());
        let (has_changed, message) = match change {
            Change::Memoize(procedure) => (
                staging.decisions.memoized.insert(procedure),
                format!(
                    "left the loop in `{}` to run time, since unfolding it did not end",
                    self.title
                ),
            ),
            Change::Delimit(procedure) => {
                let message = format!(
                    "generalized the continuation that `--cps` gives `{}`, which kept growing",
                    self.title
                );
                let note = Diagnostic::note(staging.subject[procedure].span, message);
                return if staging.delimit(procedure) { Ok(note) } else { Err(self.error(span)) };
            }
            Change::Generalize(point, variable, fields) => {
                let (decisions, cause) = (&mut staging.decisions, Cause::new(span, Reason::Growth));
                let raise = |(site, field): (SiteId, usize)| {
                    decisions.raise_field(&division.sites[site], field, cause.clone())
                };
                let has_raised = fields.into_iter().map(raise).filter(|&is_new| is_new).count() > 0;
                let variables = staging.decisions.generalized.entry(point).or_default();
                let is_new = !has_raised && !variables.contains(&variable);
                variables.extend(is_new.then_some(variable));
                (has_raised || is_new, generalized)
            }
        };
        if has_changed {
            Ok(self.with_last_values(Diagnostic::note(span, message)))
        } else {
            Err(self.error(span))
        }
    }
}

pub struct Remedy {
    span: Option<Span>,
    change: Change,
}

enum Change {
    Memoize(ProcedureId),
    Delimit(ProcedureId),
    /// These fields if any is still static, and otherwise the whole variable at this point.
    Generalize(TermId, VariableId, Vec<(SiteId, usize)>),
}

/// The fields that a path leads to. It stops where it enters a closure or record of a kind that it
/// has been through, for then the nesting itself is what grows.
fn fields_at(division: &Division, value: &Value, path: &[usize]) -> Vec<(SiteId, usize)> {
    let (mut sites, mut found) = (value.sites.clone(), Vec::new());
    let mut passed = Vec::<(SiteId, Vec<(SiteId, usize)>)>::new();
    for &field in path {
        if let Some((_, before)) = passed.iter().find(|(site, _)| sites.contains(*site)) {
            return before.clone();
        }
        let objects = sites.ones().filter(|&site| division.sites[site].shape != Shape::Pair);
        passed.extend(objects.map(|site| (site, found.clone())));
        // One field stands for all of a vector's items.
        let place = |site: SiteId| {
            (site, if division.sites[site].shape == Shape::Vector { 0 } else { field })
        };
        found = sites
            .ones()
            .map(place)
            .filter(|&(site, field)| field < division.sites[site].fields.len())
            .collect();
        sites.clear();
        found
            .iter()
            .for_each(|&(site, field)| sites.union_with(&division.sites[site].fields[field].sites));
    }
    found
}
