//! The general tool: runs, compiles and specializes Scheme-core, and generates compilers.

fn main() -> std::process::ExitCode {
    futamura::futamura()
}
