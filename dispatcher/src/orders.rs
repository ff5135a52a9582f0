//! Turns the names in a dispatcher's command into the numbers of the interlocking and the RBCs.

use etcs_proto::console_input::{Command, SetRestriction, Stop};
use etcs_proto::interlocking_command::{Block, Command as ToInterlocking, SetRoute};
use etcs_proto::rbc_command::Command as ToRbc;
use etcs_proto::{ClearedTracks, ConsoleInput, EmergencyStop, Restriction, field_state, restriction};
use etcs_railway::{Layout, LevelCrossingId, Railway, RbcId, Table};

use crate::spoken::signalled;
use crate::trains::Trains;
use crate::voice::Voice;

pub(crate) enum Order {
    Interlocking(ToInterlocking),
    /// Never for none.
    Rbcs(Vec<RbcId>, ToRbc),
    /// With a `crossing_order::Kind`.
    Crossing(LevelCrossingId, i32),
    /// Never for none.
    Vehicles(Vec<(etcs_railway::UnitId, etcs_proto::vehicle_order::Order)>),
}

pub(crate) fn find<Id: From<u32> + Into<u32>, T>(
    what: &str,
    name: &str,
    table: &Table<Id, T>,
) -> Result<Id, String> {
    let verb = if what == "points" { "are" } else { "is" };
    table.find(name).ok_or_else(|| format!("there {verb} no {what} {name}"))
}

pub(crate) fn translate(
    railway: &Railway,
    trains: &Trains,
    voice: &Voice,
    input: &ConsoleInput,
) -> Result<Order, String> {
    let layout = &railway.layout;
    let route = |name| find("route", name, &layout.routes).map(u32::from);
    let section = |name| find("section", name, &layout.sections).map(u32::from);
    let points = |name| find("points", name, &layout.points).map(u32::from);
    let all = || layout.rbcs.iter().map(|(rbc, _)| rbc).collect::<Vec<_>>();
    let to_rbcs = |rbcs: Vec<RbcId>, command, otherwise: String| {
        if rbcs.is_empty() { Err(otherwise) } else { Ok(Order::Rbcs(rbcs, command)) }
    };
    Ok(Order::Interlocking(match input.command.as_ref().ok_or("the command is empty")? {
        Command::SetRoute(set) => {
            ToInterlocking::SetRoute(SetRoute { route: route(&set.route)?, kind: set.kind })
        }
        Command::CancelRoute(name) => ToInterlocking::CancelRoute(route(name)?),
        Command::ClearRoute(name) => ToInterlocking::ClearRoute(route(name)?),
        Command::ResetSection(name) => ToInterlocking::ResetSection(section(name)?),
        Command::MovePoints(order) => {
            ToInterlocking::MovePoints(field_state::Points { points: points(&order.points)?, lie: order.lie })
        }
        Command::BlockSection(block) => {
            ToInterlocking::BlockSection(Block { index: section(&block.name)?, blocked: block.blocked })
        }
        Command::BlockPoints(block) => {
            ToInterlocking::BlockPoints(Block { index: points(&block.name)?, blocked: block.blocked })
        }
        Command::SetRestriction(set) => {
            return to_rbcs(
                all(),
                ToRbc::SetRestriction(restriction(layout, set)?),
                "there is no RBC".into(),
            );
        }
        Command::LiftRestriction(name) => {
            let rbcs = trains.rbcs_holding(|held| held.restrictions.iter().any(|order| order.name == *name));
            return to_rbcs(
                rbcs,
                ToRbc::LiftRestriction(name.clone()),
                format!("there is no restriction {name}"),
            );
        }
        Command::ClearRestrictions(clear) => {
            let tracks = clear.tracks.iter().map(|track| find("track", track, &layout.tracks).map(u32::from));
            let tracks: Vec<u32> = tracks.collect::<Result<_, _>>()?;
            let rbcs = trains.rbcs_holding(|held| {
                held.restrictions
                    .iter()
                    .flat_map(|order| &order.stretches)
                    .any(|it| tracks.contains(&it.track))
            });
            let command = ToRbc::ClearRestrictions(ClearedTracks { tracks });
            return to_rbcs(rbcs, command, "there is no restriction on those tracks".into());
        }
        Command::SignalInstruction(number) => {
            let (unit, instruction) = voice.spoken_restriction(*number)?;
            let engine = railway.units[find("unit", unit, &railway.units)?].engine;
            let order = signalled(layout, instruction, trains.extent(engine))?;
            return to_rbcs(all(), ToRbc::SetRestriction(order), "there is no RBC".into());
        }
        Command::EmergencyStop(stop) => {
            let order = emergency_stop(railway, stop)?;
            let rbcs = order.engine.map_or_else(all, |engine| trains.reporter(engine).into_iter().collect());
            return to_rbcs(
                rbcs,
                ToRbc::EmergencyStop(order),
                format!("no RBC has a session with {}", stop.unit),
            );
        }
        Command::RevokeEmergencyStop(name) => {
            let rbcs =
                trains.rbcs_holding(|held| held.emergency_stops.iter().any(|order| order.name == *name));
            let command = ToRbc::RevokeEmergencyStop(name.clone());
            return to_rbcs(rbcs, command, format!("there is no emergency stop {name}"));
        }
        Command::WorkCrossing(order) => {
            return Ok(Order::Crossing(
                find("level crossing", &order.name, &layout.level_crossings)?,
                order.kind,
            ));
        }
        Command::DeclareDefective(name) => {
            find("level crossing", name, &layout.level_crossings)?;
            return Ok(Order::Rbcs(all(), ToRbc::DeclareDefective(name.clone())));
        }
        Command::ReturnToService(name) => {
            let rbcs = trains.rbcs_holding(|held| held.defective_crossings.contains(name));
            let otherwise = format!("no level crossing {name} is declared defective");
            return to_rbcs(rbcs, ToRbc::ReturnToService(name.clone()), otherwise);
        }
        Command::Call(_) | Command::Automatic(_) | Command::Vehicle(_) => {
            return Err("that is not for the trackside".into());
        }
    }))
}

