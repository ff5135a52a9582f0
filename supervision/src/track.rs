//! What the on-board equipment knows of the line ahead (3.13.2.3).

use etcs_units::{Distance, Gradient, Speed};

/// The trackside inputs. Lists may be in any order, and their items may overlap.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Track {
    /// The lowest restriction that holds everywhere: of the mode, of override, of a national system.
    /// The train's own maximum speed always holds.
    pub ceiling: Option<Speed>,
    pub restrictions: Vec<Restriction>,
    /// Where none is given the line counts as level (3.13.4.1.3).
    pub gradients: Vec<Slope>,
    /// Fills the gaps in `gradients` on the approach to a temporary speed restriction.
    pub default_gradient_for_tsr: Option<Gradient>,
    /// Reduced adhesion as the trackside reports it.
    pub slippery_stretches: Vec<Stretch>,
    /// The driver has selected "slippery rail".
    pub slippery_everywhere: bool,
    pub brake_inhibitions: Vec<BrakeInhibition>,
    pub authority: Option<Authority>,
    pub temporary_stops: Vec<TemporaryStop>,
    /// The end of the distance to run in Staff Responsible.
    pub staff_responsible_end: Option<Distance>,
    /// Only a calculated release speed and its limit by the speed profile depend on it.
    pub reference_group: ReferenceGroup,
}

/// One element of a static speed profile, or any other speed restriction with a place (3.11.2.2).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Restriction {
    pub start: Distance,
    /// May be infinite.
    pub end: Distance,
    pub speed: Speed,
    /// It holds until the rear of the train has left it.
    pub train_length_delay: bool,
    /// It is a temporary speed restriction.
    pub temporary: bool,
}

/// One element of the gradient profile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slope {
    pub start: Distance,
    /// May be infinite.
    pub end: Distance,
    pub gradient: Gradient,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    pub start: Distance,
    pub end: Distance,
}

/// A special brake cannot be counted on from `start` to any target beyond (3.13.5.1). Give a start of minus
/// infinity for a brake that is not active at all (3.13.5.2).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BrakeInhibition {
    pub start: Distance,
    pub brake: InhibitedBrake,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InhibitedBrake {
    /// Also in a powerless section, unless the brake works without the overhead line.
    Regenerative,
    EddyCurrentForService,
    EddyCurrentForEmergency,
    MagneticShoe,
}

/// How a movement authority ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Authority {
    End { end_of_authority: Distance, supervised_location: Distance, release_speed: Option<ReleaseSpeed> },
    Limit { limit_of_authority: Distance, speed: Speed },
}

/// 3.13.9.4.3
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReleaseSpeed {
    Fixed(Speed),
    Calculated,
    National,
}

/// The start of a mode profile, an unprotected level crossing or an unsuitable route, supervised as an end
/// of authority without a release speed (3.13.1.5).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TemporaryStop {
    pub place: Distance,
    /// The place is the supervised location too. Otherwise the authority's is kept, if it has one.
    pub is_supervised_location: bool,
}

/// The balise group from which the train's position is counted.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ReferenceGroup {
    pub place: Distance,
    /// Q_LOCACC
    pub accuracy: Distance,
}
