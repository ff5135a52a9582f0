//! Permission to move: authorities, mode profiles and reversing.

use etcs_units::{Distance, Seconds, Speed};

use crate::coder::Round::{Down, Nearest, Up, UpWith};
use crate::coder::{Coder, Layout};
use crate::variable::*;
use crate::{ProfileMode, Scale};

/// Packet 15 (7.4.2.4).
#[derive(Clone, Debug, PartialEq)]
pub struct MovementAuthority {
    pub scale: Scale,
    /// V_EMA: zero for an end of authority, more for a limit of authority.
    pub target_speed: Speed,
    /// T_EMA.
    pub target_speed_timeout: Seconds,
    /// The sections before the end section.
    pub sections: Vec<Section>,
    /// Its `end` is the end of authority.
    pub end_section: Section,
    pub end_timer: Option<EndTimer>,
    pub danger_point: Option<DangerPoint>,
    pub overlap: Option<Overlap>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Section {
    /// From the reference, not from the section's start.
    pub end: Distance,
    pub timer: Option<SectionTimer>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SectionTimer {
    pub timeout: Seconds,
    /// D_SECTIONTIMERSTOPLOC.
    pub stop_after_section_start: Distance,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct EndTimer {
    pub timeout: Seconds,
    /// D_ENDTIMERSTARTLOC.
    pub start_before_end: Distance,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DangerPoint {
    /// D_DP, from the end of authority.
    pub beyond_end: Distance,
    pub release_speed: ReleaseSpeed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Overlap {
    /// D_STARTOL.
    pub timer_start_before_end: Distance,
    pub timeout: Seconds,
    /// D_OL, from the end of authority.
    pub beyond_end: Distance,
    pub release_speed: ReleaseSpeed,
}

/// V_RELEASEDP and V_RELEASEOL.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum ReleaseSpeed {
    Fixed(Speed),
    #[default]
    Calculated,
    National,
}

impl MovementAuthority {
    /// One section, with no timer, danger point or overlap.
    pub fn to(end_of_authority: Distance) -> Self {
        Self {
            scale: Scale::default(),
            target_speed: Speed::ZERO,
            target_speed_timeout: Seconds::INFINITY,
            sections: Vec::new(),
            end_section: Section { end: end_of_authority, timer: None },
            end_timer: None,
            danger_point: None,
            overlap: None,
        }
    }

    fn after_scale(&mut self, c: &mut Coder) {
        c.measure(V_EMA, &mut self.target_speed, Down);
        c.measure(T_EMA, &mut self.target_speed_timeout, Down);
        c.list(&mut self.sections, |c, section| section.layout(c, L_SECTION));
        self.end_section.layout(c, L_ENDSECTION);
        c.option(Q_ENDTIMER, &mut self.end_timer, |c, timer| {
            c.measure(T_ENDTIMER, &mut timer.timeout, Down);
            c.measure(D_ENDTIMERSTARTLOC, &mut timer.start_before_end, Up);
        });
        c.option(Q_DANGERPOINT, &mut self.danger_point, |c, point| {
            c.measure(D_DP, &mut point.beyond_end, Down);
            point.release_speed.layout(c, V_RELEASEDP);
        });
        c.option(Q_OVERLAP, &mut self.overlap, |c, overlap| {
            c.measure(D_STARTOL, &mut overlap.timer_start_before_end, Up);
            c.measure(T_OL, &mut overlap.timeout, Down);
            c.measure(D_OL, &mut overlap.beyond_end, Down);
            overlap.release_speed.layout(c, V_RELEASEOL);
        });
    }
}

impl Default for MovementAuthority {
    fn default() -> Self {
        Self::to(Distance::ZERO)
    }
}

impl Layout for MovementAuthority {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| self.after_scale(c));
    }
}

impl Section {
    fn layout(&mut self, c: &mut Coder, length: &'static Variable) {
        // A timer that stops early keeps an authority whose route may be released.
        let not_sooner = UpWith(c.shortfall());
        c.location(length, &mut self.end, Down);
        c.option(Q_SECTIONTIMER, &mut self.timer, |c, timer| {
            c.measure(T_SECTIONTIMER, &mut timer.timeout, Down);
            c.measure(D_SECTIONTIMERSTOPLOC, &mut timer.stop_after_section_start, not_sooner);
        });
    }
}

impl ReleaseSpeed {
    const CALCULATED: u64 = 126;
    const NATIONAL: u64 = 127;

    fn layout(&mut self, c: &mut Coder, variable: &'static Variable) {
        let step = c.step(variable);
        let write = |speed: &Self| match speed {
            Self::Fixed(speed) => step.ordinary(speed.kmh(), Down),
            Self::Calculated => Some(Self::CALCULATED),
            Self::National => Some(Self::NATIONAL),
        };
        c.map(variable, self, write, |raw| match raw {
            Self::CALCULATED => Self::Calculated,
            Self::NATIONAL => Self::National,
            _ => Self::Fixed(Speed::from_kmh(step.amount(0, raw))),
        });
    }
}

/// Packet 12 (7.4.2.3).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Level1Authority {
    /// V_MAIN. Zero is a trip order.
    pub signalled_speed: Speed,
    pub authority: MovementAuthority,
}

impl Layout for Level1Authority {
    fn layout(&mut self, c: &mut Coder) {
        self.authority.scale = c.scaled(self.authority.scale, |c| {
            c.measure(V_MAIN, &mut self.signalled_speed, Down);
            self.authority.after_scale(c);
        });
    }
}

/// Packet 16 (7.4.2.5).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Repositioning {
    pub scale: Scale,
    pub section_end: Distance,
}

