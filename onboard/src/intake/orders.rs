//! The packets and messages that order something, rather than describe the track.

use etcs_proto::{Level, Mode};
use etcs_subset026::{
    self as language, Aspect, PacketBody, TextClass, TextConfirmation, TextDisplay, TrackBody,
};
use etcs_units::Distance;

use super::authority::shunting_groups;
use super::{Message, Source};
use crate::brakes::Reason;
use crate::modes::Condition;
use crate::national::ValueSet;
use crate::procedures::Table;
use crate::texts::{self, Cause, Confirmation, TracksideText};
use crate::track::Segment;
use crate::{Evc, words};

impl Evc {
    pub(super) fn take_order(&mut self, packet: &PacketBody, message: &Message) {
        let origin = message.origin;
        match packet {
            PacketBody::NationalValues(values) if !message.cannot_place(values.valid_from) => {
                self.take_national_values(self.complete_national_values(values, message), origin)
            }
            PacketBody::SessionOrder(order) => self.obey_session_order(order, message.rbc()),
            PacketBody::RequestParameters(parameters) => self.radio.requests.set_parameters(*parameters),
            PacketBody::ReportParameters(parameters) => self.take_report_parameters(parameters, origin),
            PacketBody::TsrRevocation(id) => {
                self.track.revoke_restriction(*id);
                self.monitor.replan();
            }
            PacketBody::InhibitBaliseTsrs => self.track.refuses_revocable_restrictions = true,
            PacketBody::PlainText(it) if !message.cannot_place(it.display.start) => {
                self.take_text(&it.display, it.text.clone(), true, origin)
            }
            PacketBody::FixedText(it) if !message.cannot_place(it.display.start) => {
                self.take_text(&it.display, it.text.to_string(), false, origin)
            }
            PacketBody::StopIfInSr(Aspect::Stop) => {
                if let Source::Balise(group) = message.source {
                    self.pass_stop_if_in_staff_responsible(group);
                }
            }
            PacketBody::DangerForShunting(Aspect::Stop) if self.heeds_danger_for_shunting() => {
                self.pass_stop(Condition::StopIfInShunting);
            }
            // An engine that is hauled backwards can place nothing ahead, but knows when it is at the border.
            PacketBody::RbcTransition(order)
                if order.location == Distance::ZERO && message.rbc().is_none() =>
            {
                self.announce_handover(&order.accepting, -Distance::INFINITY);
            }
            PacketBody::StopShuntingOnDeskOpening => self.shunting.ends_on_desk_opening = true,
            // Version 1 can say that it is unknown.
            PacketBody::TrainNumber(number) if number.number().is_some() => {
                self.mission.running_number.enter(number.to_string())
            }
            // 7.4.2.38: message 24 may carry it, but not from an RBC.
            PacketBody::DefaultInformation if message.rbc().is_none() => {
                self.tell(texts::TRACKSIDE_MALFUNCTION, Cause::Notice)
            }
            PacketBody::TrackAheadFree(border) if self.levels.is_bound_for(Level::Two) => {
                self.radio.requests.note_free_track_up_to(*border);
            }
            _ => {}
        }
    }

    pub(super) fn take_body(&mut self, body: &TrackBody, message: &Message) {
        let Some(rbc) = message.rbc() else { return };
        let origin = message.origin.unwrap_or_default();
        match *body {
            TrackBody::SrAuthorisation { distance, .. } => {
                let groups = message.packets.iter().find_map(|packet| match packet {
                    PacketBody::SrBalises(groups) => Some(groups.clone()),
                    _ => None,
                });
                self.authorise_staff_responsible(distance, groups);
            }
            TrackBody::TripExitRecognised => self.recognise_trip_exit(),
            TrackBody::TrainDataAcknowledged { request } => self.radio.acknowledge_train_data(rbc, request),
            TrackBody::ConditionalEmergencyStop { id, location, .. } => {
                self.stop_short_of(origin + location, message.received_at, id, rbc)
            }
            TrackBody::UnconditionalEmergencyStop { id } => self.stop_at_once(id, rbc),
            TrackBody::EmergencyStopRevoked { id } => self.emergency_stops.retain(|&stop| stop != id),
            TrackBody::ShuntingRefused { request } if self.radio.take_shunting_answer(request) => {
                self.tell(texts::SH_REFUSED, Cause::Refusal);
            }
            TrackBody::ShuntingAuthorised { request } if self.radio.take_shunting_answer(request) => {
                self.grant_shunting(shunting_groups(message));
            }
            TrackBody::TrackAheadFreeRequest { start, end, .. } => {
                self.track.track_ahead_free =
                    Some(Segment { start: origin + start, end: origin + end, value: () });
            }
            TrackBody::PositionConfirmed => self.settle_position(true),
            TrackBody::TrainAccepted => self.settle_position(false),
            TrackBody::TrainRejected => self.suffer_rejection(),
            _ => {}
        }
    }

