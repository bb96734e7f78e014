//! The top-level forms of a program's files, with each `load` replaced by what it names.

use std::path::{Path, PathBuf};

use super::expression::list_parts;
use super::{Keyword, error};
use crate::{Datum, Diagnostic, Diagnostics, LoadError, Source, Syntax, SyntaxKind};
use crate::{deep, read_syntax};

/// Similix's file of standard operators, which are built in here.
const BUILT_IN: &str = "scheme.adt";

/// One file of a program, with all that it takes to expand the program again without the file.
#[derive(Clone, Copy, Debug)]
pub struct Included<'a> {
    /// Which `load` form brought it, counted from 1 in the order of reading; 0 for the root.
    pub load: usize,
    pub name: &'a str,
    pub text: &'a str,
}

/// The forms, and the files that they came from. `recorded` files replace the file system.
pub(super) fn read_all(
    sources: &[&'static Source],
    recorded: Option<&[Included]>,
) -> Result<(Vec<Syntax>, Vec<Included<'static>>), Diagnostics> {
    let mut files = Files { recorded, ..Files::default() };
    for &source in sources {
        files.include(source, identity(Path::new(source.name())));
    }
    if files.errors.is_empty() {
        Ok((files.forms, files.included))
    } else {
        Err(files.errors.into())
    }
}

#[derive(Default)]
struct Files<'a> {
    recorded: Option<&'a [Included<'a>]>,
    included: Vec<Included<'static>>,
    loads: usize,
    forms: Vec<Syntax>,
    errors: Vec<Diagnostic>,
    /// The files being read, outermost first.
    open: Vec<(PathBuf, &'static Source)>,
    finished: Vec<PathBuf>,
    /// The keywords that the program has taken for its own procedures so far.
    redefined: Vec<&'static str>,
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn head(form: &Syntax) -> Option<&'static str> {
    Some(list_parts(form).0.first()?.as_symbol()?.as_str())
}

fn string(syntax: &Syntax) -> Option<&str> {
    match &syntax.kind {
        SyntaxKind::Atom(Datum::Str(text)) => Some(text),
        _ => None,
    }
}

impl Files<'_> {
    fn include(&mut self, source: &'static Source, identity: PathBuf) {
        self.included.push(Included { load: self.loads, name: source.name(), text: source.text() });
        self.open.push((identity, source));
        match read_syntax(source) {
            Ok(forms) => forms.into_iter().for_each(|form| self.add(form)),
            Err(errors) => self.errors.extend(errors.0),
        }
        self.finished.extend(self.open.pop().map(|(identity, _)| identity));
    }

    fn add(&mut self, form: Syntax) {
        let name = head(&form).filter(|name| !self.redefined.contains(name));
        match (name.and_then(Keyword::named), form.as_list()) {
            (Some(Keyword::Begin), Some(_)) => {
                if let SyntaxKind::List(items) = form.into_kind() {
                    deep(|| items.into_iter().skip(1).for_each(|item| self.add(item)));
                }
            }
            (Some(Keyword::Load), Some([_, operands @ ..])) => {
                if let Err(error) = deep(|| self.load(&form, operands)) {
                    self.errors.push(error);
                }
            }
            // An R7RS program starts by importing what is built in here.
            (_, Some([_, libraries @ ..]))
                if name == Some("import")
                    && libraries.iter().all(|it| head(it) == Some("scheme")) => {}
            (keyword, items) => {
                if let (Some(Keyword::Define), Some([_, target, ..])) = (keyword, items) {
                    let defined = head(target).or(target.as_symbol().map(|name| name.as_str()));
                    self.redefined.extend(defined.filter(|it| Keyword::named(it).is_some()));
                }
                self.forms.push(form);
            }
        }
    }

    fn load(&mut self, form: &Syntax, operands: &[Syntax]) -> Result<(), Diagnostic> {
        let name = match operands {
            // Older Similix programs put the library's folder before the name.
            [call] if head(call) == Some("string-append") => {
                list_parts(call).0.last().and_then(string).filter(|&name| name == BUILT_IN)
            }
            [name] => string(name),
            _ => None,
        };
        let Some(name) = name else {
            return Err(error(form, "expected the name of one file, as a string"));
        };
        if name == BUILT_IN {
            return Ok(());
        }
        self.loads += 1;
        if let Some(recorded) = self.recorded {
            if let Some(file) = recorded.iter().find(|file| file.load == self.loads) {
                self.include(Source::new(file.name, file.text), PathBuf::new());
            }
            return Ok(());
        }
        let path = locate(Path::new(form.span.source.name()), name);
        let identity = identity(&path);
        if let Some(first) = self.open.iter().position(|(open, _)| *open == identity) {
            let names: Vec<_> = self.open[first..].iter().map(|(_, file)| file.name()).collect();
            let cycle = format!("{} loads {}", names.join(" loads "), names[0]);
            return Err(error(form, format!("a cycle of loads: {cycle}")));
        }
        if !self.finished.contains(&identity) {
            match Source::load(&path) {
                Ok(source) => self.include(source, identity),
                Err(LoadError::Content(errors)) => {
                    self.errors.extend(errors.0.iter().map(|it| error(&operands[0], it.message())));
                }
                Err(unreadable) => return Err(error(&operands[0], unreadable.to_string())),
            }
        }
        Ok(())
    }
}

/// The file is beside the one that loads it. As in Similix, its extension may be left out.
fn locate(loader: &Path, name: &str) -> PathBuf {
    let folder = loader.parent().unwrap_or(Path::new(""));
    let candidates =
        ["", ".sim", ".adt", ".scm"].map(|ending| folder.join(format!("{name}{ending}")));
    candidates.iter().find(|path| path.is_file()).unwrap_or(&candidates[0]).clone()
}