impl Layout for Repositioning {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| c.measure(L_SECTION, &mut self.section_end, Down));
    }
}

/// Packet 80 (7.4.2.26).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ModeProfile {
    pub scale: Scale,
    /// 1 to 32.
    pub areas: Vec<ModeArea>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ModeArea {
    pub start: Distance,
    /// May be infinite.
    pub end: Distance,
    pub mode: ProfileMode,
    /// `None` for the national value.
    pub speed: Option<Speed>,
    /// L_ACKMAMODE, in rear of the start.
    pub acknowledgement_length: Distance,
    /// Q_MAMODE. Always so in version 1 (6.6.3.2.3.9).
    pub start_is_supervised_location: bool,
}

impl Layout for ModeProfile {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| c.one_or_more(&mut self.areas, |c, area| area.layout(c)));
    }
}

impl Layout for ModeArea {
    fn layout(&mut self, c: &mut Coder) {
        c.location(D_MAMODE, &mut self.start, Down);
        c.field(if c.is_version_1() { v1::M_MAMODE } else { M_MAMODE }, &mut self.mode);
        c.measure(V_MAMODE, &mut self.speed, Down);
        c.end(L_MAMODE, &mut self.end, Up);
        c.measure(L_ACKMAMODE, &mut self.acknowledgement_length, Nearest);
        self.start_is_supervised_location =
            c.is_version_1() || c.exchange(Q_MAMODE, self.start_is_supervised_location);
    }
}

/// Packet 138 (7.4.2.34).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ReversingArea {
    pub scale: Scale,
    pub start: Distance,
    pub end: Distance,
}

impl Layout for ReversingArea {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            c.location(D_STARTREVERSE, &mut self.start, Up);
            c.end(L_REVERSEAREA, &mut self.end, Down);
        });
    }
}

/// Packet 139 (7.4.2.35).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ReversingSupervision {
    pub scale: Scale,
    /// D_REVERSE. May be infinite.
    pub distance: Distance,
    pub speed: Speed,
}

impl Layout for ReversingSupervision {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            c.measure(D_REVERSE, &mut self.distance, Down);
            c.measure(V_REVERSE, &mut self.speed, Down);
        });
    }
}
