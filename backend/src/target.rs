//! The processors for which code is generated.

use std::fmt;
use std::str::FromStr;

use crate::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    X86_64,
    Aarch64,
}

impl Target {
    pub const ALL: [Target; 2] = [Target::X86_64, Target::Aarch64];

    /// The machine that this process runs on.
    pub fn host() -> Result<Target, Error> {
        let name = format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS);
        name.parse().map_err(|_| Error::UnsupportedHost)
    }
}

/// Takes a processor's name, or a triple for Linux. Executables are static, so the C library
/// that a triple names makes no difference.
impl FromStr for Target {
    type Err = Error;

    fn from_str(name: &str) -> Result<Target, Error> {
        let normal = name.to_ascii_lowercase().replacen("x86-64", "x86_64", 1);
        let parts: Vec<&str> = normal.split('-').collect();
        let is_linux = matches!(
            parts[1..],
            [] | ["linux"]
                | ["linux", "gnu" | "musl"]
                | ["unknown" | "pc", "linux"]
                | ["unknown" | "pc", "linux", "gnu" | "musl"]
        );
        match parts[0] {
            "x86_64" | "amd64" if is_linux => Ok(Target::X86_64),
            "aarch64" | "arm64" if is_linux => Ok(Target::Aarch64),
            _ => Err(Error::UnsupportedTarget(name.to_owned())),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Target::X86_64 => "x86_64-unknown-linux-gnu",
            Target::Aarch64 => "aarch64-unknown-linux-gnu",
        })
    }
}
