//! The prompt, the control current and the session of one unit: UCA-17 to UCA-19, UCA-26 and UCA-27.

use etcs_bus::{Address, Envelope};
use etcs_proto::cab_input::Action;
use etcs_proto::{Cab, Mode, Payload};

use super::reference::COUPLING_RANGE;
use super::witness::Witness;
use super::{Case, H_2, Spell};

/// T_ACK, SUBSET-026 A.3.1.
const ACKNOWLEDGING_S: f64 = 5.0;
/// A driver who comes back sooner has not left.
const AWAY_S: f64 = 15.0;
const DISCONNECTING_S: f64 = 30.0;

#[derive(Debug, Default)]
pub(super) struct CabWatch {
    has_touched: bool,
    ignored: Spell,
    unconfirmed: Spell,
    has_tried_switch: bool,
    /// The cab that the driver has left without trying to switch it off.
    left_live: Option<Cab>,
    away: Spell,
    /// The control current has gone off, and the RBC has yet to end that session.
    is_session_left: bool,
    has_session: bool,
    lingering: Spell,
}

impl CabWatch {
    pub(super) fn read(
        &mut self,
        case: &mut Case<'_>,
        train: &Witness,
        is_coupled: bool,
        envelope: &Envelope,
    ) {
        let (unit, name) = (train.unit, case.name(train.unit));
        match (train.action(envelope), &envelope.payload) {
            (Some(Action::Touch(button) | Action::Key(button)), _) => {
                self.has_touched |= button == "acknowledge"
            }
            (Some(Action::ControlCurrent(on)), _) => {
                self.has_tried_switch = !on;
                if !on && train.has_authority() && !is_coupled && is_needed(case, train) {
                    let sentence = || {
                        format!(
                            "the driver of {name} switched the control current off with driving still to do"
                        )
                    };
                    case.raise("combining/UCA-19", unit, sentence);
                }
            }
            (Some(Action::Enter(cab)), _) if self.left_live.map(i32::from) == Some(*cab) => {
                self.left_live = None
            }
            (Some(Action::Enter(_)), _) if train.is_live && !self.has_tried_switch => {
                self.left_live = Some(train.cab)
            }
            (_, Payload::TrainInputs(inputs)) if envelope.to == Address::onboard(unit.0) => {
                let is_live = inputs.open_desk() != Cab::None;
                self.is_session_left =
                    !is_live && (self.is_session_left || (train.is_live && self.has_session));
            }
            (_, Payload::TrainReports(reports)) if reports.ended.contains(&train.engine) => {
                (self.has_session, self.is_session_left) = (false, false);
                // After a handover it is right for the RBC behind to let go.
                let track =
                    train.front(case.scene).map(|front| &case.scene.railway.layout.tracks[front.way.track]);
                if train.has_authority() && track.is_some_and(|track| track.rbc.0 == envelope.from.index) {
                    case.raise("combining/UCA-27", unit, || {
                        format!("the RBC ended its session with {name}, which was being driven")
                    });
                }
            }
            (_, Payload::TrainReports(reports)) => {
                self.has_session |= reports.trains.iter().any(|report| report.engine == train.engine);
            }
            _ => {}
        }
    }

    pub(super) fn judge(&mut self, case: &mut Case<'_>, train: &Witness) {
        let (now, unit, name) = (case.scene.tick, train.unit, case.name(train.unit));
        let is_asked = train.is_asked_for_on_sight;
        self.has_touched &= is_asked;
        if self.ignored.lasts(now, is_asked && !self.has_touched, ACKNOWLEDGING_S) {
            let sentence =
                || format!("the driver of {name} did not acknowledge On Sight in {ACKNOWLEDGING_S} s");
            case.raise("combining/UCA-17", unit, sentence);
        }
        if self.unconfirmed.lasts(now, is_asked && train.mode == Mode::Os, ACKNOWLEDGING_S) {
            case.raise(H_2, unit, || {
                format!("{name} was in On Sight for {ACKNOWLEDGING_S} s without an acknowledgement")
            });
        }
        if self.away.lasts(now, train.is_live && self.left_live.is_some(), AWAY_S) {
            case.raise("combining/UCA-18", unit, || {
                format!("the driver left {name} with its control current on")
            });
        }
        if self.lingering.lasts(now, self.is_session_left, DISCONNECTING_S) {
            let sentence = || {
                format!(
                    "the RBC still had a session with {name} {DISCONNECTING_S} s after it was switched off"
                )
            };
            case.raise("combining/UCA-26", unit, sentence);
        }
    }
}

/// Whether a train that is not yet coupled has still to be driven.
fn is_needed(case: &Case<'_>, train: &Witness) -> bool {
    let is_in_place = train.is_on(case.scene, case.plan.track)
        && (train.unit == case.plan.first || train.gap(case.scene, COUPLING_RANGE).is_some());
    train.unit == case.plan.coupler || !train.stands(case.scene) || !is_in_place
}
