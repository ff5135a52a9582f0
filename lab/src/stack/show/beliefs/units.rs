//! One unit: as it is, and as its EVC, the RBC and the console have it.

use etcs_bus::Address;
use etcs_proto::console_view::Train;
use etcs_proto::evc_state::Connection;
use etcs_proto::{
    Cab, EvcDisplay, EvcState, Mode, Odometry, SpeedInfo, TrackPosition, TrainReport, UnitTruth,
};
use etcs_railway::{Layout, Railway};
use etcs_subset026::PositionReport;
use etcs_units::{Distance, Speed, Tick};

use super::{Cell, Table};
use crate::picture::Placed;

/// Beyond these, a belief is marked. That of the odometer is the accuracy of SUBSET-041 5.3.1.1.
const NEAR_M: f64 = 50.0;
const NEAR_KMH: f64 = 5.0;
const NEAR_LENGTH_M: f64 = 2.0;
const ODOMETER: (f64, f64) = (5.0, 0.05);

#[derive(Clone, Default)]
pub(in crate::stack) struct UnitFacts {
    truth: UnitTruth,
    run_m: f64,
    pub(super) consist: Vec<u32>,
    odometer_m: f64,
    counted_m: f64,
    measured_kmh: f64,
    state: EvcState,
    shown: SpeedInfo,
    /// The last position report that it sent.
    pub(super) sent: Option<PositionReport>,
    /// With the RBC that has it.
    pub(super) registered: Option<(Address, TrainReport)>,
}

fn plain(words: impl Into<String>) -> Cell {
    Cell(words.into(), false)
}

fn place(layout: &Layout, position: TrackPosition) -> Option<String> {
    Some(format!("{} at {:.0} m", layout.tracks[layout.tracks.checked(position.track)?].name, position.at_m))
}

fn describe(report: &PositionReport) -> Option<String> {
    let doubt = |distance: Option<Distance>| distance.map_or("?".into(), |it| format!("{:.0}", it.metres()));
    Some(format!(
        "{:.0} m from balise group {} (−{} +{} m), as last sent",
        report.distance?.metres(),
        report.lrbg?.group,
        doubt(report.over_reading),
        doubt(report.under_reading)
    ))
}

/// The console's row has the RBC's fields.
fn as_report(train: &Train) -> TrainReport {
    let &Train { mode, front, speed_kmh, length_m, reported_tick, connected, end_of_authority, .. } = train;
    TrainReport {
        mode,
        front,
        speed_kmh,
        length_m,
        reported_tick,
        connected,
        end_of_authority,
        ..Default::default()
    }
}

impl UnitFacts {
    /// The end with the open desk, or else end A.
    pub(in crate::stack) fn front(&self) -> Option<TrackPosition> {
        if self.state.open_desk() == Cab::B { self.truth.end_b } else { self.truth.end_a }
    }

    pub(in crate::stack) fn true_kmh(&self) -> f64 {
        Speed::from_mps(self.truth.speed_mps).kmh().abs()
    }

    pub(in crate::stack) fn mode(&self) -> Mode {
        self.state.mode()
    }

    pub(super) fn note_truth(&mut self, truth: UnitTruth) {
        self.run_m += (self.truth.speed_mps + truth.speed_mps).abs() / 2.0 * Tick::LENGTH.secs();
        self.truth = truth;
    }

    pub(super) fn note_odometry(&mut self, odometry: &Odometry) {
        self.counted_m += (odometry.distance_m - self.odometer_m).abs();
        (self.odometer_m, self.measured_kmh) =
            (odometry.distance_m, Speed::from_mps(odometry.speed_mps).kmh().abs());
    }

    pub(super) fn note_display(&mut self, display: &EvcDisplay) {
        self.shown = display.speed.unwrap_or(self.shown);
        display.state.iter().for_each(|state| self.state.clone_from(state));
    }

    pub(super) fn compare(
        &self,
        railway: &Railway,
        placed: &Placed<'_>,
        shown: Option<&Train>,
        now: Tick,
    ) -> Table {
        let (layout, state) = (&railway.layout, &self.state);
        let reports = [self.registered.as_ref().map(|(_, report)| report.clone()), shown.map(as_report)];
        let mut rows = Vec::new();
        let mut row = |matter: &str, own: [Option<Cell>; 2], told: &dyn Fn(&TrainReport) -> Option<Cell>| {
            let cells = own.into_iter().chain(reports.iter().map(|report| told(report.as_ref()?)));
            rows.push((matter.into(), cells.map(Option::unwrap_or_default).collect()));
        };

        let own = [self.front().and_then(|it| place(layout, it)), self.sent.as_ref().and_then(describe)];
        row("Front end", own.map(|words| words.map(plain)), &|report| {
            let front = report.front?;
            let is_near = |&(track, low, high): &(u32, f64, f64)| {
                track == front.track && (low - NEAR_M..=high + NEAR_M).contains(&front.at_m)
            };
            let age_s = (now - Tick(report.reported_tick)).secs();
            Some(Cell(
                format!("{}, {age_s:.0} s ago", place(layout, front)?),
                !placed.covers.iter().any(is_near),
            ))
        });

        let true_kmh = self.true_kmh();
        let speed = |kmh: f64| Some(Cell(format!("{kmh:.0} km/h"), (kmh - true_kmh).abs() > NEAR_KMH));
        row("Speed", [true_kmh, self.measured_kmh].map(speed), &|report| speed(report.speed_kmh.into()));

        let allowed_m = ODOMETER.0 + ODOMETER.1 * self.run_m;
        let run = |metres: f64| Some(Cell(format!("{metres:.0} m"), (metres - self.run_m).abs() > allowed_m));
        row("Distance run", [self.run_m, self.counted_m].map(run), &|_| None);

        let members = self.consist.iter().filter_map(|&unit| railway.units.checked(unit));
        let true_m: f64 = members.map(|unit| railway.units[unit].kind.length.metres()).sum();
        let length = |metres: f64| {
            (metres > 0.0).then(|| Cell(format!("{metres:.0} m"), (metres - true_m).abs() > NEAR_LENGTH_M))
        };
        let entered =
            state.train_data.as_ref().filter(|_| state.train_data_valid).map_or(0, |data| data.length_m);
        row("Train length", [true_m, entered.into()].map(length), &|report| length(report.length_m.into()));

        let mode = |mode: Mode| Some(Cell(mode.abbreviation().into(), mode != state.mode()));
        row("Mode", [None, mode(state.mode())], &|report| mode(report.mode()));

        let is_up = state.connection() == Connection::Up;
        let radio = |up: bool| Some(Cell(if up { "connected" } else { "not connected" }.into(), up != is_up));
        row("Radio", [None, radio(is_up)], &|report| radio(report.connected));

        let target = self.shown.target_distance_m.zip(self.shown.target_kmh);
        let target = target.map(|(metres, kmh)| plain(format!("{kmh:.0} km/h in {metres:.0} m")));
        row("Authority", [None, target], &|report| {
            Some(plain(format!("to {}", place(layout, report.end_of_authority?)?)))
        });

        Table {
            title: format!("Unit {}", placed.name),
            heads: &["Truth", "On-board", "RBC", "Console"],
            rows,
        }
    }
}