fn restriction(layout: &Layout, set: &SetRestriction) -> Result<Restriction, String> {
    if set.name.trim().is_empty() || set.stretches.is_empty() {
        return Err("a restriction needs a name and a track".into());
    }
    let stretches = set.stretches.iter().map(|stretch| {
        let track = find("track", &stretch.track, &layout.tracks)?;
        let length = layout.tracks[track].length.metres();
        let (from_m, to_m) = (stretch.from_m.unwrap_or(0.0), stretch.to_m.unwrap_or(length));
        if !(0.0 <= from_m && from_m < to_m && to_m <= length) {
            return Err(format!(
                "{from_m} m to {to_m} m is no part of track {}, 0 m to {length} m",
                stretch.track
            ));
        }
        Ok(restriction::Stretch { track: track.0, from_m, to_m })
    });
    Ok(Restriction {
        name: set.name.clone(),
        stretches: stretches.collect::<Result<_, _>>()?,
        speed_kmh: set.speed_kmh,
    })
}

fn emergency_stop(railway: &Railway, stop: &Stop) -> Result<EmergencyStop, String> {
    let Railway { layout, units, .. } = railway;
    if stop.name.trim().is_empty() {
        return Err("an emergency stop needs a name".into());
    }
    if stop.unit.is_empty() == stop.tracks.is_empty() || (stop.unit.is_empty() && !stop.board.is_empty()) {
        return Err("an emergency stop is for a unit, with or without a board, or else for tracks".into());
    }
    let unit = (!stop.unit.is_empty()).then(|| find("unit", &stop.unit, units)).transpose()?;
    let board = (!stop.board.is_empty()).then(|| find("board", &stop.board, &layout.boards)).transpose()?;
    let tracks = stop.tracks.iter().map(|track| find("track", track, &layout.tracks).map(u32::from));
    Ok(EmergencyStop {
        name: stop.name.clone(),
        engine: unit.map(|unit| units[unit].engine),
        board: board.map(u32::from),
        tracks: tracks.collect::<Result<_, _>>()?,
    })
}
