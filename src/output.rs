//! Where a command's product goes. A file is written whole or not at all, and never over a source.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

pub(crate) enum Output {
    Standard,
    File(PathBuf),
}

impl Output {
    /// The file that `-o` names, or else standard output. `sources` are the files that were read.
    pub fn for_text(chosen: Option<&Path>, sources: &[&Path]) -> Result<Output> {
        match chosen {
            Some(path) if path != "-" => Output::file(path, sources),
            _ => Ok(Output::Standard),
        }
    }

    /// The file that `-o` names, or else one in the current folder named after the first source.
    pub fn for_executable(chosen: Option<&Path>, sources: &[&Path]) -> Result<Output> {
        let stem = sources.first().and_then(|source| source.file_stem()).map(Path::new);
        Output::for_text(chosen.or(stem), sources)
    }

    fn file(path: &Path, sources: &[&Path]) -> Result<Output> {
        let identity = |path: &Path| {
            let file = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
            Some((file.dev(), file.ino()))
        };
        let refuse = |why| Err(Error::usage(why, "name another output file with `-o`"));
        if path.is_dir() {
            return refuse(format!("the output, {}, is a folder", path.display()));
        }
        let written = identity(path);
        match sources.iter().find(|source| written.is_some() && identity(source) == written) {
            Some(source) => refuse(format!("the output would overwrite {}", source.display())),
            None => Ok(Output::File(path.to_owned())),
        }
    }

    pub fn write_text(&self, text: &str) -> Result<()> {
        self.write(text.as_bytes(), 0o666)
    }

    pub fn write_executable(&self, bytes: &[u8]) -> Result<()> {
        self.write(bytes, 0o777)
    }

    fn write(&self, bytes: &[u8], mode: u32) -> Result<()> {
        // With this signal handled, a write past `ulimit -f` fails like any other.
        let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default());
        match self {
            Output::Standard => {
                let mut stdout = io::stdout().lock();
                let written = stdout.write_all(bytes).and_then(|()| stdout.flush());
                written.map_err(|cause| Error::io("write to standard output", &cause))
            }
            Output::File(path) => replace(path, bytes, mode)
                .map_err(|cause| Error::io(&format!("write {}", path.display()), &cause)),
        }
    }
}

/// Renames a finished file into place, which also works while the old one is running.
fn replace(path: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    if fs::metadata(path).is_ok_and(|old| !old.is_file()) {
        // A device or a pipe, such as /dev/null, must stay what it is.
        return OpenOptions::new().write(true).open(path)?.write_all(bytes);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    let create =
        |name: &Path| OpenOptions::new().write(true).create_new(true).mode(mode).open(name);
    let mut file = tempfile::Builder::new().make_in(folder, create)?;
    file.as_file_mut().write_all(bytes)?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
