//! A stand-alone compiler is a copy of `futamura` with a language attached to its end:
//!
//! ```text
//! executable | field ... | length of the fields: u64 | FORMAT: u32 | MAGIC
//! field = length: u64 | bytes
//! ```

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;

use scheme::Included;

use crate::error::{Error, Result};
use crate::language::{FrontEnd, Language};

const MAGIC: &[u8] = b"futamura attachment";
const FORMAT: u32 = 1;
const TRAILER: usize = 8 + 4 + MAGIC.len();

/// This name stays right even if the file is replaced while it runs.
fn own_executable() -> io::Result<File> {
    File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?))
}

/// The bytes of a compiler for `language`.
pub(crate) fn attach(language: &Language) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let copied = own_executable().and_then(|mut file| io::copy(&mut file, &mut bytes));
    copied.map_err(|cause| Error::io("read the executable of futamura", &cause))?;
    let start = bytes.len();
    let mut add = |field: &[u8]| {
        bytes.extend((field.len() as u64).to_le_bytes());
        bytes.extend(field);
    };
    add(language.tool.as_bytes());
    add(if let FrontEnd::Parse(object) = language.front_end { object } else { &[] });
    add(language.interpreter);
    add(language.compiler);
    add(&[u8::from(language.cps)]);
    for file in language.files.iter() {
        [&file.load.to_string(), file.name, file.text]
            .map(str::as_bytes)
            .into_iter()
            .for_each(&mut add);
    }
    bytes.extend(((bytes.len() - start) as u64).to_le_bytes());
    bytes.extend(FORMAT.to_le_bytes());
    bytes.extend(MAGIC);
    Ok(bytes)
}

/// The fields attached to this process's executable, if it has any.
pub(crate) fn read_own() -> Result<Option<Vec<u8>>> {
    let Ok(file) = own_executable() else { return Ok(None) };
    let Some(trailer) = read_last(&file, TRAILER).filter(|bytes| bytes.ends_with(MAGIC)) else {
        return Ok(None);
    };
    let (length, format) = take_length(&trailer).ok_or_else(damaged)?;
    let whole = length.checked_add(TRAILER).filter(|_| format.starts_with(&FORMAT.to_le_bytes()));
    let mut fields = whole.and_then(|whole| read_last(&file, whole)).ok_or_else(damaged)?;
    fields.truncate(length);
    Ok(Some(fields))
}

pub(crate) fn language(fields: &[u8]) -> Result<Language<'_>> {
    decode(fields).ok_or_else(damaged)
}

fn decode(mut rest: &[u8]) -> Option<Language<'_>> {
    let mut next = || {
        let (length, after) = take_length(rest)?;
        rest = after;
        rest.split_off(..length)
    };
    Some(Language {
        tool: str::from_utf8(next()?).ok()?,
        front_end: match next()? {
            [] => FrontEnd::Datum,
            object => FrontEnd::Parse(object),
        },
        interpreter: next()?,
        compiler: next()?,
        cps: next()? == [1],
        files: std::iter::from_fn(|| {
            let mut text = || str::from_utf8(next()?).ok();
            Some(Included { load: text()?.parse().ok()?, name: text()?, text: text()? })
        })
        .collect(),
    })
}

fn take_length(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    Some((u64::from_le_bytes(*length).try_into().ok()?, rest))
}

fn read_last(file: &File, count: usize) -> Option<Vec<u8>> {
    let start = file.metadata().ok()?.len().checked_sub(count as u64)?;
    let mut bytes = vec![0; count];
    file.read_exact_at(&mut bytes, start).ok().map(|()| bytes)
}

fn damaged() -> Error {
    Error::failed(format!(
        "this compiler's language is damaged, or not in format {FORMAT}: \
         make it again with `futamura compiler`"
    ))
}
