//! The MP compiler.

fn main() -> std::process::ExitCode {
    futamura::mpc()
}