    fn take_national_values(&mut self, set: ValueSet, origin: Option<Distance>) {
        let from = set.values.valid_from.zip(origin).map(|(distance, origin)| origin + distance);
        self.track.next_national_values = None;
        match from.filter(|&from| from > self.position.front().estimated) {
            Some(from) => self.track.next_national_values = Some((from, Box::new(set))),
            None => self.apply_national_values(set),
        }
    }

    pub(super) fn take_level_order(&mut self, packet: &PacketBody, message: &Message) {
        match packet {
            PacketBody::LevelTransition(order) => {
                let table = order.levels.iter().map(|it| (it.level, it.acknowledgement_length));
                let Some((level, window)) = select_level(table) else { return };
                let table = Table::new(level, order.levels.iter().map(|it| it.level));
                match (order.location, message.origin) {
                    (None, _) if self.mode != Mode::Pt => self.order_level(level, table),
                    (Some(ahead), Some(origin)) => self.announce_level(level, table, origin + ahead, window),
                    // An engine that is hauled backwards knows when it is at the border.
                    (Some(Distance::ZERO), None) if message.rbc().is_none() => {
                        self.announce_level(level, table, self.position.antenna().estimated, window)
                    }
                    _ => {}
                }
            }
            // 5.10.3.14
            PacketBody::ConditionalLevelTransition(levels) => {
                if levels.contains(&words::level_code(self.levels.current())) {
                    self.keep_level(Table::new(self.levels.current(), levels.iter().copied()));
                } else if let Some((level, _)) =
                    select_level(levels.iter().map(|&level| (level, Distance::ZERO)))
                    && !(self.mode == Mode::Pt || self.levels.announced().is_some())
                {
                    self.order_level(level, Table::new(level, levels.iter().copied()));
                }
            }
            _ => {}
        }
    }

    fn take_text(&mut self, display: &TextDisplay, text: String, plain: bool, origin: Option<Distance>) {
        let brake = |emergency| Some(Some(Reason::TextNotAcknowledged { emergency }));
        let confirmation = match display.confirmation {
            TextConfirmation::None => None,
            TextConfirmation::Required => Some(None),
            TextConfirmation::OrServiceBrake => brake(false),
            TextConfirmation::OrEmergencyBrake => brake(true),
        };
        let level = |code| words::level(code).unwrap_or_default();
        self.texts.store(TracksideText {
            text,
            plain,
            important: display.class == TextClass::Important,
            needs_all_events: display.needs_all_events,
            from: display.start.zip(origin).map(|(start, origin)| origin + start),
            in_mode: display.start_mode.map(words::mode),
            in_level: display.start_level.map(level),
            length: display.length,
            duration: display.duration,
            until_leaving_mode: display.end_mode.map(words::mode),
            until_leaving_level: display.end_level.map(level),
            confirmation: confirmation.map(|brake| Confirmation {
                brake,
                ends_display: !display.stays_until_end_event,
                report: display.report.map(|report| (report.id, report.rbc.into())),
            }),
        });
    }
}

/// The first level of the table that is available (5.10.2.4). Failing that the last one counts (5.10.2.7), and
/// the nearest that this EVC has: ATB without a code for another national system, level 2 for levels 1 and 3.
fn select_level(
    table: impl Iterator<Item = (language::Level, Distance)> + Clone,
) -> Option<(Level, Distance)> {
    let available = table.clone().find_map(|(code, window)| Some((words::level(code)?, window)));
    let nearest = |code| if matches!(code, language::Level::Ntc(_)) { Level::Ntc } else { Level::Two };
    available.or_else(|| table.last().map(|(code, window)| (nearest(code), window)))
}
