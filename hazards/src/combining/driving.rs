//! Powering and braking on the way into the combining track: UCA-5 to UCA-16, and H-1.

use etcs_proto::Mode;
use etcs_proto::speed_info::Status;
use etcs_units::{Distance, Seconds, Speed, Tick};

use super::reference::{Reference, usual_acceleration};
use super::witness::Witness;
use super::{Case, EVERY, H_1, Spell};

/// A train is slow or fast by more than these.
const SLOW: Speed = Speed::from_kmh(8.0);
const FAST: Speed = Speed::from_kmh(1.0);
const FAR_TOO_FAST: Speed = Speed::from_kmh(5.0);
/// Lever positions: power that only holds the speed, power that gains it, and a brake that leaves little in hand.
const HOLDING: f64 = 0.3;
const GAINING: f64 = 0.5;
const HARD_BRAKING: f64 = -0.75;
/// How long power may be missing, in seconds.
const POWER_DUE_S: f64 = 10.0;

#[derive(Debug, Default)]
pub(super) struct Driving {
    has_arrived: bool,
    /// The speed of a well driven train in this one's place.
    rival: Speed,
    lagging: Spell,
    powerless: Spell,
    weak_power: Spell,
    /// Since it was last slow, or fast, the lever has been at gaining power, or in the brake.
    has_gained: bool,
    has_braked: bool,
    eased: Spell,
    needless_brake: Spell,
    was_powering_up: bool,
    power_kept: Spell,
    power_too_fast: Spell,
    brakeless: Spell,
    weak_brake: Spell,
    warned: Spell,
    released: Spell,
    short: Spell,
}

/// One look at a train.
struct Look<'a> {
    train: &'a Witness,
    now: Tick,
    speed: Speed,
    reference: Reference,
}

impl Look<'_> {
    fn raise(&self, case: &mut Case<'_>, id: &'static str, what: &str, against: Speed) {
        let (name, kmh) = (case.name(self.train.unit), self.speed.kmh());
        let sentence = || {
            format!("the driver of {name} {what}, at {kmh:.0} km/h where {:.0} km/h was right", against.kmh())
        };
        case.raise(id, self.train.unit, sentence);
    }
}

impl Driving {
    pub(super) fn judge(&mut self, case: &mut Case<'_>, train: &Witness) {
        if self.has_arrived {
            return;
        }
        let (scene, name) = (case.scene, case.name(train.unit));
        let look =
            Look { train, now: scene.tick, speed: train.speed(scene), reference: Reference::of(case, train) };
        if train.is_braked && look.speed > Speed::ZERO {
            case.raise(H_1, train.unit, || format!("ETCS braked {name} at {:.0} km/h", look.speed.kmh()));
        }
        let stands_in_track = train.stands(scene) && train.is_on(scene, case.plan.track);
        let short_by = look.reference.to_go.filter(|to_go| stands_in_track && *to_go > Distance::ZERO);
        if self.short.lasts(look.now, short_by.is_some() && train.lever < 0.0 && !train.is_braked, 5.0) {
            let (metres, track) = (short_by.unwrap_or_default().metres(), case.track_name());
            let sentence =
                || format!("the driver of {name} stopped {metres:.0} m short of the place on track {track}");
            case.raise("combining/UCA-14", train.unit, sentence);
        }
        // Once the first train is held for the second, it is where it will stay.
        let is_held = train.unit == case.plan.first && train.mode == Mode::Os;
        self.has_arrived = stands_in_track && (short_by.is_none() || is_held);
        if train.has_authority() {
            self.judge_progress(case, &look);
            self.judge_slow(case, &look);
            self.judge_fast(case, &look);
        } else {
            *self = Self { has_arrived: self.has_arrived, ..Self::default() };
        }
    }

