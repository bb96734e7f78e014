//! The Tiny compiler.

fn main() -> std::process::ExitCode {
    futamura::tinyc()
}
