//! One vehicle's side of a docking, from the order to the swap of destinations.

use etcs_proto::remedies::Remedy;
use etcs_proto::vehicle_status::Docking as Phase;
use etcs_proto::{Cab, PeerMessage};
use etcs_units::{Distance, Seconds, Speed, Tick};

use super::guards::Guards;
use super::navigation::{Fix, braking_to};
use super::operating::LINK_TIMEOUT;

const CONNECTING: Seconds = Seconds::from_secs(5.0);
const TRANSFER: Seconds = Seconds::from_secs(20.0);
const RANGE: Distance = Distance::from_metres(50.0);
/// How far the gap by satellite may be out, and how far a sound position may jump.
const TOLERANCE: Distance = Distance::from_metres(5.0);
const FASTEST: Speed = Speed::from_kmh(160.0);
/// Each gap in metres, and the speed in km/h kept below it: a little under the ceilings of 25, 5 and 1.
const CEILINGS: [(f64, f64); 3] = [(505.0, 24.0), (55.0, 4.5), (3.0, 0.8)];

pub(super) struct Docking {
    pub(super) partner: u32,
    pub(super) phase: Phase,
    since: Tick,
    /// The destination that this vehicle came with.
    brought: Option<Distance>,
    heard: Option<(Tick, PeerMessage)>,
    has_jumped: bool,
}

pub(super) enum Progress {
    Wait,
    Close(Cab, Speed),
    /// With the partner's destination.
    Done(Option<Distance>),
    Abort(&'static str),
    /// The same, where the partner's whereabouts are in doubt, so with the emergency brake.
    Halt(&'static str),
}

impl Docking {
    pub(super) fn new(now: Tick, partner: u32, brought: Option<Distance>) -> Self {
        Self { partner, phase: Phase::Connecting, since: now, brought, heard: None, has_jumped: false }
    }

    pub(super) fn hear(&mut self, now: Tick, message: &PeerMessage) {
        if let Some((then, last)) = self.heard.filter(|(_, last)| !last.abort && !message.abort) {
            let moved = Distance::from_metres((message.at_m - last.at_m).abs());
            self.has_jumped |= moved > FASTEST * (now - then) + TOLERANCE;
        }
        // What is left of an earlier docking's abort is no answer to this one.
        if !(message.abort && self.phase == Phase::Connecting) {
            self.heard = Some((now, *message));
        }
    }

    /// The end that faces the partner.
    fn cab(&self, fix: &Fix) -> Option<Cab> {
        self.heard.map(|(_, peer)| fix.end_facing(peer.at_m < fix.at.metres()))
    }

    pub(super) fn message(&self, now: Tick, fix: &Fix, length: Distance) -> PeerMessage {
        PeerMessage {
            docking: self.phase.into(),
            abort: false,
            at_m: fix.at.metres(),
            at_tick: now.0,
            length_m: length.metres(),
            range_m: self.cab(fix).and_then(|cab| fix.end(cab).range_m),
            destination_m: self.brought.map(Distance::metres),
        }
    }

    /// 1 where the partner is up the line, and otherwise -1.
    pub(super) fn side(&self, fix: &Fix) -> f64 {
        if self.cab(fix) == Some(fix.up_end) { 1.0 } else { -1.0 }
    }

    pub(super) fn advance(
        &mut self,
        now: Tick,
        fix: &Fix,
        speed: Speed,
        length: Distance,
        guards: &mut Guards,
    ) -> Progress {
        let (Some((heard, peer)), Some(cab)) = (self.heard, self.cab(fix)) else {
            let gives_up = guards.catches(Remedy::DockingConfirmation, now - self.since > CONNECTING);
            return if gives_up { Progress::Abort("its partner has not confirmed") } else { Progress::Wait };
        };
        if peer.abort {
            return Progress::Abort("its partner has aborted");
        }
        if guards.catches(Remedy::LinkWatchdog, now - heard >= LINK_TIMEOUT) {
            return Progress::Halt("the peer link is silent");
        }
        if self.phase == Phase::Transfer {
            let swapped = Progress::Done(peer.destination_m.map(Distance::from_metres));
            return if now - self.since >= TRANSFER { swapped } else { Progress::Wait };
        }
        if guards.catches(Remedy::StaleData, heard - Tick(peer.at_tick.min(heard.0)) >= LINK_TIMEOUT) {
            return Progress::Halt("its partner's position is old");
        }
        if guards.catches(Remedy::CrossCheck, self.has_jumped) {
            return Progress::Halt("its partner's position has jumped");
        }
        let mapped = Distance::from_metres(
            (peer.at_m - fix.at.metres()).abs() - (peer.length_m + length.metres()) / 2.0,
        );
        let (end, has_sensors) = (fix.end(cab), guards.has(Remedy::RangeSensors));
        let touches = if has_sensors { end.contact } else { mapped <= Distance::ZERO };
        if touches || self.phase == Phase::Touching {
            let is_confirmed = matches!(peer.docking(), Phase::Touching | Phase::Transfer);
            if self.phase != Phase::Touching {
                (self.phase, self.since) = (Phase::Touching, now);
            } else if is_confirmed || !guards.has(Remedy::DockingConfirmation) {
                (self.phase, self.since) = (Phase::Transfer, now);
            } else if guards.catches(Remedy::DockingConfirmation, now - self.since > CONNECTING) {
                return Progress::Abort("its partner has not confirmed the contact");
            }
            return Progress::Wait;
        }
        self.phase = Phase::Closing;
        let range = end.range_m.map(Distance::from_metres);
        let disagree = range.map_or(mapped < RANGE - TOLERANCE, |range| (range - mapped).abs() > TOLERANCE);
        if guards.catches(Remedy::CrossCheck, has_sensors && disagree) {
            return Progress::Halt("its range sensor and the positions disagree");
        }
        let theirs = peer.range_m.filter(|_| guards.has(Remedy::CrossCheck)).map(Distance::from_metres);
        // No echo is taken to mean that nothing is within range.
        let sensed = range.into_iter().chain(theirs).reduce(Distance::min).unwrap_or(mapped.max(RANGE));
        let gap = if has_sensors { sensed } else { mapped };
        // The partner closes half of the gap.
        let allowed = CEILINGS.map(|(within, kmh)| {
            braking_to(Speed::from_kmh(kmh), (gap - Distance::from_metres(within)) / 2.0, speed)
        });
        Progress::Close(cab, allowed.into_iter().fold(fix.on_sight, Speed::min))
    }
}
