//! The driver behind `mpc`, `tinyc`, `futamura` and every stand-alone compiler: it reads command
//! lines and files, and joins the front ends, `mix` and the back end.

mod attachment;
mod bench;
mod command_line;
mod commands;
mod error;
mod language;
mod native;
mod output;
mod precompiled;
mod specialization;
mod subject;
mod timings;

use std::process::ExitCode;

use error::{Error, Result};

/// Spares the passes over a deep tree from growing the stack. Only the pages that are used cost memory.
const STACK_BYTES: usize = 512 << 20;

pub fn mpc() -> ExitCode {
    start(|| commands::compile::main(&precompiled::MP))
}

pub fn tinyc() -> ExitCode {
    start(|| commands::compile::main(&precompiled::TINY))
}

/// With a language attached to its executable, this is the compiler of that language instead.
pub fn futamura() -> ExitCode {
    start(|| match attachment::read_own()? {
        Some(payload) => commands::compile::main(&attachment::language(&payload)?),
        None => called_as().map_or_else(commands::main, commands::compile::main),
    })
}

/// `futamura bench` runs its own executable as `mpc` and `tinyc`, so that it needs neither.
fn called_as() -> Option<&'static language::Language<'static>> {
    let name = std::env::args_os().next()?;
    [&precompiled::MP, &precompiled::TINY].into_iter().find(|language| name == language.tool)
}

/// Runs a command on a large stack or, where the address space is capped, on the usual one. A
/// thread would do too, but would cost a tenth of a small compile in the allocator's system calls.
fn start(command: fn() -> Result<ExitCode>) -> ExitCode {
    let run = move || command().unwrap_or_else(Error::report);
    let mut probe = Vec::<u8>::new();
    let has_room = probe.try_reserve_exact(2 * STACK_BYTES).is_ok();
    drop(std::hint::black_box(probe));
    if has_room { stacker::grow(STACK_BYTES, run) } else { run() }
}
