//! The compiler generator that is checked in.

use scheme::tree::Program;
use scheme::{Diagnostic, Source, expand};

#[cfg(feature = "generated")]
const COGEN: Option<&str> = Some(include_str!("../generated/cogen.scm"));

#[cfg(not(feature = "generated"))]
const COGEN: Option<&str> = None;

pub fn cogen() -> Result<Program, Diagnostic> {
    let text = COGEN.ok_or_else(|| Diagnostic::error(None, "this build has no generated cogen"))?;
    expand(&[Source::new("mix/generated/cogen.scm", text)]).map_err(|mut errors| errors.0.remove(0))
}
