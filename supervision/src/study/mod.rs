//! The limits for one train and one target, as `etcs-lab curves` prints and draws them.

mod chart;
mod file;

use std::fmt::Write;

use etcs_units::{Acceleration, Distance, Speed};
use serde::Serialize;

pub use self::file::StudyFile;
use crate::commands::Excess;
use crate::feedback::Feedback;
use crate::fixed::{HIGHEST_SPEED, speed_inaccuracy};
use crate::limits::{Approach, Target};
use crate::model::Model;
use crate::plan::Plan;
use crate::release::{Doubt, Release};
use crate::signals::Motion;
use crate::track::ReferenceGroup;

/// One train on the approach to one target.
#[derive(Clone, Debug)]
pub struct Study {
    model: Model,
    plan: Plan,
    target: Target,
    reference_group: ReferenceGroup,
    /// `None` for the worst that SUBSET-041 allows.
    speed_under_reading: Option<Speed>,
    position_inaccuracy: Distance,
    acceleration: Acceleration,
}

/// A fault in a study's file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {cause}")]
pub struct StudyError {
    pub line: usize,
    pub column: usize,
    pub cause: String,
}

/// The curves and limits at one speed, in metres before the target; `None` where one does not apply. The
/// limits are places of the estimated front end.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub struct LimitsRow {
    #[serde(rename = "speed_kmh")]
    pub speed_kmh: f64,
    pub ebd: Option<f64>,
    pub sbd: Option<f64>,
    pub gui: Option<f64>,
    pub ebi: Option<f64>,
    /// The earlier of SBI1 and SBI2.
    pub sbi: Option<f64>,
    #[serde(rename = "W")]
    pub warning: Option<f64>,
    #[serde(rename = "P")]
    pub permitted: Option<f64>,
    #[serde(rename = "I")]
    pub indication: Option<f64>,
}

const COLUMNS: [&str; 8] = ["EBD", "SBD", "GUI", "EBI", "SBI", "W", "P", "I"];

impl LimitsRow {
    /// In the order of [`COLUMNS`].
    fn cells(&self) -> [Option<f64>; 8] {
        [self.ebd, self.sbd, self.gui, self.ebi, self.sbi, self.warning, self.permitted, self.indication]
    }
}

impl Study {
    /// `None` for a speed outside 0 to 600 km/h.
    pub fn row(&self, speed_kmh: f64) -> Option<LimitsRow> {
        let speed = Speed::from_kmh(speed_kmh);
        (Speed::ZERO..=HIGHEST_SPEED)
            .contains(&speed)
            .then(|| LimitsRow { speed_kmh, ..self.limits_at(speed) })
    }

    /// The rows as a table for people, with the release speed below it if there is one.
    pub fn table(&self, rows: &[LimitsRow]) -> String {
        let line = |speed: String, cells: [String; 8]| {
            format!("{speed:>6}{}\n", cells.map(|it| format!(" {it:>8}")).concat())
        };
        let mut table = line("km/h".into(), COLUMNS.map(String::from));
        for row in rows {
            let cells = row.cells().map(|cell| cell.map_or("-".into(), |metres| format!("{metres:.1}")));
            table += &line(row.speed_kmh.to_string(), cells);
        }
        table += "Distances are metres before the target.\n";
        if let Some((speed, start)) = self.release() {
            let (kmh, metres) = (speed.kmh(), start.metres());
            // Writing to a string cannot fail.
            let _ = writeln!(table, "The release speed is {kmh:.1} km/h, monitored from {metres:.1} m.");
        }
        table
    }

    /// The release speed, and how far before the target its monitoring starts.
    pub fn release(&self) -> Option<(Speed, Distance)> {
        let motion = self.motion_at_target(Speed::ZERO);
        let doubt = Doubt::new(&motion, &Approach::measured(&self.model, &motion, Feedback::Idle));
        let release = Release::new(&self.model, &self.plan, self.reference_group, doubt, None)?;
        Some((release.speed, -release.distance(&motion)))
    }

    /// A drawing of all curves and limits, as a whole SVG file.
    pub fn svg(&self) -> String {
        chart::Chart::new(self).to_string()
    }

    fn motion_at_target(&self, speed: Speed) -> Motion {
        let front = self.target.place();
        Motion {
            speed,
            speed_under_reading: self.speed_under_reading.unwrap_or(speed_inaccuracy(speed)),
            acceleration: self.acceleration,
            min_safe_front: front - self.position_inaccuracy,
            estimated_front: front,
            max_safe_front: front + self.position_inaccuracy,
            brake_pipe_drop_kpa: 0.0,
        }
    }

    fn limits_at(&self, speed: Speed) -> LimitsRow {
        let (target, motion) = (&self.target, self.motion_at_target(speed));
        let limits = target.limits(&self.model, &Approach::measured(&self.model, &motion, Feedback::Idle));
        let millimetres = |distance: Distance| (distance.metres() * 1000.0).round() / 1000.0 + 0.0;
        let curve = |place| (speed >= target.speed).then(|| millimetres(target.place() - place));
        let worst = Excess::possible_at(target, Speed::ZERO, speed);
        let limit = |place, excess| (worst >= excess).then(|| millimetres(motion.max_safe_front - place));
        let nearest = target.service.as_ref().unwrap_or(&target.emergency);
        LimitsRow {
            speed_kmh: speed.kmh(),
            ebd: curve(target.emergency.curve.place_of(speed)),
            sbd: target.service.as_ref().and_then(|service| curve(service.curve.place_of(speed))),
            gui: nearest.guidance.as_ref().and_then(|guidance| curve(guidance.place_of(speed))),
            ebi: limit(limits.ebi, Excess::EmergencyIntervention),
            sbi: limit(limits.sbi, Excess::ServiceIntervention),
            warning: limit(limits.warning, Excess::Warning),
            permitted: limit(limits.permitted, Excess::Permitted),
            indication: limit(limits.indication, Excess::Permitted),
        }
    }
}
