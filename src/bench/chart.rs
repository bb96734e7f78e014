//! The speed-ups as an SVG bar chart. The scale is logarithmic, and a bar starts at 1×.

use super::speed_ups::SpeedUp;
use super::table::Cell;

const TITLE: &str = "Speed-up of native code over interpretation";
const ROW: usize = 22;
const TOP: usize = 44;
const BOTTOM: usize = 36;
/// The room for the longest bar, and for the figure after it.
const BARS: f64 = 440.0;
const MARGIN: f64 = 64.0;
/// Enough for a character of the labels' font.
const CHARACTER: f64 = 7.5;

pub(super) fn draw(speed_ups: &[SpeedUp]) -> String {
    let longest = speed_ups.iter().map(|each| each.name.chars().count()).max().unwrap_or(0);
    let left = 24.0 + CHARACTER * longest as f64;
    let greatest = speed_ups.iter().map(SpeedUp::ratio).fold(10.0, f64::max);
    let length = |ratio: f64| BARS * ratio.max(1.0).log(greatest);
    let base = TOP + ROW * speed_ups.len();
    let (width, height) = (left + BARS + MARGIN, base + BOTTOM);

    let mut lines = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" font-size="13""#.into(),
        format!(r#"     width="{width:.0}" height="{height}" viewBox="0 0 {width:.0} {height}">"#),
        format!("<title>{TITLE}</title>"),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        format!(r#"<text x="16" y="26" font-weight="bold">{TITLE}</text>"#),
    ];
    let ticks = (0..).flat_map(|power| [1.0, 2.0, 5.0].map(|step| step * 10f64.powi(power)));
    for tick in ticks.take_while(|&tick| tick <= greatest) {
        let x = left + length(tick);
        lines.push(format!(r##"<path d="M{x:.1} {TOP}V{base}" stroke="#d0d7de"/>"##));
        lines.push(label(x, base + 18, "middle", &format!("{tick}×")));
    }
    for (index, speed_up) in speed_ups.iter().enumerate() {
        let (y, length) = (TOP + ROW * index + 3, length(speed_up.ratio()));
        lines.push(label(left - 8.0, y + 12, "end", &speed_up.name));
        lines.push(format!(
            r##"<rect x="{left:.1}" y="{y}" width="{length:.1}" height="16" fill="#2f6fb0"/>"##
        ));
        let figure = Cell::Ratio(speed_up.ratio()).shown();
        lines.push(label(left + length + 6.0, y + 12, "start", &figure));
    }
    lines.join("\n") + "\n</svg>\n"
}

fn label(x: f64, y: usize, anchor: &str, text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!(r#"<text x="{x:.1}" y="{y}" text-anchor="{anchor}">{text}</text>"#)
}
