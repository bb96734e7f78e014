//! Compiles what every run of the tools would otherwise compile again: the run-time system, the
//! launchers, the interpreters and the generated compilers. `src/precompiled.rs` embeds the results.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use backend::{Runtime, Target};
use scheme::Source;
use scheme::tree::Program;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const LAUNCHERS: [&str; 5] =
    ["launch-mp", "launch-tiny", "launch-goal", "launch-language", "launch-interpreter"];

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=src/launch");
    // On any other processor the tools can build but refuse to start: `Target::host` says why.
    let host = env::var("CARGO_CFG_TARGET_ARCH")?.parse().unwrap_or(Target::X86_64);
    let launchers = launchers()?;
    for (name, target) in [("x86_64", Target::X86_64), ("aarch64", Target::Aarch64)] {
        let runtime = Runtime::compile(target)?;
        save(&format!("runtime.{name}"), &runtime.to_bytes())?;
        for launcher in LAUNCHERS {
            save(&format!("{launcher}.{name}"), &object(&launchers, launcher, &runtime)?)?;
        }
        if target == host {
            compile_languages(&runtime)?;
        }
    }
    Ok(())
}

/// All of `src/launch` is one program. The reference evaluator needs its text.
fn launchers() -> Result<Program> {
    let mut paths = Vec::new();
    for file in fs::read_dir("src/launch")? {
        paths.extend(Some(file?.path()).filter(|path| path.extension() == Some("scm".as_ref())));
    }
    paths.sort();
    let text = paths.iter().map(fs::read_to_string).collect::<std::io::Result<String>>()?;
    save("launchers.scm", text.as_bytes())?;
    Ok(scheme::expand_system(&[Source::new("launchers.scm", text)], &[])?)
}

fn compile_languages(runtime: &Runtime) -> Result<()> {
    for (name, language) in [("mp", interpreters::MP), ("tiny", interpreters::TINY)] {
        let interpreter = scheme::expand_system(&[Source::new(name, language.text)], &[])?;
        save(&format!("{name}-interpreter"), &object(&interpreter, "run", runtime)?)?;
        let compiler = scheme::expand_system(&[Source::new(name, language.compiler)], &[])?;
        let compiler = backend::compile(&compiler, scheme::tree::GlobalId(0), runtime)?;
        save(&format!("{name}-compiler"), &compiler.to_bytes())?;
    }
    Ok(())
}

fn object(program: &Program, goal: &str, runtime: &Runtime) -> Result<Vec<u8>> {
    Ok(backend::compile(program, program.goal(Some(goal))?, runtime)?.to_bytes())
}

fn save(name: &str, bytes: &[u8]) -> Result<()> {
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join(name), bytes)?)
}
