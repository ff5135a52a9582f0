//! The continuous profiles: gradient and static speed.

use etcs_units::{Distance, Gradient, Speed};

use super::version_1;
use crate::coder::Round::Down;
use crate::coder::{Coder, Layout, Measure};
use crate::variable::*;
use crate::{CantDeficiency, Scale, TrainCategory};

/// Packet 21 (7.4.2.6).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GradientProfile {
    pub scale: Scale,
    /// 1 to 32.
    pub changes: Vec<GradientChange>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct GradientChange {
    pub location: Distance,
    /// `None` ends the profile.
    pub gradient: Option<Gradient>,
}

impl GradientProfile {
    /// From each gradient's start, and the end of the last.
    pub fn new(starts: impl IntoIterator<Item = (Distance, Gradient)>, end: Distance) -> Self {
        let changes =
            starts.into_iter().map(|(start, gradient)| (start, Some(gradient))).chain([(end, None)]);
        let changes = changes.map(|(location, gradient)| GradientChange { location, gradient }).collect();
        Self { scale: Scale::default(), changes }
    }
}

impl Layout for GradientProfile {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            let values = self.changes.iter().map(|change| (change.location, change.gradient.amount()));
            let mut rounding = c.profile_rounding(values).into_iter();
            c.one_or_more(&mut self.changes, |c, change| {
                c.location(D_GRADIENT, &mut change.location, rounding.next().unwrap_or(Down));
                c.gradient(G_A, &mut change.gradient);
            });
        });
    }
}

/// Packet 27 (7.4.2.7).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SpeedProfile {
    pub scale: Scale,
    /// 1 to 32.
    pub changes: Vec<SpeedChange>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SpeedChange {
    pub location: Distance,
    /// The basic speed. `None` ends the profile.
    pub speed: Option<Speed>,
    /// Q_FRONT = 0: the speed holds until the rear has left this element.
    pub train_length_delay: bool,
    pub categories: Vec<CategorySpeed>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CategorySpeed {
    pub category: SpeedCategory,
    pub speed: Speed,
}

/// Q_DIFF, with NC_CDDIFF or NC_DIFF.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpeedCategory {
    CantDeficiency(CantDeficiency),
    /// Replaces the speed for the train's cant deficiency.
    Replacing(TrainCategory),
    /// Holds beside the speed for the train's cant deficiency.
    Additional(TrainCategory),
}

impl Default for SpeedCategory {
    fn default() -> Self {
        Self::CantDeficiency(CantDeficiency::default())
    }
}

impl SpeedProfile {
    /// From each speed's start, and the end of the last. All have the train length delay.
    pub fn new(starts: impl IntoIterator<Item = (Distance, Speed)>, end: Distance) -> Self {
        let changes = starts.into_iter().map(|(start, speed)| (start, Some(speed))).chain([(end, None)]);
        let change =
            |(location, speed)| SpeedChange { location, speed, train_length_delay: true, categories: vec![] };
        Self { scale: Scale::default(), changes: changes.map(change).collect() }
    }
}

impl Layout for SpeedProfile {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            let values = self.changes.iter().map(|change| (change.location, change.speed.amount()));
            let mut rounding = c.profile_rounding(values).into_iter();
            c.one_or_more(&mut self.changes, |c, change| {
                c.location(D_STATIC, &mut change.location, rounding.next().unwrap_or(Down));
                c.measure(V_STATIC, &mut change.speed, Down);
                c.inverted(Q_FRONT, &mut change.train_length_delay);
                c.list(&mut change.categories, |c, each| {
                    each.category.layout(c);
                    c.measure(V_DIFF, &mut each.speed, Down);
                });
            });
        });
    }
}

impl Layout for SpeedCategory {
    fn layout(&mut self, c: &mut Coder) {
        if c.is_version_1() {
            return c.tabled(v1::NC_DIFF, self, &version_1::SPEED_CATEGORIES);
        }
        let other = TrainCategory::default();
        match c.case(Q_DIFF, self, &[Self::default(), Self::Replacing(other), Self::Additional(other)]) {
            Some(Self::CantDeficiency(category)) => c.field(NC_CDDIFF, category),
            Some(Self::Replacing(category) | Self::Additional(category)) => c.field(NC_DIFF, category),
            None => {}
        }
    }
}
