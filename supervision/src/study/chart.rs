//! Draws a study as speed over the distance to the target.

use std::fmt::{self, Display, Formatter};

use etcs_units::{Distance, Speed};

use super::{COLUMNS, Study};
use crate::fixed::{ebi_speed, sbi_speed, warning_speed};

const WIDTH: f64 = 1000.0;
const HEIGHT: f64 = 560.0;
const LEFT: f64 = 64.0;
const RIGHT: f64 = 730.0;
const TOP: f64 = 56.0;
const BOTTOM: f64 = 504.0;
const SAMPLES: u32 = 240;
const DASHED: &str = "7 4";
const DOTTED: &str = "2 3";
const RELEASE_COLOUR: &str = "#0f766e";

struct Style {
    meaning: &'static str,
    colour: &'static str,
    dashes: &'static str,
    /// The limit that a ceiling speed sets. The deceleration curves and Indication have none.
    at_ceiling: Option<fn(Speed) -> Speed>,
}

const fn style(meaning: &'static str, colour: &'static str, dashes: &'static str) -> Style {
    Style { meaning, colour, dashes, at_ceiling: None }
}

/// In the order of [`COLUMNS`].
const STYLES: [Style; 8] = [
    style("emergency deceleration", "#111827", DASHED),
    style("service deceleration", "#2563eb", "3 5"),
    style("guidance curve", "#7c3aed", DASHED),
    Style { at_ceiling: Some(ebi_speed), ..style("emergency intervention", "#7f1d1d", "none") },
    Style { at_ceiling: Some(sbi_speed), ..style("service intervention", "#dc2626", "none") },
    Style { at_ceiling: Some(warning_speed), ..style("warning", "#f97316", "none") },
    Style { at_ceiling: Some(std::convert::identity), ..style("permitted speed", "#15803d", "none") },
    style("indication", "#ca8a04", "none"),
];

pub(super) struct Chart<'a> {
    study: &'a Study,
    line_speed: Speed,
    /// For each column, km/h and metres before the target, from the highest speed down.
    traces: [Vec<(f64, f64)>; 8],
    farthest: f64,
    /// Beyond the target, so negative.
    nearest: f64,
    top_kmh: f64,
}

impl<'a> Chart<'a> {
    pub(super) fn new(study: &'a Study) -> Self {
        let line_speed = study.plan.profile.lowest(-Distance::INFINITY, Distance::INFINITY);
        let traces: [Vec<_>; 8] = std::array::from_fn(|column| {
            let style = &STYLES[column];
            let top = style.at_ceiling.map_or(line_speed, |limit| limit(line_speed));
            let speeds = (0..=SAMPLES).rev().map(|index| top * (f64::from(index) / f64::from(SAMPLES)));
            speeds.filter_map(|speed| Some((speed.kmh(), study.limits_at(speed).cells()[column]?))).collect()
        });
        let metres = || traces.iter().flatten().map(|point| point.1);
        let (farthest, nearest) = (metres().fold(10.0, f64::max), metres().fold(0.0, f64::min));
        let margin = (farthest - nearest) * 0.06;
        let top_kmh = ebi_speed(line_speed).kmh() * 1.05;
        Self { study, line_speed, farthest: farthest + margin, nearest: nearest - margin, top_kmh, traces }
    }

    fn x(&self, metres: f64) -> f64 {
        LEFT + (RIGHT - LEFT) * (self.farthest - metres) / (self.farthest - self.nearest)
    }

    fn y(&self, kmh: f64) -> f64 {
        BOTTOM - (BOTTOM - TOP) * kmh / self.top_kmh
    }

    /// A line through points of km/h and metres before the target.
    fn line(&self, f: &mut Formatter, colour: &str, dashes: &str, points: &[(f64, f64)]) -> fmt::Result {
        let pixels: Vec<_> = points.iter().map(|&(kmh, metres)| (self.x(metres), self.y(kmh))).collect();
        polyline(f, colour, dashes, &pixels)
    }

    fn axes(&self, f: &mut Formatter) -> fmt::Result {
        for kmh in ticks(0.0, self.top_kmh) {
            self.line(f, "#e5e7eb", "none", &[(kmh, self.farthest), (kmh, self.nearest)])?;
            text(f, LEFT - 8.0, self.y(kmh) + 4.0, "end", kmh)?;
        }
        for metres in ticks(self.nearest, self.farthest) {
            self.line(f, "#e5e7eb", "none", &[(0.0, metres), (self.top_kmh, metres)])?;
            text(f, self.x(metres), BOTTOM + 18.0, "middle", metres)?;
        }
        text(f, LEFT - 8.0, TOP - 8.0, "end", "km/h")?;
        text(f, (LEFT + RIGHT) / 2.0, BOTTOM + 42.0, "middle", "metres before the target")
    }

