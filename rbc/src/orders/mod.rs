//! The dispatcher's temporary speed restrictions, emergency stops and defective level crossings. Every RBC lists all
//! that it is given.

mod look_ahead;
mod restrictions;
mod stops;

use std::collections::BTreeSet;

use etcs_proto::rbc_command::Command;
use etcs_proto::{DockingPair, EmergencyStop, OrdersInForce, RbcCommand, Restriction};
use etcs_railway::Layout;

pub(crate) use self::restrictions::{Restrictions, restrict, restrict_staff_responsible};
pub(crate) use self::stops::{CONDITIONAL, Stops, UNCONDITIONAL, enforce};

/// What V_TSR can say, but for zero, which would be a stop.
const SPEEDS_KMH: std::ops::RangeInclusive<u32> = 5..=600;

/// Each with a number of its own, in the order of their coming.
#[derive(Default)]
pub(crate) struct Orders {
    restrictions: Vec<(u32, Restriction)>,
    stops: Vec<(u32, EmergencyStop)>,
    defective_crossings: BTreeSet<String>,
    dockings: Vec<DockingPair>,
    count: u32,
}

impl Orders {
    /// Gives words for the timeline, or none if it is in force already. The error is why it is refused.
    pub(crate) fn obey(&mut self, layout: &Layout, command: &RbcCommand) -> Result<Option<String>, String> {
        if let Some(Command::ClearRestrictions(cleared)) = &command.command {
            return Ok(self.clear_restrictions(&cleared.tracks));
        }
        let name = name_in(command);
        if name.trim().is_empty() {
            return Err("the order has no name".into());
        }
        self.count += 1;
        let words = match command.command.as_ref().ok_or("the RBC does not know that command")? {
            Command::SetRestriction(order) => {
                check_restriction(layout, order)?;
                let is_new = add(&mut self.restrictions, self.count, order, |other| other.name == name)
                    .ok_or_else(|| format!("another restriction is named {name}"))?;
                is_new.then(|| format!("Restriction {name} of {} km/h is in force", order.speed_kmh))
            }
            Command::EmergencyStop(order) => {
                check_stop(layout, order)?;
                let is_new = add(&mut self.stops, self.count, order, |other| other.name == name)
                    .ok_or_else(|| format!("another emergency stop is named {name}"))?;
                is_new.then(|| format!("Emergency stop {name} is in force"))
            }
            Command::LiftRestriction(_) => {
                let index = self.restrictions.iter().position(|(_, order)| order.name == name);
                self.restrictions.remove(index.ok_or_else(|| format!("no restriction is named {name}"))?);
                Some(format!("Restriction {name} is lifted"))
            }
            Command::ClearRestrictions(_) => None,
            Command::RevokeEmergencyStop(_) => {
                let index = self.stops.iter().position(|(_, order)| order.name == name);
                self.stops.remove(index.ok_or_else(|| format!("no emergency stop is named {name}"))?);
                Some(format!("Emergency stop {name} is revoked"))
            }
            Command::DeclareDefective(_) => {
                layout
                    .level_crossings
                    .find(name)
                    .ok_or_else(|| format!("there is no level crossing {name}"))?;
                self.defective_crossings
                    .insert(name.into())
                    .then(|| format!("Level crossing {name} is not protected"))
            }
            Command::PermitDocking(pair) if self.dockings.contains(pair) => None,
            Command::PermitDocking(pair @ DockingPair { first, second }) => {
                if first == second || [first, second].iter().any(|&&it| self.docking_partner(it).is_some()) {
                    return Err("a docking is for two trains that are in no other".into());
                }
                self.dockings.push(*pair);
                Some(format!("Trains {first} and {second} may dock, which is an extension of ETCS"))
            }
            Command::EndDocking(pair) => {
                let index = self.dockings.iter().position(|other| other == pair);
                let DockingPair { first, second } =
                    self.dockings.remove(index.ok_or("they are not docking")?);
                Some(format!("Trains {first} and {second} may no longer dock"))
            }
            Command::ReturnToService(_) => self
                .defective_crossings
                .remove(name)
                .then(|| format!("Level crossing {name} is in service again")),
        };
        Ok(words)
    }

    /// What is left of a restriction gets a new number, so that trains are told of it again.
    fn clear_restrictions(&mut self, tracks: &[u32]) -> Option<String> {
        let mut names = Vec::new();
        for (number, order) in &mut self.restrictions {
            if order.stretches.extract_if(.., |stretch| tracks.contains(&stretch.track)).count() > 0 {
                self.count += 1;
                *number = self.count;
                names.push(order.name.clone());
            }
        }
        self.restrictions.retain(|(_, order)| !order.stretches.is_empty());
        (!names.is_empty()).then(|| format!("Tracks are cleared of the restrictions {}", names.join(", ")))
    }

