//! Euroloop and radio infill, which belong to level 1.

use etcs_units::Distance;

use crate::coder::Round::{Down, Nearest};
use crate::coder::{Coder, Layout};
use crate::variable::*;
use crate::{BaliseGroupId, RadioNumber, Scale};

/// Packet 13 (7.4.2.3.1).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LoopSrDistance {
    pub scale: Scale,
    pub main_signal: BaliseGroupId,
    /// The distance from each reference group: 1 to 32.
    pub distances: Vec<(BaliseGroupId, Distance)>,
}

impl Layout for LoopSrDistance {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            c.balise_group(&mut self.main_signal);
            c.one_or_more(&mut self.distances, |c, (reference, distance)| {
                c.balise_group(reference);
                c.measure(D_SR, distance, Down);
            });
        });
    }
}

/// Packet 143 (7.4.2.37.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct InfillSessionOrder {
    /// Otherwise terminate.
    pub establish: bool,
    pub country: u16,
    pub unit: u16,
    pub number: RadioNumber,
}

impl Layout for InfillSessionOrder {
    fn layout(&mut self, c: &mut Coder) {
        c.field(Q_RIU, &mut self.establish);
        c.field(NID_C, &mut self.country);
        c.field(NID_RIU, &mut self.unit);
        c.field(NID_RADIO, &mut self.number);
    }
}

/// Packet 133 (7.4.2.29).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RadioInfillArea {
    pub scale: Scale,
    pub order: InfillSessionOrder,
    pub location: Distance,
    pub main_signal: BaliseGroupId,
}

impl Layout for RadioInfillArea {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            self.order.layout(c);
            c.location(D_INFILL, &mut self.location, Nearest);
            c.full_balise_group(&mut self.main_signal);
        });
    }
}

/// Packet 134 (7.4.2.30).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LoopMarker {
    pub scale: Scale,
    pub id: u16,
    pub start: Option<Distance>,
    pub length: Option<Distance>,
    pub same_direction: bool,
    pub spread_spectrum_code: u8,
}

impl Layout for LoopMarker {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            c.field(NID_LOOP, &mut self.id);
            c.measure(D_LOOP, &mut self.start, Nearest);
            c.measure(L_LOOP, &mut self.length, Nearest);
            c.field(Q_LOOPDIR, &mut self.same_direction);
            c.field(Q_SSCODE, &mut self.spread_spectrum_code);
        });
    }
}
