//! Physical quantities in whole steps: Q_SCALE, rounding, and locations sent as increments.

use etcs_units::{Acceleration, Distance, Gradient, Seconds, Speed};

use super::{Coder, bits};
use crate::variable::*;
use crate::{Problem, Scale};

/// Which way a value between two steps goes when it is written.
#[derive(Clone, Copy)]
pub(crate) enum Round {
    Down,
    Nearest,
    Up,
    /// Up, after adding this much.
    UpWith(f64),
}

/// A value this close to a step is on it: 30 km/h held in m/s must not become 25.
const TOLERANCE: f64 = 1e-6;

impl Round {
    /// The number of steps, each so many hundredths.
    fn steps(self, value: f64, step: u64) -> f64 {
        let steps = |value: f64| value * 100.0 / step as f64;
        match self {
            Self::Down => (steps(value) + TOLERANCE).floor(),
            Self::Nearest => steps(value).round(),
            Self::Up => (steps(value) - TOLERANCE).ceil(),
            Self::UpWith(margin) => Self::Up.steps(value + margin, step),
        }
    }
}

/// A quantity in the unit that the standard uses for it. Infinity stands for a variable's highest, special
/// value.
pub(crate) trait Measure {
    fn amount(&self) -> f64;
    fn from_amount(amount: f64) -> Self;
}

macro_rules! measures {
    ($($type:ty: $to:expr, $from:expr;)*) => {$(
        impl Measure for $type {
            fn amount(&self) -> f64 {
                $to(*self)
            }

            fn from_amount(amount: f64) -> Self {
                $from(amount)
            }
        }
    )*};
}

measures! {
    f64: f64::from, f64::from;
    Acceleration: Acceleration::mps2, Acceleration::from_mps2;
    Distance: Distance::metres, Distance::from_metres;
    Gradient: Gradient::permille, Gradient::from_permille;
    Seconds: Seconds::secs, Seconds::from_secs;
    Speed: Speed::kmh, Speed::from_kmh;
}

impl<T: Measure> Measure for Option<T> {
    fn amount(&self) -> f64 {
        self.as_ref().map_or(f64::INFINITY, T::amount)
    }

    fn from_amount(amount: f64) -> Self {
        amount.is_finite().then(|| T::from_amount(amount))
    }
}

/// The scale in force, and the latest location of the packet.
#[derive(Clone, Copy, Default)]
pub(super) struct Ruler {
    scale: Scale,
    steps: u64,
    /// Before rounding.
    location: Distance,
}

impl Scale {
    pub(crate) const fn centimetres(self) -> u64 {
        match self {
            Self::TenCentimetres => 10,
            Self::Metre => 100,
            Self::TenMetres => 1000,
        }
    }
}