    /// The target and the supervised location. Their labels face away from each other.
    fn places(&self, f: &mut Formatter) -> fmt::Result {
        let target = &self.study.target;
        let overrun = (target.place() - target.emergency.place).metres();
        let marks: &[_] = match target.service {
            None => &[(0.0, "target", "middle")],
            Some(_) if overrun == 0.0 => &[(0.0, "EoA, SvL", "middle")],
            Some(_) => &[(0.0, "EoA", "end"), (overrun, "SvL", "start")],
        };
        marks.iter().try_for_each(|&(metres, name, anchor)| {
            self.line(f, "#6b7280", DOTTED, &[(0.0, metres), (self.top_kmh, metres)])?;
            text(f, self.x(metres), TOP - 8.0, anchor, name)
        })
    }

    fn curves(&self, f: &mut Formatter) -> fmt::Result {
        let target_speed = self.study.target.speed;
        let drawn = self.traces.iter().zip(&STYLES).zip(COLUMNS).filter(|((trace, _), _)| !trace.is_empty());
        let mut entry = 0.0;
        for ((trace, style), name) in drawn {
            let mut points = trace.clone();
            if let Some(limit) = style.at_ceiling {
                points.insert(0, (limit(self.line_speed).kmh(), self.farthest));
                if target_speed > Speed::ZERO {
                    let (kmh, last_metres) = (limit(target_speed).kmh(), trace[trace.len() - 1].1);
                    points.extend([(kmh, last_metres), (kmh, self.nearest)]);
                }
            }
            self.line(f, style.colour, style.dashes, &points)?;
            legend(f, entry, style.colour, style.dashes, format_args!("{name}: {}", style.meaning))?;
            entry += 1.0;
        }
        let Some((speed, start)) = self.study.release().filter(|it| it.0 > Speed::ZERO) else {
            return Ok(());
        };
        let kmh = speed.kmh();
        self.line(
            f,
            RELEASE_COLOUR,
            DOTTED,
            &[(0.0, start.metres()), (kmh, start.metres()), (kmh, self.nearest)],
        )?;
        legend(f, entry, RELEASE_COLOUR, DOTTED, format_args!("release speed, {kmh:.0} km/h"))
    }
}

impl Display for Chart<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (from, to) = (self.line_speed.kmh(), self.study.target.speed.kmh());
        let title = format!("Supervision limits for braking from {from:.0} to {to:.0} km/h");
        write!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" "#
        )?;
        writeln!(f, r#"height="{HEIGHT}" role="img" font-family="sans-serif" font-size="13">"#)?;
        writeln!(f, r#"<title>{title}</title><rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>"#)?;
        writeln!(f, r#"<text x="{LEFT}" y="26" font-size="17">{title}</text>"#)?;
        self.axes(f)?;
        self.places(f)?;
        self.curves(f)?;
        writeln!(f, "</svg>")
    }
}

/// Round numbers between two bounds, about ten of them.
fn ticks(low: f64, high: f64) -> impl Iterator<Item = f64> {
    let decades = std::iter::successors(Some(1.0), |decade| Some(decade * 10.0));
    let mut steps = decades.flat_map(|decade| [decade, 2.0 * decade, 5.0 * decade]);
    let step: f64 = steps.find(|step| (high - low) / step <= 12.0).unwrap_or(1.0);
    ((low / step).ceil() as i32..=(high / step).floor() as i32).map(move |index| f64::from(index) * step)
}

fn polyline(f: &mut Formatter, colour: &str, dashes: &str, pixels: &[(f64, f64)]) -> fmt::Result {
    write!(
        f,
        r#"<polyline fill="none" stroke="{colour}" stroke-width="1.6" stroke-dasharray="{dashes}" points=""#
    )?;
    pixels.iter().try_for_each(|(x, y)| write!(f, "{x:.1},{y:.1} "))?;
    writeln!(f, r#""/>"#)
}

fn text(f: &mut Formatter, x: f64, y: f64, anchor: &str, words: impl Display) -> fmt::Result {
    writeln!(f, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}

fn legend(f: &mut Formatter, entry: f64, colour: &str, dashes: &str, words: impl Display) -> fmt::Result {
    let y = TOP + 12.0 + entry * 24.0;
    polyline(f, colour, dashes, &[(RIGHT + 20.0, y), (RIGHT + 50.0, y)])?;
    text(f, RIGHT + 58.0, y + 4.0, "start", words)
}
