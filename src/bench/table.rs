//! Tables of measurements, and their three formats.

use std::time::Duration;

use serde_json::{Map, Value, json};

pub(super) struct Table {
    pub title: String,
    pub columns: Vec<&'static str>,
    pub rows: Vec<Vec<Cell>>,
}

pub(super) enum Cell {
    Text(String),
    Time(Duration),
    Ratio(f64),
    Count(usize),
    Empty,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Markdown,
    /// A list of tables, each with a title and rows; times are in milliseconds
    Json,
}

impl Format {
    pub fn render(self, tables: &[Table]) -> String {
        let each =
            |render: fn(&Table) -> String| Vec::from_iter(tables.iter().map(render)).join("\n");
        match self {
            Format::Text => each(Table::text),
            Format::Markdown => each(Table::markdown),
            Format::Json => format!("{:#}\n", Value::from_iter(tables.iter().map(Table::json))),
        }
    }
}

impl Table {
    fn text(&self) -> String {
        let line = |cells: &Vec<String>| format!("{}\n", cells.join("   ").trim_end());
        format!(
            "{}\n\n{}",
            self.title,
            String::from_iter(self.aligned(Cell::shown).iter().map(line))
        )
    }

    fn markdown(&self) -> String {
        let mut lines = self.aligned(|cell| cell.shown().replace('|', "\\|"));
        let rule = |(column, heading): (usize, &String)| {
            let dashes = "-".repeat(heading.chars().count() - 1);
            dashes + if self.holds_text(column) { "-" } else { ":" }
        };
        lines.insert(1, lines[0].iter().enumerate().map(rule).collect());
        let line = |cells: &Vec<String>| format!("| {} |\n", cells.join(" | "));
        format!("### {}\n\n{}", self.title, String::from_iter(lines.iter().map(line)))
    }

    fn json(&self) -> Value {
        let row = |cells: &Vec<Cell>| {
            let keys = self.columns.iter().map(|column| column.to_string());
            Value::Object(Map::from_iter(keys.zip(cells.iter().map(Cell::json))))
        };
        json!({ "title": self.title, "rows": Value::from_iter(self.rows.iter().map(row)) })
    }

    /// The headings and the rows, with text padded on the right and numbers on the left.
    fn aligned(&self, show: fn(&Cell) -> String) -> Vec<Vec<String>> {
        let mut lines = vec![Vec::from_iter(self.columns.iter().map(|column| column.to_string()))];
        lines.extend(self.rows.iter().map(|cells| cells.iter().map(show).collect()));
        for column in 0..self.columns.len() {
            let width = lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
            for cell in lines.iter_mut().map(|line| &mut line[column]) {
                *cell = match self.holds_text(column) {
                    true => format!("{cell:<width$}"),
                    false => format!("{cell:>width$}"),
                };
            }
        }
        lines
    }

    fn holds_text(&self, column: usize) -> bool {
        self.rows.iter().any(|cells| matches!(cells[column], Cell::Text(_)))
    }
}

impl Cell {
    pub fn text(text: &str) -> Cell {
        Cell::Text(text.to_owned())
    }

    pub fn shown(&self) -> String {
        match *self {
            Cell::Text(ref text) => text.clone(),
            Cell::Time(time) => {
                let milliseconds = milliseconds(time);
                let decimals =
                    [100.0, 10.0, 1.0].iter().filter(|&&limit| milliseconds < limit).count();
                format!("{milliseconds:.decimals$} ms")
            }
            Cell::Ratio(ratio) => format!("{ratio:.1}×"),
            Cell::Count(count) => count.to_string(),
            Cell::Empty => String::new(),
        }
    }

    fn json(&self) -> Value {
        match *self {
            Cell::Text(ref text) => json!(text),
            Cell::Time(time) => json!(milliseconds(time)),
            Cell::Ratio(ratio) => json!(ratio),
            Cell::Count(count) => json!(count),
            Cell::Empty => Value::Null,
        }
    }
}

fn milliseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e6
}
