//! `futamura bench`: that it measures and reports, whatever the times are.

use serde_json::Value;

use crate::support::{FUTAMURA, Scratch};

const COUNT: &str = "variables n sum; while n do { sum := sum + 100 / (n - 50); n := n - 1 }";

/// The rows of the only table.
fn rows(json: &str) -> Vec<Value> {
    let tables: Vec<Value> = serde_json::from_str(json).unwrap();
    assert_eq!(tables.len(), 1, "{json}");
    tables[0]["rows"].as_array().unwrap().clone()
}

#[test]
fn it_times_a_users_program_with_no_other_tool_at_hand() {
    let scratch = Scratch::with("a<b.tiny", COUNT);
    let line = format!("cp {FUTAMURA} alone && PATH= ./alone bench 'a<b.tiny' n=9 --show sum");
    let json = scratch.shell(&format!("{line} --format json --plot chart.svg")).success();
    let time = |column| rows(&json)[0][column].as_f64().unwrap();
    assert!(time("JIT") > 0.0);
    assert!((time("speed-up") * time("native") / time("interpreted") - 1.0).abs() < 1e-9);
    let chart = String::from_utf8(scratch.read("chart.svg")).unwrap();
    assert!(chart.starts_with("<svg") && chart.contains(">a&lt;b.tiny<"), "{chart}");

    let markdown = scratch.shell("futamura bench *.tiny --rounds 1 --format markdown").success();
    assert!(markdown.contains("\n| a<b.tiny  |"), "{markdown}");
}

#[test]
fn it_explains_what_it_cannot_time() {
    let scratch = Scratch::with("count.tiny", COUNT);
    scratch.shell("futamura bench count.tiny n=50").failure(1, &["count.tiny:1:", "by zero"]);
    scratch.shell("futamura bench count.tiny m=1").failure(2, &["cannot time count.tiny"]);
    scratch.shell("futamura bench absent.mp").failure(2, &["absent.mp"]);
    scratch.shell("futamura bench count.txt").failure(2, &[".tiny"]);
    scratch.shell("futamura bench count.tiny --plot count.tiny").failure(2, &["overwrite"]);
    scratch.shell("futamura bench --only nothing").failure(2, &["papers/"]);
}

#[test]
fn the_samples_are_built_in() {
    for name in ["languages/brainfuck", "papers/parser"] {
        let line = format!("futamura bench --only {name} --rounds 1 --format json");
        assert_eq!(rows(&Scratch::new().shell(&line).success())[0]["benchmark"], name);
    }
}

#[test]
fn both_sides_of_every_projection_agree() {
    let line = "futamura bench --only projections/tiny --rounds 1 --format json";
    let rows = rows(&Scratch::new().shell(line).success());
    let results = Vec::from_iter(rows.chunks(2).map(|sides| sides[1]["result"].clone()));
    assert_eq!(results, ["result", "target", "compiler", "cogen"]);
    assert!(rows.iter().all(|row| row["time"].as_f64() > Some(0.0) && row["size"] != 0));
}
