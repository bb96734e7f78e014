//! `futamura shell-files`: completions and man pages, made from the commands' own definitions.

use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::CommandFactory;
use clap_complete::{Generator, Shell};

use super::{Futamura, compile};
use crate::error::{Error, Result};
use crate::precompiled::{MP, TINY};

const SHELLS: [(Shell, &str); 3] = [
    (Shell::Bash, "bash-completion/completions"),
    (Shell::Fish, "fish/vendor_completions.d"),
    (Shell::Zsh, "zsh/site-functions"),
];

/// Write shell completions and man pages for the three tools
#[derive(clap::Args)]
#[command(after_help = "Example:\n  futamura shell-files ~/.local/share")]
pub(super) struct ShellFiles {
    /// A folder laid out like /usr/share
    folder: PathBuf,
}

impl ShellFiles {
    pub fn execute(self) -> Result<()> {
        let tools = [compile::command(&MP), compile::command(&TINY), Futamura::command()];
        let written = tools.into_iter().try_for_each(|tool| write_files(tool, &self.folder));
        written.map_err(|cause| Error::io(&format!("write in {}", self.folder.display()), &cause))
    }
}

fn write_files(mut tool: clap::Command, share: &Path) -> io::Result<()> {
    let folder = |name| fs::create_dir_all(share.join(name)).map(|()| share.join(name));
    let name = tool.get_name().to_owned();
    clap_mangen::generate_to(tool.clone(), folder("man/man1")?)?;
    for (shell, place) in SHELLS {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut tool, &name, &mut script);
        fs::write(folder(place)?.join(shell.file_name(&name)), script)?;
    }
    Ok(())
}
