//! Speed restrictions over a stretch of track.

use etcs_units::{Distance, Gradient, Speed};

use super::Profile;
use crate::coder::Round::{Down, Nearest};
use crate::coder::{Coder, Layout};
use crate::variable::*;
use crate::{AxleLoadCategory, Scale};

/// Packet 65, a temporary speed restriction (7.4.2.17).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tsr {
    pub scale: Scale,
    /// Up to 126 from a balise, 127 to 254 from an RBC, or [`Self::NOT_REVOCABLE`].
    pub id: u8,
    pub start: Distance,
    pub end: Distance,
    /// Q_FRONT = 0: the speed holds until the rear has left.
    pub train_length_delay: bool,
    pub speed: Speed,
}

impl Tsr {
    /// 7.5.1.99.
    pub const NOT_REVOCABLE: u8 = 255;
}

impl Layout for Tsr {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            c.field(NID_TSR, &mut self.id);
            c.area([D_TSR, L_TSR], &mut self.start, &mut self.end);
            c.inverted(Q_FRONT, &mut self.train_length_delay);
            c.measure(V_TSR, &mut self.speed, Down);
        });
    }
}

/// Packet 88 (7.4.2.26.1).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LevelCrossing {
    pub scale: Scale,
    /// Up to 126 from a balise, from 127 from an RBC.
    pub id: u8,
    pub start: Distance,
    pub end: Distance,
    /// `None` while the crossing is protected.
    pub unprotected: Option<UnprotectedCrossing>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct UnprotectedCrossing {
    pub speed: Speed,
    /// L_STOPLX, in rear of the start. `None` if the train need not stop.
    pub stopping_area: Option<Distance>,
}

impl Layout for LevelCrossing {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            c.field(NID_LX, &mut self.id);
            c.area([D_LX, L_LX], &mut self.start, &mut self.end);
            c.option(Q_LXSTATUS, &mut self.unprotected, |c, crossing| {
                c.measure(V_LX, &mut crossing.speed, Down);
                c.option(Q_STOPLX, &mut crossing.stopping_area, |c, length| {
                    c.measure(L_STOPLX, length, Nearest)
                });
            });
        });
    }
}

/// An element of packet 51 (7.4.2.13).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AxleLoadArea {
    pub start: Distance,
    pub end: Distance,
    pub train_length_delay: bool,
    /// Each speed holds for its category and the heavier ones.
    pub speeds: Vec<(AxleLoadCategory, Speed)>,
}

impl Layout for AxleLoadArea {
    fn layout(&mut self, c: &mut Coder) {
        c.area([D_AXLELOAD, L_AXLELOAD], &mut self.start, &mut self.end);
        c.inverted(Q_FRONT, &mut self.train_length_delay);
        c.list(&mut self.speeds, |c, (category, speed)| {
            c.axle_load(category, c.is_version_1());
            c.measure(V_AXLELOAD, speed, Down);
        });
    }
}

impl Profile<AxleLoadArea> {
    pub(super) fn axle_loads(&mut self, c: &mut Coder) {
        if !c.is_version_1() {
            return self.layout(c);
        }
        // Version 1 has no D_TRACKINIT: it counts as 0 (6.6.3.2.3.6).
        self.scale = c.scaled(self.scale, |c| {
            if !c.exchange(Q_TRACKINIT, self.initial_state_from.is_some()) {
                c.one_or_more(&mut self.elements, |c, area| area.layout(c));
            } else if *self.initial_state_from.get_or_insert_default() != Distance::ZERO
                || !self.elements.is_empty()
            {
                c.refuse();
            }
        });
    }
}

/// An element of packet 52 (7.4.2.13.1).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BrakingDistanceArea {
    pub braking_distance: Distance,
    pub gradient: Gradient,
    /// Otherwise the emergency brake.
    pub by_service_brake: bool,
    pub start: Distance,
    pub end: Distance,
}

impl Layout for BrakingDistanceArea {
    fn layout(&mut self, c: &mut Coder) {
        c.measure(D_PBD, &mut self.braking_distance, Down);
        c.gradient(G_PBDSR, &mut self.gradient);
        c.field(Q_PBDSR, &mut self.by_service_brake);
        c.area([D_PBDSR, L_PBDSR], &mut self.start, &mut self.end);
    }
}
