//! Authorities, position and the protection of the train (SUBSET-026 chapter 3).

mod authorities;
mod balise_messages;
mod emergency_stops;
mod full_power;
mod interventions;
mod level_crossings;
mod linked_groups;
mod movement;
mod national_values;
mod operated_version;
mod radio_messages;
mod scales;
mod single_balises;
mod speed_profile;
mod text_messages;
mod track_conditions;
mod unlinked_groups;
mod versions;

use etcs_proto::Mode::*;
use etcs_proto::prompt::Subject;
use etcs_subset026::*;

use crate::bench::*;

impl Bench {
    /// The planning area's speed steps, in whole metres and km/h. The last is the end of authority.
    fn speed_steps(&self) -> Vec<(i32, i32)> {
        let steps = self.planning.speeds.iter();
        steps.map(|it| ((it.from_m + START).round() as i32, it.speed_kmh.round() as i32)).collect()
    }

    /// The estimated front end.
    fn estimate(&self) -> f64 {
        self.gauge.front_m + START
    }

    fn reported_errors(&self) -> Vec<ReportedError> {
        let packets = self.rbc.heard.iter().flat_map(|(_, message)| &message.packets);
        packets
            .filter_map(|it| if let TrainPacket::Error(error) = it { Some(*error) } else { None })
            .collect()
    }

    /// The emergency brake, and the service brake.
    fn brakes(&self) -> (bool, bool) {
        (self.unit.commands.emergency_brake, self.unit.commands.service_brake)
    }

    /// The release speed that is shown to a train that creeps up to this place.
    fn release_speed_at(&mut self, place: f64) -> Option<f32> {
        self.drive_to(place - 150.0, 36.0);
        self.drive_to(place, 10.0);
        self.gauge.release_kmh.map(f32::round)
    }

    /// Where a train at this speed first meets the Indication limit.
    fn indication_place(mut self, kmh: f64) -> f64 {
        self.drive(kmh);
        self.until(|bench| bench.gauge.target_kmh.is_some());
        self.unit.at
    }
}

/// In Full Supervision, standing at 100 m, with an authority to 3000 m.
fn on_the_line() -> Bench {
    Bench::new().authorised(3000.0)
}

/// The confidence interval's half width for a front end at this place, with group 1 as the LRBG.
fn doubt(place: f64) -> f64 {
    3.0 + 0.02 * (place - ANTENNA)
}

fn tsr(id: u8, start: f64, end: f64, speed: f64) -> PacketBody {
    PacketBody::Tsr(Tsr { id, start: m(start), end: m(end), speed: kmh(speed), ..Tsr::default() })
}

fn conditions(areas: &[(TrackConditionKind, f64, f64)]) -> Profile<TrackCondition> {
    Profile::new(
        areas
            .iter()
            .map(|&(kind, start, end)| TrackCondition { start: m(start), end: m(end), kind })
            .collect(),
    )
}

fn suitability(place: f64, suitability: Suitability) -> Profile<SuitabilityChange> {
    Profile::new(vec![SuitabilityChange { location: m(place), suitability }])
}

fn text(words: &str, display: TextDisplay) -> PacketBody {
    PacketBody::PlainText(TextMessage { display, text: words.into() })
}

fn unknown_packet() -> PacketBody {
    PacketBody::Unknown(UnknownPacket { number: 222, data: vec![true; 11] })
}

fn values(change: impl FnOnce(&mut NationalValues)) -> PacketBody {
    let mut values = national();
    change(&mut values);
    PacketBody::NationalValues(Box::new(values))
}

fn timed_section(end: f64, seconds: f64, stop_after_start: f64) -> Section {
    let timer = SectionTimer { timeout: secs(seconds), stop_after_section_start: m(stop_after_start) };
    Section { end: m(end), timer: Some(timer) }
}

fn conditional_stop(id: u8, place: f64) -> TrackBody {
    let (scale, shift, direction) = (Scale::default(), m(0.0), Validity::Nominal);
    TrackBody::ConditionalEmergencyStop { id, scale, shift, direction, location: m(place) }
}
