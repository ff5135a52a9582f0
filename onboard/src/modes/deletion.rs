//! What happens to stored information when a mode is entered (4.10).

use etcs_proto::Mode::{self, *};

use super::Modes;
use crate::Evc;
use crate::procedures::StaffResponsible;
use crate::track::Description;

const AT_REST: Modes = Modes::of(&[Np, Sb, Ps, Sh, Sl, Nl]);
const WITHOUT_AUTHORITY: Modes = AT_REST.and(&[Sr, Un, Tr, Sn, Rv]);

/// The modes on whose entry something is deleted, reset or to be revalidated, and how.
type Row = (Modes, fn(&mut Evc));

const DELETIONS: &[Row] = &[
    (Modes::of(&[Np]), |evc| evc.track.next_national_values = None),
    (Modes::of(&[Np]), |evc| evc.radio.forget_parameters()),
    (WITHOUT_AUTHORITY, |evc| evc.track.forget_authority()),
    (WITHOUT_AUTHORITY, |evc| evc.radio.cancel_handover()),
    (WITHOUT_AUTHORITY.except(&[Ps, Tr]), |evc| evc.levels.cancel_announcement()),
    (WITHOUT_AUTHORITY.except(&[Ps, Sh]), |evc| evc.shunting.groups = None),
    (Modes::of(&[Np, Sb, Sl]), |evc| evc.shunting.ends_on_desk_opening = false),
    (Modes::ALL.except(&[Sr, Pt]), |evc| evc.staff_responsible = StaffResponsible::default()),
    (AT_REST.and(&[Sn, Rv]), |evc| evc.track.forget_temporary_restrictions()),
    (WITHOUT_AUTHORITY.except(&[Tr]), |evc| evc.track.refuses_revocable_restrictions = false),
    (AT_REST.and(&[Sn]), |evc| evc.track.slippery.clear()),
    (AT_REST, |evc| evc.track.slippery_for_driver = false),
    (AT_REST.and(&[Sn]), |evc| evc.texts.forget_trackside()),
    (WITHOUT_AUTHORITY.except(&[Nl, Tr]), |evc| evc.track.conditions.clear()),
    (Modes::of(&[Nl, Tr, Pt]), |evc| evc.track.conditions.forget_advice()),
    (WITHOUT_AUTHORITY.except(&[Tr]), |evc| evc.emergency_stops.clear()),
    (WITHOUT_AUTHORITY.except(&[Rv]), |evc| evc.track.reversing = Default::default()),
    (Modes::ALL.except(&[Sr, Os, Pt]), |evc| evc.track.track_ahead_free = None),
    (Modes::of(&[Np, Sb, Sh, Nl]), |evc| evc.mission.train_data.valid = false),
    (Modes::of(&[Np]), |evc| evc.mission.propose_unit_data(&evc.setup)),
    (Modes::of(&[Sb]), |evc| evc.mission.driver_id.valid = false),
    (Modes::of(&[Sb]), |evc| evc.mission.running_number.valid = false),
    (Modes::of(&[Np, Sl]), |evc| evc.mission.driver_id = Default::default()),
    (Modes::of(&[Np, Sl]), |evc| evc.mission.running_number = Default::default()),
];

impl Evc {
    pub(crate) fn delete_on_entering(&mut self, mode: Mode) {
        for (_, delete) in DELETIONS.iter().filter(|(modes, _)| modes.has(mode)) {
            delete(self);
        }
        self.monitor.replan();
    }

    /// The train has changed ends, so what lay ahead of it means nothing now.
    pub(crate) fn forget_places(&mut self) {
        self.track = Description::default();
        self.cab_limit = self.cab_limit.map(|limit| limit.everywhere());
        self.levels.cancel_announcement();
        self.texts.forget_trackside();
        self.radio.forget_places();
        self.balises = Default::default();
        self.protection = Default::default();
        self.monitor.replan();
    }
}
