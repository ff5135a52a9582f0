//! Orders about levels, sessions and reporting, and data for other applications.

use etcs_units::{Distance, Seconds};

use crate::coder::Round::{Down, Nearest, Up};
use crate::coder::{Coder, Layout};
use crate::variable::*;
use crate::{Level, RadioNumber, RbcId, ReportTrigger, Scale, TrainEnd};

/// Packet 41 (7.4.2.9).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LevelTransition {
    pub scale: Scale,
    /// `None` is now.
    pub location: Option<Distance>,
    /// The highest priority first: 1 to 32.
    pub levels: Vec<LevelChoice>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LevelChoice {
    pub level: Level,
    /// L_ACKLEVELTR, in rear of the transition.
    pub acknowledgement_length: Distance,
}

impl Layout for LevelTransition {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            c.measure(D_LEVELTR, &mut self.location, Nearest);
            c.one_or_more(&mut self.levels, |c, choice| {
                c.level(M_LEVELTR, &mut choice.level);
                c.measure(L_ACKLEVELTR, &mut choice.acknowledgement_length, Nearest);
            });
        });
    }
}

/// How to reach an RBC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RbcContact {
    pub id: RbcId,
    pub number: RadioNumber,
    /// Q_SLEEPSESSION.
    pub also_when_sleeping: bool,
}

impl Layout for RbcContact {
    fn layout(&mut self, c: &mut Coder) {
        c.rbc(&mut self.id);
        c.field(NID_RADIO, &mut self.number);
        c.field(Q_SLEEPSESSION, &mut self.also_when_sleeping);
    }
}

/// Packet 42 (7.4.2.10).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SessionOrder {
    /// Otherwise terminate.
    pub establish: bool,
    pub rbc: RbcContact,
}

impl Layout for SessionOrder {
    fn layout(&mut self, c: &mut Coder) {
        c.field(Q_RBC, &mut self.establish);
        self.rbc.layout(c);
    }
}

/// Packet 131 (7.4.2.27).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RbcTransition {
    pub scale: Scale,
    pub location: Distance,
    pub accepting: RbcContact,
}

impl Layout for RbcTransition {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            c.location(D_RBCTR, &mut self.location, Nearest);
            self.accepting.layout(c);
        });
    }
}

/// Packet 57 (7.4.2.14). `None` turns a function off.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RequestParameters {
    /// T_MAR.
    pub before_perturbation: Option<Seconds>,
    /// T_TIMEOUTRQST.
    pub before_timeout: Option<Seconds>,
    /// T_CYCRQST.
    pub repeat_every: Option<Seconds>,
}

impl Layout for RequestParameters {
    fn layout(&mut self, c: &mut Coder) {
        c.measure(T_MAR, &mut self.before_perturbation, Up);
        c.measure(T_TIMEOUTRQST, &mut self.before_timeout, Up);
        c.measure(T_CYCRQST, &mut self.repeat_every, Down);
    }
}

/// Packet 58 (7.4.2.15). `None` turns a function off.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReportParameters {
    pub scale: Scale,
    /// T_CYCLOC.
    pub every_time: Option<Seconds>,
    /// D_CYCLOC.
    pub every_distance: Option<Distance>,
    pub trigger: ReportTrigger,
    /// Report when that end of the train passes each location.
    pub locations: Vec<(Distance, TrainEnd)>,
}

impl Layout for ReportParameters {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            c.measure(T_CYCLOC, &mut self.every_time, Down);
            c.measure(D_CYCLOC, &mut self.every_distance, Down);
            c.field(M_LOC, &mut self.trigger);
            c.list(&mut self.locations, |c, (location, end)| {
                // Up, so that the report shows the location as passed.
                c.location(D_LOC, location, Up);
                c.field(Q_LGTLOC, end);
            });
        });
    }
}

/// Packet 44, in either direction (7.4.2.11, 7.4.3.6).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct UserData {
    /// NID_XUSER.
    pub user: u16,
    /// NID_NTC. Only sent to the train, for user 102, from version 2 on.
    pub national_system: u8,
    pub data: Vec<bool>,
}

impl UserData {
    const NATIONAL_SYSTEM_FUNCTIONS: u16 = 102;

    pub(super) fn layout(&mut self, c: &mut Coder, may_name_system: bool) {
        c.field(NID_XUSER, &mut self.user);
        if may_name_system && self.user == Self::NATIONAL_SYSTEM_FUNCTIONS {
            c.field(NID_NTC, &mut self.national_system);
        }
        c.other_data(&mut self.data);
    }
}
