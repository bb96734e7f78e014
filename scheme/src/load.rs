//! From a file, saved in any usual way, to a [`Source`].

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Diagnostic, Diagnostics, Source};

/// The largest source file, in bytes. It bounds the memory that a wrong file can take.
pub const SIZE_LIMIT: usize = 16 << 20;

/// How much of a file is examined to tell its kind.
const SAMPLE: usize = 4096;

#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    /// A mistake on the command line, such as a missing file.
    #[error("cannot read {name}: {}", reason(.cause))]
    Unreadable { name: String, cause: io::Error },
    /// The file is there, but is not a source text.
    #[error("{0}")]
    Content(Diagnostics),
}

/// The system's words, without its error number.
fn reason(cause: &io::Error) -> String {
    let text = cause.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

impl Source {
    pub fn load(path: &Path) -> Result<&'static Source, LoadError> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        let limit = SIZE_LIMIT as u64 + 1;
        match File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)) {
            Ok(_) => Source::decode(&name, &bytes).map_err(LoadError::Content),
            Err(cause) => Err(LoadError::Unreadable { name, cause }),
        }
    }

    /// Decodes UTF-8, UTF-16 or Windows-1252, makes every line end `\n` and empties a `#!/` first
    /// line. No-break spaces stay, since a string may mean one: they are [`char::is_whitespace`].
    pub fn decode(name: &str, bytes: &[u8]) -> Result<&'static Source, Diagnostics> {
        let refuse = |why: &str| Err(Diagnostic::error(None, format!("{name} {why}")).into());
        if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
            return refuse("is in UTF-32; save it as UTF-8");
        }
        if bytes.len() > SIZE_LIMIT {
            return refuse(&format!("is too large: the size limit is {} MB", SIZE_LIMIT >> 20));
        }
        let Some(text) = characters(bytes).filter(|text| !is_binary(text)) else {
            return refuse("is a binary file, not a source text");
        };
        // Old DOS editors end a file with Control-Z.
        let mut text = text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n");
        if text.starts_with("#!/") || text.starts_with("#! /") {
            text.drain(..text.find('\n').unwrap_or(text.len()));
        }
        Ok(Source::new(name, text))
    }
}

fn characters(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
    let bytes = &bytes[mark..];
    if encoding == UTF_16LE || encoding == UTF_16BE {
        return encoding.decode_without_bom_handling_and_without_replacement(bytes);
    }
    Some(match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    })
}

/// A program is mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros(1) > sample.len() / 4 {
        UTF_16LE
    } else if zeros(0) > sample.len() / 4 {
        UTF_16BE
    } else {
        encoding_rs::UTF_8
    }
}

fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(SAMPLE)];
    let controls = sample.iter().filter(|b| b.is_ascii_control() && !b.is_ascii_whitespace());
    text.contains('\0') || controls.count() > 2 + sample.len() / 32
}
