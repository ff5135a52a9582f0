//! Builds pages that need no other file, and in which all text stays text.

use std::fmt::{self, Display};

const STYLE: &str = concat!(include_str!("report.css"), include_str!("../page/map.css"));

/// Shows a value with the characters of markup escaped.
pub(crate) struct Escaped<T>(pub(crate) T);

impl<T: Display> Display for Escaped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.0.to_string().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        f.write_str(&text.replace('"', "&quot;"))
    }
}

pub(crate) struct Page(String);

impl Page {
    pub(crate) fn new(title: &str) -> Self {
        let title = Escaped(title);
        Self(format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n<style>\n{STYLE}</style>\n<h1>{title}</h1>\n"
        ))
    }

    /// An element with text in it.
    pub(crate) fn add(&mut self, tag: &str, text: impl Display) {
        self.0 += &format!("<{tag}>{}</{tag}>\n", Escaped(text));
    }

    /// A part that can be folded away, and is then not printed.
    pub(crate) fn begin_fold(&mut self, title: &str, is_open: bool) {
        self.0 += &format!(
            "<details{}><summary>{}</summary>\n",
            if is_open { " open" } else { "" },
            Escaped(title)
        );
    }

    pub(crate) fn end_fold(&mut self) {
        self.0 += "</details>\n";
    }

    /// Markup whose text has been escaped.
    pub(crate) fn markup(&mut self, markup: &str) {
        self.0 += markup;
    }

    /// `classes` has a letter for each column: `n` for numbers, `c` for code, `k` to keep it on a line, `t` for text,
    /// `w` for a sentence, `m` for a moment of the run, and `x` for one that the scrubber also marks.
    pub(crate) fn table(
        &mut self,
        heads: &[&str],
        classes: &str,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) {
        let row = |tag: &str, cells: &mut dyn Iterator<Item = &str>| {
            let cell = |(text, class)| format!("<{tag} class=\"{class}\">{}</{tag}>", Escaped(text));
            format!("<tr>{}</tr>\n", cells.zip(classes.chars()).map(cell).collect::<String>())
        };
        self.0 += "<div class=\"wide\"><table>\n";
        self.0 += &row("th", &mut heads.iter().copied());
        rows.into_iter().for_each(|cells| self.0 += &row("td", &mut cells.iter().map(String::as_str)));
        self.0 += "</table></div>\n";
    }

    pub(crate) fn finish(mut self) -> String {
        self.add(
            "footer",
            format!("etcs-lab {}, an emulator. It never controls real trains.", env!("CARGO_PKG_VERSION")),
        );
        self.0 + "</html>\n"
    }
}

/// A drawing in pixels.
pub(crate) struct Svg(String);

impl Svg {
    pub(crate) fn new(width: f64, height: f64, label: &str) -> Self {
        Self(format!(
            "<svg viewBox=\"0 0 {width} {height}\" width=\"{width}\" role=\"img\" aria-label=\"{}\">\n",
            Escaped(label)
        ))
    }

    pub(crate) fn line(&mut self, class: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        let mut points: Vec<String> = points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        points.dedup();
        self.0 += &format!("<polyline class=\"{class}\" points=\"{}\"/>\n", points.join(" "));
    }

    /// The class `start`, `middle` or `end` says which part of it is at the place.
    pub(crate) fn text(&mut self, class: &str, (x, y): (f64, f64), text: impl Display) {
        self.0 += &format!("<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\">{}</text>\n", Escaped(text));
    }

    /// An upright line that the scrubber moves along `x`: with the metres that this unit has run, or else the minutes.
    pub(crate) fn cursor(&mut self, unit: Option<&str>, x: Axis, y: Axis) {
        let ((left, right), (bottom, top)) = (x.pixels, y.pixels);
        self.0 += &format!(
            "<polyline class=\"cursor\" points=\"{left},{bottom} {left},{top}\" data-unit=\"{}\" data-scale=\"{}\"/>\n",
            Escaped(unit.unwrap_or_default()),
            (right - left) / x.values.1.max(f64::EPSILON)
        );
    }

    pub(crate) fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}

/// Values laid on pixels.
#[derive(Clone, Copy)]
pub(crate) struct Axis {
    pub(crate) values: (f64, f64),
    pub(crate) pixels: (f64, f64),
}

impl Axis {
    pub(crate) fn at(self, value: f64) -> f64 {
        let share = (value - self.values.0) / (self.values.1 - self.values.0).max(f64::MIN_POSITIVE);
        self.pixels.0 + (self.pixels.1 - self.pixels.0) * share.clamp(0.0, 1.0)
    }

    /// Round numbers, at most ten.
    pub(crate) fn marks(self) -> impl Iterator<Item = f64> {
        let (low, high) = self.values;
        let decades = std::iter::successors(Some(1_i64), |decade| decade.checked_mul(10));
        let mut steps = decades.flat_map(|decade| [1.0, 2.0, 5.0].map(|factor| decade as f64 * factor));
        let thousandths = steps.find(|step| (high - low) * 1000.0 / step < 10.0).unwrap_or(f64::INFINITY);
        let range = (low * 1000.0 / thousandths).ceil() as i64..=(high * 1000.0 / thousandths).floor() as i64;
        range.map(move |index| index as f64 * thousandths / 1000.0)
    }
}
