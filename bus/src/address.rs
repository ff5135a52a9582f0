//! Where mail goes.

use std::fmt;

use etcs_proto::Role;

/// A node, by its role and its number among the nodes of that role. Mail is read in this type's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address {
    pub role: Role,
    pub index: u32,
}

impl Address {
    pub const LAB: Self = Self { role: Role::Lab, index: 0 };
    pub const WORLD: Self = Self { role: Role::World, index: 0 };
    pub const INTERLOCKING: Self = Self { role: Role::Interlocking, index: 0 };
    pub const DISPATCHER: Self = Self { role: Role::Dispatcher, index: 0 };
    pub const DISPATCHER_SEAT: Self = Self { role: Role::DispatcherSeat, index: 0 };

    pub const fn rbc(rbc: u32) -> Self {
        Self { role: Role::Rbc, index: rbc }
    }

    pub const fn crossing(crossing: u32) -> Self {
        Self { role: Role::Crossing, index: crossing }
    }

    pub const fn onboard(unit: u32) -> Self {
        Self { role: Role::Onboard, index: unit }
    }

    pub const fn dmi(unit: u32) -> Self {
        Self { role: Role::Dmi, index: unit }
    }

    pub const fn ato(unit: u32) -> Self {
        Self { role: Role::Ato, index: unit }
    }

    pub const fn driverless(unit: u32) -> Self {
        Self { role: Role::Driverless, index: unit }
    }

    pub const fn attendant(track: u32) -> Self {
        Self { role: Role::Attendant, index: track }
    }

    pub const fn driver_seat(driver: u32) -> Self {
        Self { role: Role::DriverSeat, index: driver }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let role = self.role.as_str_name().trim_start_matches("ROLE_").to_lowercase();
        write!(f, "{role}/{}", self.index)
    }
}