    /// Takes back what was in force before a restart.
    pub(crate) fn restore(&mut self, layout: &Layout, given: &OrdersInForce) {
        let restrictions = given.restrictions.iter().cloned().map(Command::SetRestriction);
        let stops = given.emergency_stops.iter().cloned().map(Command::EmergencyStop);
        let crossings = given.defective_crossings.iter().cloned().map(Command::DeclareDefective);
        let dockings = given.dockings.iter().copied().map(Command::PermitDocking);
        for command in restrictions.chain(stops).chain(crossings).chain(dockings) {
            // It is refused only if the dispatcher has since given another of that name.
            self.obey(layout, &RbcCommand { id: 0, command: Some(command) }).ok();
        }
    }

    /// The train whose emergency stop a command gives or revokes.
    pub(crate) fn engine_in(&self, command: &RbcCommand) -> Option<u32> {
        match command.command.as_ref()? {
            Command::EmergencyStop(order) => order.engine,
            Command::RevokeEmergencyStop(name) => {
                self.stops.iter().find(|(_, it)| it.name == *name)?.1.engine
            }
            _ => None,
        }
    }

    pub(crate) fn in_force(&self) -> OrdersInForce {
        OrdersInForce {
            restrictions: self.restrictions.iter().map(|(_, order)| order.clone()).collect(),
            emergency_stops: self.stops.iter().map(|(_, order)| order.clone()).collect(),
            defective_crossings: self.defective_crossings.iter().cloned().collect(),
            dockings: self.dockings.clone(),
        }
    }

    pub(crate) fn docking_partner(&self, engine: u32) -> Option<u32> {
        let mut both_ways =
            self.dockings.iter().flat_map(|it| [(it.first, it.second), (it.second, it.first)]);
        both_ways.find(|&(own, _)| own == engine).map(|(_, partner)| partner)
    }

    pub(crate) fn is_defective(&self, crossing: &str) -> bool {
        self.defective_crossings.contains(crossing)
    }

    pub(crate) fn name_of_stop(&self, number: u32) -> &str {
        self.stops.iter().find(|(own, _)| *own == number).map_or("", |(_, order)| &order.name)
    }
}

pub(crate) fn name_in(command: &RbcCommand) -> &str {
    match &command.command {
        Some(Command::SetRestriction(order)) => &order.name,
        Some(Command::EmergencyStop(order)) => &order.name,
        Some(Command::LiftRestriction(name) | Command::RevokeEmergencyStop(name)) => name,
        Some(Command::DeclareDefective(name) | Command::ReturnToService(name)) => name,
        Some(Command::PermitDocking(_) | Command::EndDocking(_)) => "docking",
        Some(Command::ClearRestrictions(_)) | None => "",
    }
}

/// Says whether it is new, or gives `None` if a different one has its name.
fn add<T: Clone + PartialEq>(
    list: &mut Vec<(u32, T)>,
    number: u32,
    order: &T,
    is_namesake: impl Fn(&T) -> bool,
) -> Option<bool> {
    if let Some((_, other)) = list.iter().find(|(_, other)| is_namesake(other)) {
        return (other == order).then_some(false);
    }
    list.push((number, order.clone()));
    Some(true)
}

fn check_restriction(layout: &Layout, order: &Restriction) -> Result<(), String> {
    if !SPEEDS_KMH.contains(&order.speed_kmh) {
        return Err(format!("the speed must be from {} to {} km/h", SPEEDS_KMH.start(), SPEEDS_KMH.end()));
    }
    if order.stretches.is_empty() {
        return Err("the restriction covers no track".into());
    }
    for stretch in &order.stretches {
        let track = &layout.tracks[layout.tracks.checked(stretch.track).ok_or("there is no such track")?];
        let length = track.length.metres();
        if !(0.0 <= stretch.from_m && stretch.from_m < stretch.to_m && stretch.to_m <= length.ceil()) {
            let (from, to, name) = (stretch.from_m, stretch.to_m, &track.name);
            return Err(format!(
                "{from} m to {to} m is no stretch of track {name}, which is {length} m long"
            ));
        }
    }
    Ok(())
}

fn check_stop(layout: &Layout, order: &EmergencyStop) -> Result<(), String> {
    let fault = if order.engine.is_some() != order.tracks.is_empty() {
        "an emergency stop is either for one train or for an area"
    } else if order.engine.is_none() && order.board.is_some() {
        "only one train can be stopped at a board"
    } else if order.board.is_some_and(|board| layout.boards.checked(board).is_none()) {
        "there is no such board"
    } else if order.tracks.iter().any(|&track| layout.tracks.checked(track).is_none()) {
        "there is no such track"
    } else {
        return Ok(());
    };
    Err(fault.into())
}
