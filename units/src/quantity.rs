//! Physical quantities, held in SI units.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use serde::{Deserialize, Serialize};

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident, $from:ident, $to:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(f64);

        impl $name {
            pub const ZERO: Self = Self(0.0);
            pub const INFINITY: Self = Self(f64::INFINITY);

            pub const fn $from(value: f64) -> Self {
                Self(value)
            }

            pub const fn $to(self) -> f64 {
                self.0
            }

            pub const fn abs(self) -> Self {
                Self(self.0.abs())
            }

            pub const fn min(self, other: Self) -> Self {
                Self(self.0.min(other.0))
            }

            pub const fn max(self, other: Self) -> Self {
                Self(self.0.max(other.0))
            }

            /// Unlike `f64::clamp` this never panics: `high` wins where the bounds cross.
            pub const fn clamp(self, low: Self, high: Self) -> Self {
                self.max(low).min(high)
            }

            pub const fn is_finite(self) -> bool {
                self.0.is_finite()
            }

            pub fn total_cmp(&self, other: &Self) -> Ordering {
                self.0.total_cmp(&other.0)
            }
        }

        operator!($name, Add, add, $name, $name);
        operator!($name, Sub, sub, $name, $name);

        impl AddAssign for $name {
            #[inline]
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl SubAssign for $name {
            #[inline]
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }

        impl Neg for $name {
            type Output = Self;
            #[inline]
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl Mul<f64> for $name {
            type Output = Self;
            #[inline]
            fn mul(self, factor: f64) -> Self {
                Self(self.0 * factor)
            }
        }

        impl Div<f64> for $name {
            type Output = Self;
            #[inline]
            fn div(self, divisor: f64) -> Self {
                Self(self.0 / divisor)
            }
        }

        impl Div for $name {
            type Output = f64;
            #[inline]
            fn div(self, divisor: Self) -> f64 {
                self.0 / divisor.0
            }
        }

        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(items: I) -> Self {
                items.fold(Self::ZERO, Add::add)
            }
        }
    };
}

macro_rules! operator {
    ($left:ident, $trait:ident, $method:ident, $right:ident, $output:ident) => {
        impl $trait<$right> for $left {
            type Output = $output;
            #[inline]
            fn $method(self, other: $right) -> $output {
                $output(self.0.$method(other.0))
            }
        }
    };
}

quantity!(
    /// A length, or a place measured from some origin.
    Distance, from_metres, metres
);
quantity!(
    /// A speed. It is signed only where a direction is named beside it.
    Speed, from_mps, mps
);
quantity!(
    /// An acceleration or a deceleration, in m/s².
    Acceleration, from_mps2, mps2
);
quantity!(
    /// A span of simulated time.
    Seconds, from_secs, secs
);
quantity!(
    /// A slope, positive uphill.
    Gradient, from_permille, permille
);

operator!(Speed, Mul, mul, Seconds, Distance);
operator!(Acceleration, Mul, mul, Seconds, Speed);
operator!(Distance, Div, div, Speed, Seconds);
operator!(Distance, Div, div, Seconds, Speed);
operator!(Speed, Div, div, Seconds, Acceleration);
operator!(Speed, Div, div, Acceleration, Seconds);

const KMH_PER_MPS: f64 = 3.6;

impl Speed {
    pub const fn from_kmh(kmh: f64) -> Self {
        Self(kmh / KMH_PER_MPS)
    }

    pub const fn kmh(self) -> f64 {
        self.0 * KMH_PER_MPS
    }
}

impl Acceleration {
    /// The value of g in SUBSET-026 3.13.4.3.2.
    pub const GRAVITY: Self = Self(9.81);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_combine_by_their_dimensions() {
        let speed = Speed::from_kmh(72.0);
        assert_eq!(speed * Seconds::from_secs(3.0), Distance::from_metres(60.0));
        assert_eq!(speed / Acceleration::from_mps2(0.5), Seconds::from_secs(40.0));
    }
}