/// The size of a variable's step, in hundredths of its unit.
#[derive(Clone, Copy)]
pub(crate) struct Step(&'static Variable, u64);

impl Step {
    pub(crate) const fn of(variable: &'static Variable, scale: Scale) -> Self {
        Self(variable, if let Kind::Steps(step, _) = variable.kind { step } else { scale.centimetres() })
    }

    /// The amount of a raw value that counts from `origin` steps.
    pub(crate) fn amount(self, origin: u64, raw: u64) -> f64 {
        let Self(variable, step) = self;
        match variable.kind {
            Kind::SignedScaled => f64::from(raw as i16) * step as f64 / 100.0,
            Kind::TrainLengthStep => train_length_step(raw) as f64,
            _ if raw > variable.max => f64::INFINITY,
            _ => ((origin + raw) * step) as f64 / 100.0,
        }
    }

    /// The raw value of an amount, but never a special one.
    pub(crate) fn ordinary(self, amount: f64, round: Round) -> Option<u64> {
        self.raw(0, amount, round).filter(|&raw| raw <= self.0.max)
    }

    fn raw(self, origin: u64, amount: f64, round: Round) -> Option<u64> {
        let Self(variable, step) = self;
        let steps = round.steps(amount, step);
        match variable.kind {
            Kind::SignedScaled => (f64::from(i16::MIN)..=f64::from(i16::MAX))
                .contains(&steps)
                .then_some((steps as i16 as u16).into()),
            Kind::TrainLengthStep => (0..=variable.max).find(|&raw| train_length_step(raw) as f64 == amount),
            _ if amount == f64::INFINITY => Some(all_ones(variable.bits)).filter(|&raw| raw > variable.max),
            _ if amount >= -TOLERANCE => {
                Some((steps as u64).saturating_sub(origin)).filter(|&raw| raw <= variable.max)
            }
            _ => None,
        }
    }
}

impl Coder<'_> {
    /// Q_SCALE and the variables that it governs. Writing starts again with a coarser scale until they fit.
    #[must_use]
    pub(crate) fn scaled(&mut self, mut scale: Scale, mut content: impl FnMut(&mut Self)) -> Scale {
        let (position, country, sound) = (self.position, self.country, self.error.is_none());
        loop {
            self.field(Q_SCALE, &mut scale);
            self.ruler = Ruler { scale, ..Ruler::default() };
            content(self);
            let too_far = sound && self.error.is_some_and(|error| error.problem == Problem::OutOfRange);
            scale = match scale {
                Scale::TenCentimetres if too_far => Scale::Metre,
                Scale::Metre if too_far => Scale::TenMetres,
                _ => return scale,
            };
            (self.position, self.country, self.error) = (position, country, None);
            bits::truncate(&mut self.output, position);
        }
    }

    pub(crate) fn step(&self, variable: &'static Variable) -> Step {
        Step::of(variable, self.ruler.scale)
    }

    pub(crate) fn measure<T: Measure>(&mut self, variable: &'static Variable, value: &mut T, round: Round) {
        let step = self.step(variable);
        self.map(
            variable,
            value,
            |value| step.raw(0, value.amount(), round),
            |raw| T::from_amount(step.amount(0, raw)),
        );
    }

    /// How to round each change of a continuous profile, so that the lowest value within a step holds for all
    /// of that step. Outside the profile counts as highest: it grows, and still covers the authority it was
    /// cut to.
    pub(crate) fn profile_rounding(&self, changes: impl Iterator<Item = (Distance, f64)>) -> Vec<Round> {
        let step = self.ruler.scale.centimetres();
        let between = |at: Distance| [Round::Down, Round::Up].map(|round| round.steps(at.metres(), step));
        let changes: Vec<_> = changes.map(|(location, value)| (between(location), value)).collect();
        let mut rounding = Vec::with_capacity(changes.len());
        let mut entering = f64::INFINITY;
        for within_step in changes.chunk_by(|one, next| one.0 == next.0) {
            let mut lowest_before = entering;
            for (index, &(_, value)) in within_step.iter().enumerate() {
                let lower_follows = within_step[index..].iter().any(|later| later.1 <= lowest_before);
                rounding.push(if lower_follows { Round::Down } else { Round::Up });
                (lowest_before, entering) = (lowest_before.min(value), value);
            }
        }
        rounding
    }

    /// How far rounding to the nearest step moves a distance.
    pub(crate) fn rounding_error(&self, distance: Distance) -> f64 {
        let step = self.ruler.scale.centimetres();
        (Round::Nearest.steps(distance.metres(), step) * step as f64 / 100.0 - distance.metres()).abs()
    }

    /// How many metres rounding has moved the latest location back.
    pub(crate) fn shortfall(&self) -> f64 {
        let Ruler { scale, steps, location } = self.ruler;
        location.metres() - (steps * scale.centimetres()) as f64 / 100.0
    }

    /// A location sent as the increment from the one before. Rounding it as a whole keeps errors from adding
    /// up.
    pub(crate) fn location(&mut self, variable: &'static Variable, location: &mut Distance, round: Round) {
        self.ruler.steps += self.end(variable, location, round);
        self.ruler.location = *location;
    }

    /// The end of an area, sent as its length from the latest location. Returns that length in steps.
    pub(crate) fn end(&mut self, variable: &'static Variable, end: &mut Distance, round: Round) -> u64 {
        let (step, Ruler { steps: origin, location, .. }) = (self.step(variable), self.ruler);
        if self.reading() {
            let raw = self.transfer(variable, variable.bits, None);
            *end = Distance::from_metres(step.amount(origin, raw));
            raw
        } else {
            let ascends = (*end - location).metres() >= -TOLERANCE;
            self.transfer(variable, variable.bits, step.raw(origin, end.metres(), round).filter(|_| ascends))
        }
    }

    /// The start and length of a restrictive area, which rounding may only widen.
    pub(crate) fn area(
        &mut self,
        variables: [&'static Variable; 2],
        start: &mut Distance,
        end: &mut Distance,
    ) {
        self.location(variables[0], start, Round::Down);
        self.end(variables[1], end, Round::Up);
    }

    /// Q_GDIR and the size of a gradient, rounded towards downhill.
    pub(crate) fn gradient<T: Measure>(&mut self, variable: &'static Variable, gradient: &mut T) {
        let slope = gradient.amount();
        let uphill = self.exchange(Q_GDIR, slope.is_sign_positive());
        let mut size = if slope == f64::NEG_INFINITY { f64::NAN } else { slope.abs() };
        self.measure(variable, &mut size, if uphill { Round::Down } else { Round::Up });
        if self.reading() {
            *gradient = T::from_amount(if uphill { size } else { -size });
        }
    }
}
