//! Why a command failed, and how it tells its user.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use scheme::{Diagnostic, Diagnostics, LoadError};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug)]
pub(crate) enum Error {
    /// The program is wrong, or the work could not be done: exit status 1.
    Failed(Diagnostics),
    /// The command line or an input is wrong: exit status 2.
    Usage(Diagnostics),
    /// Nobody reads the output any more: no message, and the status that SIGPIPE would give.
    ClosedPipe,
}

impl Error {
    pub fn failed(message: impl Into<String>) -> Error {
        Error::Failed(Diagnostic::error(None, message).into())
    }

    pub fn usage(message: impl Into<String>, help: impl Into<String>) -> Error {
        Error::Usage(Diagnostic::error(None, message).with_help(help).into())
    }

    /// The failure of an `action` such as "write out.scm".
    pub fn io(action: &str, cause: &io::Error) -> Error {
        if cause.kind() == io::ErrorKind::BrokenPipe {
            return Error::ClosedPipe;
        }
        let text = cause.to_string();
        let reason = text.split(" (os error").next().unwrap_or_default();
        Error::failed(format!("cannot {action}: {reason}"))
    }

    /// The same error, when it lies in an input and not in the program.
    pub fn blame_command_line(self) -> Error {
        match self {
            Error::Failed(diagnostics) => Error::Usage(diagnostics),
            other => other,
        }
    }

    pub fn report(self) -> ExitCode {
        let (diagnostics, status) = match self {
            Error::Failed(diagnostics) => (diagnostics, 1),
            Error::Usage(diagnostics) => (diagnostics, 2),
            Error::ClosedPipe => return ExitCode::from(141),
        };
        show(&diagnostics);
        ExitCode::from(status)
    }
}

impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Error {
        Error::Failed(diagnostics)
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error::Failed(diagnostic.into())
    }
}

impl From<backend::Error> for Error {
    fn from(error: backend::Error) -> Error {
        Error::failed(error.to_string())
    }
}

impl From<LoadError> for Error {
    fn from(error: LoadError) -> Error {
        match error {
            LoadError::Content(diagnostics) => Error::Failed(diagnostics),
            unreadable => Error::Usage(Diagnostic::error(None, unreadable.to_string()).into()),
        }
    }
}

/// Writes errors, warnings or notes to standard error.
pub(crate) fn show(diagnostics: &Diagnostics) {
    say(&diagnostics.render(wants_colour(&io::stderr())));
}

/// Unlike `eprint!`, this does not panic when standard error is closed or full.
pub(crate) fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Colour is for terminals. `NO_COLOR` forbids it, and `CLICOLOR_FORCE` asks for it elsewhere.
pub(crate) fn wants_colour(stream: &impl IsTerminal) -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    !is_set("NO_COLOR") && (is_set("CLICOLOR_FORCE") || stream.is_terminal() && !is_dumb)
}
