//! Events of a unit that has ATO.

use etcs_ato::Journey;
use etcs_bus::{Address, Envelope};
use etcs_proto::ato_status::{Alarm, State};
use etcs_proto::{AtoStatus, Cab, Payload, UnitTruth};
use etcs_railway::{Railway, UnitId};

use super::Timeline;
use crate::event::Happening;

pub(super) struct AtoWatch<'a> {
    railway: &'a Railway,
    unit: UnitId,
    journey: &'a Journey,
    /// Without its plan.
    status: AtoStatus,
    is_braked: bool,
    moves: bool,
}

impl<'a> AtoWatch<'a> {
    pub(super) fn new(railway: &'a Railway, unit: UnitId, journey: &'a Journey) -> Self {
        Self { railway, unit, journey, status: AtoStatus::default(), is_braked: false, moves: false }
    }

    pub(super) fn note(&mut self, Envelope { from, payload, .. }: &Envelope, timeline: &mut Timeline) {
        let name = [self.railway.units[self.unit].name.as_str()];
        match payload {
            Payload::AtoStatus(status) if from.index == self.unit.0 => {
                self.note_status(status, &name, timeline)
            }
            Payload::Desk(desk) if *from == Address::dmi(self.unit.0) && desk.control_current => {
                let was_braked =
                    std::mem::replace(&mut self.is_braked, desk.lever < 0.0 || desk.emergency_brake);
                let is_automatic = matches!(self.status.state(), State::Interstation | State::StopControl);
                if self.is_braked && !was_braked && is_automatic {
                    timeline.add(Happening::BrakedByHand, &name);
                }
            }
            Payload::Truth(truth) => {
                if let Some(own) = truth.units.iter().find(|it| it.unit == self.unit.0)
                    && std::mem::replace(&mut self.moves, own.speed_mps != 0.0)
                    && !self.moves
                {
                    self.note_stop(own, name[0], timeline);
                }
            }
            _ => {}
        }
    }

    fn note_status(&mut self, status: &AtoStatus, name: &[&str], timeline: &mut Timeline) {
        if status.state != self.status.state {
            let happening = match status.state() {
                State::Off => Happening::AtoOff,
                State::Interstation => Happening::AtoEngaged,
                State::StopControl => Happening::StopControl,
                State::Fault => Happening::AtoFault,
                State::LockedOut => Happening::AtoLockedOut,
            };
            if let (detail, Some(alarm), State::Fault) =
                (timeline.add(happening, name), status.alarms().next(), status.state())
            {
                *detail = alarm.as_str_name().trim_start_matches("ALARM_").replace('_', " ").to_lowercase();
            }
        }
        if status.stop_control_armed && !self.status.stop_control_armed {
            timeline.add(Happening::StopControlArmed, name);
        }
        for (alarm, happening) in [
            (Alarm::StopControlNotArmed, Happening::NotArmedAlarm),
            (Alarm::BrakesWorn, Happening::WornBrakesAlarm),
        ] {
            if status.alarms.contains(&alarm.into()) && !self.status.alarms.contains(&alarm.into()) {
                timeline.add(happening, name);
            }
        }
        (self.status.state, self.status.stop_control_armed) = (status.state, status.stop_control_armed);
        self.status.alarms.clone_from(&status.alarms);
    }

    fn note_stop(&self, truth: &UnitTruth, name: &str, timeline: &mut Timeline) -> Option<()> {
        let layout = &self.railway.layout;
        let front =
            layout.from_message(&if self.journey.cab == Cab::A { truth.end_a } else { truth.end_b }?)?;
        let mark = layout.door_mark(front.way.track).filter(|mark| mark.way == front.way)?;
        let mut detail = format!("{:+.2} m from the mark", (front.along - mark.along).metres());
        if let Some(point) =
            self.journey.timing_points().iter().find(|point| point.stops && point.mark == mark)
        {
            detail +=
                &format!(", {:+.1} s from its time", (timeline.now.elapsed() - point.due.elapsed()).secs());
        }
        *timeline.add(Happening::Arrives, &[name, &layout.tracks[front.way.track].name]) = detail;
        Some(())
    }
}
