//! Reads a scenario's units and puts them on the track.

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_proto::Cab;
use etcs_railway::files::Reader;
use etcs_railway::{Consist, Layout, Member, Railway, Table, TrackId, Unit, UnitId, UnitType};
use etcs_units::Distance;

use super::file::{Text, UnitRow};
use crate::shelf::{Kind, Shelf};

/// NID_ENGINE has 24 bits.
const LAST_ENGINE: u32 = (1 << 24) - 1;
/// L_TRAIN has 12 bits.
const LONGEST_TRAIN_M: f64 = 4095.0;

type Rows = BTreeMap<Text, UnitRow>;

pub(super) fn read(layout: Layout, rows: &Rows, shelf: &mut Shelf, reader: &mut Reader<'_>) -> Railway {
    let mut railway = Railway { units: read_units(rows, shelf, reader), layout, consists: Vec::new() };
    let mut followers: BTreeMap<&str, &Text> = BTreeMap::new();
    for (name, ahead) in rows.iter().filter_map(|(name, row)| Some((name, row.behind.as_ref()?))) {
        if !rows.contains_key(ahead) {
            reader.unknown::<()>("unit", ahead, rows.keys().map(|name| name.get_ref().as_str()));
        } else if let Some(other) = followers.insert(ahead.get_ref(), name) {
            reader.error(ahead, format!("unit `{}` stands behind that unit already", other.get_ref()));
        }
    }
    for row in rows.values() {
        // A file may put a unit behind another although the file that it extends gives it a place.
        let file_of = |text: &Option<Text>| Some(&reader.source_of(text.as_ref()?)?.name);
        let placed_in =
            [file_of(&row.track), row.at_m.as_ref().and_then(|at| Some(&reader.source_of(at)?.name))];
        if let Some(ahead) = row.behind.as_ref().filter(|_| placed_in.contains(&file_of(&row.behind))) {
            reader.error(ahead, "a unit that stands `behind` another takes no `track` or `at_m`");
        }
    }
    let mut taken = Occupation::default();
    for (name, row) in rows.iter().filter(|(_, row)| row.behind.is_none()) {
        let names = std::iter::successors(Some(name), |name| followers.remove(name.get_ref().as_str()));
        let member = |name: &Text| {
            let leading = rows[name].leading_cab.map_or(Cab::A, Cab::from);
            Some(Member { unit: railway.units.find(name.get_ref())?, leading })
        };
        let members = names.filter_map(member).collect();
        if let Some(consist) = place(&railway, name, row, members, reader) {
            match taken.claim(&railway.layout, &consist, name) {
                Some(own) if own == name.get_ref() => {
                    reader.error(
                        name,
                        format!("the train of `{own}` is longer than the ring that it stands on"),
                    );
                }
                Some(other) => reader.error(
                    name,
                    format!("unit `{}` is put where the train of `{other}` stands", name.get_ref()),
                ),
                None => {}
            }
            railway.consists.push(consist);
        }
    }
    for name in followers.values() {
        reader.error(name, "these units stand behind each other in a circle: give the first a `track`");
    }
    railway
}

fn read_units(rows: &Rows, shelf: &mut Shelf, reader: &mut Reader<'_>) -> Table<UnitId, Unit> {
    let mut types = BTreeMap::new();
    let mut engines = BTreeMap::new();
    let mut units = Table::default();
    for ((name, row), order) in rows.iter().zip(0..) {
        let by_name = name.get_ref().parse().ok().filter(|number| *number <= LAST_ENGINE);
        let engine = reader.number_or(&row.engine, 0..=LAST_ENGINE, by_name.unwrap_or(LAST_ENGINE - order));
        if let Some(other) = engines.insert(engine, name.get_ref()) {
            reader.error(
                name,
                format!("unit `{other}` has the same NID_ENGINE, {engine}: give one another `engine`"),
            );
        }
        // A path counts from the file in which it is written.
        let reference = (reader.source_of(&row.kind).map(|source| &source.name), row.kind.get_ref());
        let loaded = types.entry(reference).or_insert_with(|| {
            let source = shelf.follow(Kind::Train, &row.kind, reader)?;
            reader.keep(UnitType::load(&source)).map(Arc::new)
        });
        if let Some(kind) = loaded.clone() {
            reader.add("unit", name, &mut units, Unit { name: name.get_ref().clone(), engine, kind });
        }
    }
    units
}

fn place(
    railway: &Railway,
    name: &Text,
    row: &UnitRow,
    members: Vec<Member>,
    reader: &mut Reader<'_>,
) -> Option<Consist> {
    let (Some(track), Some(at_m), Some(direction)) = (&row.track, &row.at_m, row.direction) else {
        return reader.fail(name, "a unit needs `track`, `at_m` and `direction`, or else `behind`");
    };
    let front = railway.layout.read_position(track, at_m, direction, reader)?;
    let length: Distance = members.iter().map(|member| railway.units[member.unit].kind.length).sum();
    if length.metres() > LONGEST_TRAIN_M {
        let why = format!("this train is {:.0} m long, and ETCS allows {LONGEST_TRAIN_M} m", length.metres());
        return reader.fail(name, why);
    }
    Consist::place(&railway.layout, members, front, length).or_else(|| {
        reader.fail(
            at_m,
            format!(
                "a train of {} m with its front here reaches past a buffer stop, or all round a ring",
                length.metres()
            ),
        )
    })
}

/// The stretches of each track that have a train on them, with that train's name.
#[derive(Default)]
struct Occupation<'a>(BTreeMap<TrackId, Vec<(f64, f64, &'a str)>>);

impl<'a> Occupation<'a> {
    /// Gives a train that is in the way, if one is.
    fn claim(&mut self, layout: &Layout, consist: &Consist, name: &'a Text) -> Option<&'a str> {
        let mut in_the_way = None;
        for &way in &consist.ways {
            let from = if way == consist.rear.way { consist.rear.along } else { Distance::ZERO };
            let to = if way == consist.front.way { consist.front.along } else { layout.length(way) };
            let [from, to] =
                [from, to].map(|along| layout.to_message(etcs_railway::Position { way, along }).at_m);
            let (low, high) = (from.min(to), from.max(to));
            let stretches = self.0.entry(way.track).or_default();
            in_the_way = in_the_way
                .or(stretches.iter().find(|other| low < other.1 && other.0 < high).map(|other| other.2));
            stretches.push((low, high, name.get_ref()));
        }
        in_the_way
    }
}
