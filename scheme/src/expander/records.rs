//! `define-record-type`, `define-data` and `defconstr`.

use super::{Expander, Expansion, Form, Keyword, Name, error};
use crate::tree::{Definition, ExprKind, Field, Global, GlobalId, RecordOp, RecordType};
use crate::{Datum, Symbol, Syntax, SyntaxKind};

/// One record type as it is written. A procedure that is left out has no name.
struct Description {
    name: Name,
    constructor: Option<Name>,
    /// The constructor takes this many of the fields, which come first.
    initialized: usize,
    predicate: Option<Name>,
    fields: Vec<FieldNames>,
}

struct FieldNames {
    name: Name,
    selector: Option<Name>,
    modifier: Option<Name>,
}

impl Name {
    fn respelt(self, text: String) -> Name {
        Name { symbol: Symbol::new(&text), ..self }
    }
}

fn optional_name(syntax: &Syntax) -> Expansion<Option<Name>> {
    match syntax.kind {
        SyntaxKind::Atom(Datum::Bool(false)) => Ok(None),
        _ => Name::of(syntax).map(Some),
    }
}

fn field_names(form: Form, field: &Syntax) -> Expansion<FieldNames> {
    let parts = field.as_list().unwrap_or(std::slice::from_ref(field));
    let part = |index: usize| parts.get(index).map(Name::of).transpose();
    match part(0)? {
        Some(name) if parts.len() <= 3 => {
            Ok(FieldNames { name, selector: part(1)?, modifier: part(2)? })
        }
        _ => Err(form.malformed_at(field)),
    }
}

/// `(constructor selector ...)`, in `define-data` and `defconstr`.
fn variant(form: Form, syntax: &Syntax) -> Expansion<Description> {
    let Some([constructor, selectors @ ..]) = syntax.as_list() else {
        return Err(form.malformed_at(syntax));
    };
    let name = Name::of(constructor)?;
    let mut fields = Vec::new();
    for (index, selector) in selectors.iter().enumerate() {
        let mut selector = Name::of(selector)?;
        if form.keyword == Keyword::Defconstr && selector.symbol.as_str() == "*" {
            selector = selector.respelt(format!("{}.{index}", name.symbol));
        }
        fields.push(FieldNames { name: selector, selector: Some(selector), modifier: None });
    }
    let predicate = Some(name.respelt(format!("{}?", name.symbol)));
    Ok(Description { name, constructor: Some(name), initialized: fields.len(), predicate, fields })
}

impl Expander {
    /// Adds the types and their procedures, whose names the caller binds.
    pub(super) fn record_definition(&mut self, form: Form) -> Vec<(Name, GlobalId)> {
        let descriptions = match (form.keyword, form.operands) {
            (Keyword::DefineRecordType, _) => vec![self.record_type(form)],
            (Keyword::DefineData, [name, variants @ ..]) if name.as_symbol().is_some() => {
                variants.iter().map(|each| variant(form, each)).collect()
            }
            (Keyword::Defconstr, variants) => {
                variants.iter().map(|each| variant(form, each)).collect()
            }
            _ => vec![Err(form.malformed())],
        };
        let mut procedures = Vec::new();
        for description in descriptions {
            if let Some(description) = self.recover(description) {
                procedures.extend(self.add_record(&description));
            }
        }
        procedures
    }

    fn record_type(&mut self, form: Form) -> Expansion<Description> {
        let [name, constructor, predicate, fields @ ..] = form.operands else {
            return Err(form.malformed());
        };
        let mut others =
            fields.iter().map(|field| field_names(form, field)).collect::<Expansion<Vec<_>>>()?;
        self.require_distinct(&others.iter().map(|it| it.name).collect::<Vec<_>>(), "declared");
        let mut fields = Vec::new();
        let constructor = if let Some([constructor, parameters @ ..]) = constructor.as_list() {
            for parameter in parameters {
                let wanted = Name::of(parameter)?.symbol;
                let Some(index) = others.iter().position(|it| it.name.symbol == wanted) else {
                    let message = format!("`{wanted}` is not a field, or is initialized twice");
                    return Err(error(parameter, message));
                };
                fields.push(others.remove(index));
            }
            Some(Name::of(constructor)?)
        } else {
            fields.append(&mut others);
            optional_name(constructor)?
        };
        let initialized = fields.len();
        fields.append(&mut others);
        let (name, predicate) = (Name::of(name)?, optional_name(predicate)?);
        Ok(Description { name, constructor, initialized, predicate, fields })
    }

    fn add_record(&mut self, description: &Description) -> Vec<(Name, GlobalId)> {
        let Description { name, constructor, initialized, predicate, ref fields } = *description;
        let stem = name.symbol.as_str().trim_start_matches('<').trim_end_matches('>');
        let or_else = |given: Option<Name>, invented: String| {
            given.map_or_else(|| Symbol::new(&invented), |given| given.symbol)
        };
        let field = |field: &FieldNames| Field {
            name: field.name.symbol,
            selector: or_else(field.selector, format!("{stem}-{}", field.name.symbol)),
            modifier: field.modifier.map(|modifier| modifier.symbol),
        };
        let is_complete = initialized == fields.len();
        let record = self.program.add_record(RecordType {
            name: name.symbol,
            constructor: or_else(constructor.filter(|_| is_complete), format!("new-{stem}")),
            predicate: or_else(predicate, format!("{stem}?")),
            fields: fields.iter().map(field).collect(),
        });

        let make = if is_complete {
            Definition::Record(RecordOp::Make(record))
        } else {
            let at = self.at(name.span);
            Definition::Procedure(self.wrapper(at, initialized, |_, mut values| {
                values.resize(fields.len(), at.boolean(false));
                at.node(ExprKind::Record(RecordOp::Make(record), values))
            }))
        };
        let mut procedures =
            vec![(constructor, make), (predicate, Definition::Record(RecordOp::Is(record)))];
        for (index, field) in (0..).zip(fields) {
            procedures.push((field.selector, Definition::Record(RecordOp::Get(record, index))));
            procedures.push((field.modifier, Definition::Record(RecordOp::Set(record, index))));
        }
        let add = |(name, definition): (Option<Name>, Definition)| {
            Some((name?, self.add_global(name?, definition)))
        };
        procedures.into_iter().filter_map(add).collect()
    }

    pub(super) fn add_global(&mut self, name: Name, definition: Definition) -> GlobalId {
        let span = self.place(name.span);
        self.program.add_global(Global { name: name.symbol, span, definition, assigned: false })
    }
}
