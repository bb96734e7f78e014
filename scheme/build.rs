//! Writes the library's Unicode tables, from the answers of Rust's own `char` methods.
//!
//! A table is a procedure that returns a string, which is the most compact constant that
//! Scheme-core has. The string holds rows of equal width, sorted by their first character.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let tables = [
        table("alphabetic-ranges", ranges(char::is_alphabetic)),
        table("numeric-ranges", ranges(char::is_numeric)),
        table("whitespace-ranges", ranges(char::is_whitespace)),
        table("upper-case-ranges", ranges(char::is_uppercase)),
        table("lower-case-ranges", ranges(char::is_lowercase)),
        table("upcase-runs", runs(|c| Some(c.to_uppercase()).filter(|to| to.len() == 1)?.next())),
        table("downcase-runs", runs(|c| c.to_lowercase().next())),
        table("long-capitals", long_capitals()),
    ];
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(folder.join("unicode.scm"), tables.concat())
}

fn table<const WIDTH: usize>(name: &str, rows: Vec<[u32; WIDTH]>) -> String {
    let text: String = rows.iter().flatten().map(|code| format!("\\x{code:x};")).collect();
    format!("(define ({name}) \"{text}\")\n")
}

fn beyond_ascii() -> impl Iterator<Item = char> {
    '\u{80}'..=char::MAX
}

/// Rows of the first and the last character of a range.
fn ranges(belongs: fn(char) -> bool) -> Vec<[u32; 2]> {
    let mut rows: Vec<[u32; 2]> = Vec::new();
    for code in beyond_ascii().filter(|&c| belongs(c)).map(u32::from) {
        match rows.last_mut() {
            Some([_, last]) if *last + 1 == code => *last = code,
            _ => rows.push([code, code]),
        }
    }
    rows
}

/// Rows of first, last, stride and the image of the first: every stride-th character of the run
/// moves by the same distance.
fn runs(convert: fn(char) -> Option<char>) -> Vec<[u32; 4]> {
    let mut rows: Vec<[u32; 4]> = Vec::new();
    for c in beyond_ascii() {
        let Some(image) = convert(c).filter(|&image| image != c).map(u32::from) else { continue };
        let code = u32::from(c);
        match rows.last_mut() {
            Some([first, last, stride, first_image])
                if *first + image == code + *first_image
                    && (code - *last == *stride || (first == last && code - *last == 2)) =>
            {
                (*stride, *last) = (code - *last, code);
            }
            _ => rows.push([code, code, 1, image]),
        }
    }
    rows
}

/// Rows of a character and the two or three that spell its capital, padded with zero.
fn long_capitals() -> Vec<[u32; 4]> {
    let row = |c: char| {
        let mut codes = std::iter::once(c).chain(c.to_uppercase()).map(u32::from);
        std::array::from_fn(|_| codes.next().unwrap_or(0))
    };
    beyond_ascii().filter(|c| c.to_uppercase().len() > 1).map(row).collect()
}
