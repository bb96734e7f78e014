//! Writes every generated file by self-application, on the reference evaluator. This package
//! embeds none of them, so it works even when they are gone.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use mix::{Evaluator, Generated, Options, Via};
use scheme::{Diagnostic, Dialect, Source, expand, print_program};

const LANGUAGES: [&str; 2] = ["mp", "tiny"];

fn main() -> Result<()> {
    for (path, text) in generate_all()? {
        let target = workspace().join(&path);
        if std::fs::read_to_string(&target).is_ok_and(|old| old == text) {
            println!("{path} is up to date");
            continue;
        }
        let folder = target.parent().context("a generated file is in a folder")?;
        std::fs::create_dir_all(folder)?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(text.as_bytes())?;
        file.as_file()
            .set_permissions(std::fs::metadata(workspace().join("Cargo.toml"))?.permissions())?;
        file.persist(&target).with_context(|| format!("cannot write {path}"))?;
        println!("wrote {path}");
    }
    Ok(())
}

fn workspace() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// Each file's path and text.
fn generate_all() -> Result<Vec<(String, String)>> {
    let cogen = text_of(mix::generate_cogen(Via::Mix, &Evaluator), "mix")?;
    let mut files = vec![("mix/generated/cogen.scm".to_owned(), cogen)];
    for language in LANGUAGES {
        let path = format!("interpreters/{language}.scm");
        let text = std::fs::read_to_string(workspace().join(&path))
            .with_context(|| format!("cannot read {path}"))?;
        let interpreter =
            expand(&[Source::new(&path, text)]).map_err(|errors| anyhow!(errors.render(false)))?;
        let compiler = mix::generate_compiler(&interpreter, &Options::default(), &Evaluator);
        files.push((
            format!("interpreters/generated/{language}-compiler.scm"),
            text_of(compiler, &path)?,
        ));
    }
    Ok(files)
}

fn text_of(generated: Result<Generated, Diagnostic>, origin: &str) -> Result<String> {
    let generated = generated.map_err(|error| anyhow!(error.render(false)))?;
    let text = print_program(&generated.program, Dialect::Core);
    Ok(format!(";;; Generated as mix(mix, {origin}). Do not edit: run `{COMMAND}`.\n\n{text}"))
}

const COMMAND: &str = "cargo run -p futamura-regenerate";

#[test]
fn generated_files_are_fresh() {
    for (path, text) in generate_all().unwrap() {
        let stored = std::fs::read_to_string(workspace().join(&path)).unwrap_or_default();
        assert!(stored == text, "{path} is stale: run `{COMMAND}`");
    }
}