    fn judge_progress(&mut self, case: &mut Case<'_>, look: &Look<'_>) {
        let (unit, from) = (look.train.unit, self.rival.max(look.speed));
        let gain =
            usual_acceleration(&case.scene.railway.units[unit].kind, from) * (Tick::LENGTH * EVERY as f64);
        self.rival = (from + gain).min(look.reference.best);
        if self.lagging.lasts(look.now, look.speed < self.rival - SLOW, 15.0) {
            let (name, kmh, best) = (case.name(unit), look.speed.kmh(), self.rival.kmh());
            case.raise(H_1, unit, || {
                format!("{name} ran at {kmh:.0} km/h where it could have run at {best:.0} km/h")
            });
        }
    }

    fn judge_slow(&mut self, case: &mut Case<'_>, look: &Look<'_>) {
        let (Look { now, .. }, lever, best) = (look, look.train.lever, look.reference.best);
        let is_slow = look.speed < best - SLOW && !look.train.is_braked;
        let was_late = self.powerless.length(*now) >= Seconds::from_secs(POWER_DUE_S);
        self.has_gained = is_slow && (self.has_gained || lever >= GAINING);
        let is_weak = lever > 0.0 && lever < GAINING;
        let errors = [
            (
                self.powerless.lasts(*now, is_slow && lever <= 0.0, POWER_DUE_S),
                "combining/UCA-5",
                "gave no power",
            ),
            (
                self.weak_power.lasts(*now, is_slow && is_weak, 8.0),
                "combining/UCA-7",
                "gave too little power",
            ),
            (was_late && is_slow && lever > 0.0, "combining/UCA-8", "gave power too late"),
            (
                self.eased.lasts(*now, self.has_gained && lever <= HOLDING, 4.0),
                "combining/UCA-9",
                "eased off too early",
            ),
            (
                self.needless_brake.lasts(*now, is_slow && lever < 0.0 && look.speed > Speed::ZERO, 3.0),
                "combining/UCA-12",
                "braked",
            ),
        ];
        errors.into_iter().filter(|error| error.0).for_each(|(_, id, what)| look.raise(case, id, what, best));
    }

    fn judge_fast(&mut self, case: &mut Case<'_>, look: &Look<'_>) {
        let (now, lever, most) = (look.now, look.train.lever, look.reference.most);
        let is_fast = look.speed > most + FAST;
        self.was_powering_up = lever > 0.0 && (self.was_powering_up || !is_fast);
        let is_stopping = look.train.is_on(case.scene, case.plan.track) && look.speed > Speed::ZERO;
        self.has_braked = is_stopping && (self.has_braked || lever < 0.0);
        let is_warned =
            matches!(look.train.shown.status(), Status::Overspeed | Status::Warning | Status::Intervention);
        let is_far_too_fast = look.speed > most + FAR_TOO_FAST;
        let errors = [
            (
                self.power_too_fast.lasts(now, is_far_too_fast && lever > 0.0, 1.0),
                "combining/UCA-6",
                "gave power",
            ),
            (
                self.power_kept.lasts(now, is_fast && self.was_powering_up, 1.5),
                "combining/UCA-10",
                "kept the power on",
            ),
            (self.brakeless.lasts(now, is_fast && lever >= 0.0, 3.0), "combining/UCA-11", "did not brake"),
            (
                self.weak_brake.lasts(now, is_fast && lever < 0.0 && lever > HARD_BRAKING, 3.0),
                "combining/UCA-13",
                "braked too little",
            ),
            (
                self.warned.lasts(now, is_warned && lever >= 0.0, 3.0),
                "combining/UCA-15",
                "was late to answer the warning",
            ),
            (
                self.released.lasts(
                    now,
                    look.speed > look.reference.stopping && self.has_braked && lever >= 0.0,
                    1.0,
                ),
                "combining/UCA-16",
                "released the brake before the train stood",
            ),
        ];
        errors.into_iter().filter(|error| error.0).for_each(|(_, id, what)| look.raise(case, id, what, most));
    }
}
