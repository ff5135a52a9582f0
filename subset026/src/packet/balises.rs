//! Packets about balise groups: linking, covers and kilometre references.

use etcs_units::Distance;

use crate::coder::Round::{Nearest, Up};
use crate::coder::{Coder, Layout};
use crate::variable::*;
use crate::{BaliseGroupId, Direction, Reaction, Scale};

/// Packet 5 (7.4.2.2).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Linking {
    pub scale: Scale,
    /// 1 to 32.
    pub links: Vec<Link>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Link {
    pub location: Distance,
    pub group: BaliseGroupId,
    /// The direction in which the train will pass the group.
    pub orientation: Direction,
    pub reaction: Reaction,
    /// Q_LOCACC, up to 63 m.
    pub accuracy: Distance,
}

impl Layout for Linking {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| c.one_or_more(&mut self.links, |c, link| link.layout(c)));
    }
}

impl Layout for Link {
    fn layout(&mut self, c: &mut Coder) {
        c.location(D_LINK, &mut self.location, Nearest);
        c.balise_group(&mut self.group);
        c.field(Q_LINKORIENTATION, &mut self.orientation);
        c.field(Q_LINKREACTION, &mut self.reaction);
        c.measure(Q_LOCACC, &mut self.accuracy, Up);
    }
}

/// Packet 6 (7.4.2.2.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CoverOrder {
    pub marker: u8,
    pub country: u16,
    /// `None` removes the cover.
    pub days: Option<u8>,
}

impl Layout for CoverOrder {
    fn layout(&mut self, c: &mut Coder) {
        let set = c.exchange(Q_VBCO, self.days.is_some());
        c.field(NID_VBCMK, &mut self.marker);
        c.field(NID_C, &mut self.country);
        if set {
            c.field(T_VBC, self.days.get_or_insert_default());
        }
    }
}

/// Packet 79 (7.4.2.25).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GeographicalPosition {
    pub scale: Scale,
    /// 1 to 32.
    pub references: Vec<KilometreReference>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct KilometreReference {
    pub group: BaliseGroupId,
    /// From that group.
    pub offset: Distance,
    /// Whether the kilometres rise in the group's nominal direction.
    pub rises_nominally: bool,
    /// `None` ends the calculation.
    pub position: Option<Distance>,
}

impl Layout for GeographicalPosition {
    fn layout(&mut self, c: &mut Coder) {
        let position = if c.is_version_1() { v1::M_POSITION } else { M_POSITION };
        self.scale = c.scaled(self.scale, |c| {
            c.one_or_more(&mut self.references, |c, reference| {
                c.balise_group(&mut reference.group);
                c.measure(D_POSOFF, &mut reference.offset, Nearest);
                c.field(Q_MPOSITION, &mut reference.rises_nominally);
                c.measure(position, &mut reference.position, Nearest);
            });
        });
    }
}
