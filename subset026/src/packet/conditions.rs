//! Track conditions, route suitability and adhesion.

use etcs_units::Distance;

use crate::coder::Round::{Down, Up};
use crate::coder::{Coder, Layout};
use crate::variable::*;
use crate::{AxleLoadCategory, PlatformHeight, PlatformSide, Scale, TrackConditionKind, Voltage};

/// A packet with Q_TRACKINIT: either elements, or the order to return to the initial state.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile<T> {
    pub scale: Scale,
    /// D_TRACKINIT. With it there are no elements.
    pub initial_state_from: Option<Distance>,
    /// Otherwise 1 to 32.
    pub elements: Vec<T>,
}

impl<T> Profile<T> {
    /// With no elements, the initial state holds from the reference on.
    pub fn new(elements: Vec<T>) -> Self {
        let initial_state_from = elements.is_empty().then_some(Distance::ZERO);
        Self { scale: Scale::default(), initial_state_from, elements }
    }
}

impl<T: Default> Profile<T> {
    pub(super) fn layout_with(&mut self, c: &mut Coder, element: impl Fn(&mut Coder, &mut T)) {
        self.scale = c.scaled(self.scale, |c| {
            c.option(Q_TRACKINIT, &mut self.initial_state_from, |c, start| c.measure(D_TRACKINIT, start, Up));
            if self.initial_state_from.is_none() {
                c.one_or_more(&mut self.elements, &element);
            } else if !self.elements.is_empty() {
                c.refuse();
            }
        });
    }
}

impl<T: Layout> Layout for Profile<T> {
    fn layout(&mut self, c: &mut Coder) {
        self.layout_with(c, |c, element| element.layout(c));
    }
}

/// An element of packet 68 (7.4.2.20).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TrackCondition {
    pub start: Distance,
    pub end: Distance,
    pub kind: TrackConditionKind,
}

impl TrackCondition {
    pub(super) fn layout_with(&mut self, c: &mut Coder, kind: &'static Variable) {
        c.area([D_TRACKCOND, L_TRACKCOND], &mut self.start, &mut self.end);
        c.field(kind, &mut self.kind);
    }
}

impl Layout for TrackCondition {
    fn layout(&mut self, c: &mut Coder) {
        self.layout_with(c, if c.is_version_1() { v1::M_TRACKCOND } else { M_TRACKCOND });
        // In version 1 these two codes are kinds of non stopping area (6.6.3.2.3.10).
        if c.is_version_1()
            && matches!(self.kind, TrackConditionKind::TunnelStopping | TrackConditionKind::SoundHorn)
        {
            if c.reading() {
                self.kind = TrackConditionKind::NonStopping;
            } else {
                c.refuse();
            }
        }
    }
}

/// An element of packet 69 (7.4.2.20.1).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Platform {
    pub start: Distance,
    pub end: Distance,
    pub height: PlatformHeight,
    pub side: PlatformSide,
}

impl Layout for Platform {
    fn layout(&mut self, c: &mut Coder) {
        c.location(D_TRACKCOND, &mut self.start, Up);
        c.end(L_TRACKCOND, &mut self.end, Down);
        c.field(M_PLATFORM, &mut self.height);
        c.field(Q_PLATFORM, &mut self.side);
    }
}

/// Packet 67 (7.4.2.19).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct BigMetalMasses {
    pub scale: Scale,
    /// The start and end of each: 1 to 32.
    pub areas: Vec<(Distance, Distance)>,
}

impl Layout for BigMetalMasses {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            c.one_or_more(&mut self.areas, |c, (start, end)| c.area([D_TRACKCOND, L_TRACKCOND], start, end));
        });
    }
}

/// A traction system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Traction {
    /// M_VOLTAGE and NID_CTRACTION. The country is 0 where no system is fitted.
    System { voltage: Voltage, country: u16 },
    /// An M_TRACTION of version 1 that has no translation (6.6.3.2.3.15).
    Untranslated(u8),
}

impl Default for Traction {
    fn default() -> Self {
        Self::System { voltage: Voltage::NotFitted, country: 0 }
    }
}

impl Traction {
    pub(super) fn layout(&mut self, c: &mut Coder, as_version_1: bool) {
        match self {
            _ if as_version_1 => c.map(M_TRACTION, self, Self::version_1_code, Self::from_version_1),
            Self::System { voltage, country } => {
                c.field(M_VOLTAGE, voltage);
                if c.latest_raw() != 0 {
                    c.field(NID_CTRACTION, country);
                }
            }
            Self::Untranslated(_) => c.cannot_write(M_VOLTAGE),
        }
    }
}

/// Packet 39 (7.4.2.8).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TractionChange {
    pub scale: Scale,
    pub location: Distance,
    pub traction: Traction,
}

impl TractionChange {
    pub(super) fn layout(&mut self, c: &mut Coder, as_version_1: bool) {
        self.scale = c.scaled(self.scale, |c| {
            c.location(D_TRACTION, &mut self.location, Down);
            self.traction.layout(c, as_version_1);
        });
    }
}

/// Packet 40 (7.4.2.8.1).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CurrentChange {
    pub scale: Scale,
    pub location: Distance,
    /// `None` for no restriction.
    pub amperes: Option<f64>,
}

impl Layout for CurrentChange {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            c.location(D_CURRENT, &mut self.location, Down);
            c.measure(M_CURRENT, &mut self.amperes, Down);
        });
    }
}

/// An element of packet 70 (7.4.2.21).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SuitabilityChange {
    pub location: Distance,
    pub suitability: Suitability,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suitability {
    /// Which of G1, GA, GB and GC the line admits: at least one.
    LoadingGauges([bool; 4]),
    MaxAxleLoad(AxleLoadCategory),
    Traction(Traction),
}

impl Default for Suitability {
    fn default() -> Self {
        Self::LoadingGauges([true; 4])
    }
}

impl SuitabilityChange {
    pub(super) fn layout(&mut self, c: &mut Coder, as_version_1: bool) {
        c.location(D_SUITABILITY, &mut self.location, Down);
        let blanks = [
            Suitability::default(),
            Suitability::MaxAxleLoad(AxleLoadCategory::default()),
            Suitability::Traction(Traction::default()),
        ];
        match c.case(Q_SUITABILITY, &mut self.suitability, &blanks) {
            // Version 1 has no variable for a gauge (6.5.1.5.14).
            Some(Suitability::LoadingGauges(_)) if as_version_1 => c.refuse(),
            Some(Suitability::LoadingGauges(gauges)) => {
                c.flags(M_LINEGAUGE, gauges.each_mut());
                if c.latest_raw() == 0 {
                    c.refuse();
                }
            }
            Some(Suitability::MaxAxleLoad(category)) => c.axle_load(category, as_version_1),
            Some(Suitability::Traction(traction)) => traction.layout(c, as_version_1),
            None => {}
        }
    }
}

/// Packet 71 (7.4.2.22).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Adhesion {
    pub scale: Scale,
    pub start: Distance,
    pub end: Distance,
    pub slippery: bool,
}

impl Layout for Adhesion {
    fn layout(&mut self, c: &mut Coder) {
        let (start, end) = if self.slippery { (Down, Up) } else { (Up, Down) };
        self.scale = c.scaled(self.scale, |c| {
            c.location(D_ADHESION, &mut self.start, start);
            c.end(L_ADHESION, &mut self.end, end);
            c.inverted(M_ADHESION, &mut self.slippery);
        });
    }
}
