//! The rule that all commands share: options stand anywhere, `--` ends them, and `-` followed by a
//! digit is a value.

use std::ffi::{OsStr, OsString};

use clap::{Command, FromArgMatches};

/// Parses the process's arguments. It exits after `--help`, `--version` or a wrong command line.
pub(crate) fn parse<T: FromArgMatches>(mut command: Command) -> T {
    let mut words = std::env::args_os();
    let mut ordered = Vec::from_iter(words.next());
    ordered.extend(values_last(&command, words));
    let matches = command.try_get_matches_from_mut(ordered).unwrap_or_else(|error| error.exit());
    T::from_arg_matches(&matches).unwrap_or_else(|error| error.format(&mut command).exit())
}

/// Moves the values behind a `--`, where clap cannot take one such as `-1x` for an option.
fn values_last(mut command: &Command, mut words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let (mut options, mut values) = (Vec::new(), Vec::new());
    while let Some(word) = words.next() {
        if word == "--" {
            values.extend(words.by_ref());
        } else if matches!(word.as_encoded_bytes(), [b'-', next, ..] if !next.is_ascii_digit()) {
            let value = if takes_value(command, &word) { words.next() } else { None };
            options.extend(std::iter::once(word).chain(value));
        } else if command.has_subcommands() {
            let Some(subcommand) = command.find_subcommand(&word) else {
                // `help`, or a mistake: clap knows what to say.
                return options.into_iter().chain([word]).chain(words).collect();
            };
            command = subcommand;
            // The options that came before a subcommand are its own too.
            options.insert(0, word);
        } else {
            values.push(word);
        }
    }
    if !values.is_empty() {
        options.push("--".into());
    }
    [options, values].concat()
}

fn takes_value(command: &Command, option: &OsStr) -> bool {
    let is_spelt_so = |known: &&clap::Arg| {
        known.get_long().is_some_and(|long| option == format!("--{long}").as_str())
            || known.get_short().is_some_and(|short| option == format!("-{short}").as_str())
    };
    command.get_arguments().filter(is_spelt_so).any(|known| known.get_action().takes_values())
        || command.get_subcommands().any(|subcommand| takes_value(subcommand, option))
}
