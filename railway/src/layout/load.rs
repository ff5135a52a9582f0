//! From a file to a checked layout.

use etcs_proto::Level;
use etcs_subset026::RbcId as RbcIdentity;
use etcs_units::{Distance, Gradient, Speed};

use super::file::{KIND, LayoutFile, LevelName, RbcRow, TrackRow, VERSION};
use super::{Direction, Joint, Layout, NationalValues, Rbc, Section, Track, Way};
use crate::files::{Diagnostics, Reader, Source, Spanned};
use crate::{JointId, RbcId, SectionId};

/// Balise groups are placed all along it.
const MOST_TRACK_KM: f64 = 200_000.0;

impl Layout {
    /// Reads and checks a layout file, and derives its routes.
    pub fn load(source: &Source) -> Result<Self, Diagnostics> {
        let mut reader = Reader::new(source);
        let layout = reader.parse(KIND, VERSION).map(|file| Self::build(&file, &mut reader));
        reader.finish(layout)
    }

    fn build(file: &LayoutFile, reader: &mut Reader<'_>) -> Self {
        let mut layout = Self {
            title: file.title.clone().unwrap_or_default(),
            country: reader.number_or(&file.country, 0..=1023, 0),
            national_values: file.national_values.read(&NationalValues::default(), reader),
            ..Self::default()
        };
        layout.add_rbcs(&file.rbcs, reader);
        if file.tracks.get_ref().is_empty() {
            reader.error(&file.tracks, "a layout needs at least one track");
        }
        let rows: Vec<&TrackRow> =
            file.tracks.get_ref().iter().filter(|row| layout.add_track(row, reader)).collect();
        for (name, place) in &file.diagram {
            if let Some(joint) = reader.find("joint", name, &layout.joints) {
                layout.joints[joint].diagram =
                    Some(place.each_ref().map(|value| reader.number(value, -1e7..=1e7)));
            }
        }
        let errors = reader.error_count();
        layout.connect(&rows, file, reader);
        let is_joined_up = reader.error_count() == errors && rows.len() == file.tracks.get_ref().len();
        let is_bounded = layout.check_length(&rows, reader).is_some();
        layout.check_borders(&rows, reader);
        layout.add_balise_groups(&file.balise_groups, reader);
        let names = layout.add_boards(&file.boards, &rows, reader);
        // Routes over a broken graph would only add errors that follow from the first.
        if is_joined_up && is_bounded {
            layout.derive_routes(&names, file, reader);
            layout.place_balise_groups(file, reader);
            file.level_crossings.iter().for_each(|row| layout.add_level_crossing(row, reader));
        }
        layout
    }

    fn check_length(&self, rows: &[&TrackRow], reader: &mut Reader<'_>) -> Option<()> {
        let mut sum = Distance::ZERO;
        for (track, row) in self.tracks.values().zip(rows) {
            sum += track.length;
            if sum.metres() > MOST_TRACK_KM * 1e3 {
                return reader.fail(
                    &row.id,
                    format!("there is more than {MOST_TRACK_KM} km of track, which is the limit"),
                );
            }
        }
        Some(())
    }

    /// Authorities and locks go by sections, so a border lies between two.
    fn check_borders(&self, rows: &[&TrackRow], reader: &mut Reader<'_>) {
        for (track, row) in self.tracks.values().zip(rows) {
            let section = &self.sections[track.section];
            let first = &self.tracks[section.tracks[0]];
            if (track.rbc, track.level) != (first.rbc, first.level) {
                let (both, section) = (format!("`{}` and `{}`", first.name, track.name), &section.name);
                reader.error(
                    &row.id,
                    format!("tracks {both} lie in section `{section}`, so they need one RBC and one level"),
                );
            }
        }
    }

    fn add_rbcs(&mut self, rows: &[RbcRow], reader: &mut Reader<'_>) {
        for row in rows {
            let number = reader.number(&row.number, 0..=u32::from(RbcIdentity::LAST_KNOWN) - 1);
            let identity = RbcIdentity::new(self.country, number as u16).into();
            if let Some(other) = self.rbcs.values().find(|rbc| rbc.identity == identity) {
                reader.error(&row.number, format!("RBC `{}` has this number already", other.name));
            }
            reader.add("RBC", &row.id, &mut self.rbcs, Rbc { name: row.id.get_ref().clone(), identity });
        }
        if self.rbcs.is_empty() {
            self.rbcs
                .add("RBC", Rbc { name: "RBC".into(), identity: RbcIdentity::new(self.country, 1).into() });
        }
    }

    /// Says whether the row became a track.
    fn add_track(&mut self, row: &TrackRow, reader: &mut Reader<'_>) -> bool {
        if row.from.get_ref() == row.to.get_ref() {
            reader.error(&row.to, "a track cannot begin and end at one joint: cut it in two");
        }
        let track = Track {
            name: row.id.get_ref().clone(),
            from: self.joint_named(&row.from),
            to: self.joint_named(&row.to),
            length: Distance::from_metres(reader.number(&row.length_m, 0.01..=1e6)),
            speed: Speed::from_kmh(reader.number(&row.speed_kmh, 5.0..=600.0)),
            gradient: Gradient::from_permille(reader.number_or(&row.gradient_permille, -254.0..=254.0, 0.0)),
            section: self.section_named(row.section.as_ref().unwrap_or(&row.id)),
            rbc: row.rbc.as_ref().and_then(|name| reader.find("RBC", name, &self.rbcs)).unwrap_or(RbcId(0)),
            level: match row.level {
                None | Some(LevelName::Two) => Level::Two,
                Some(LevelName::Zero) => Level::Zero,
                Some(LevelName::Ntc) => Level::Ntc,
            },
            structure: row.structure,
            platform: row.platform,
            platform_doors: super::PlatformDoors::read(row, reader),
            station: row.station.clone(),
            combining: row.combining,
            boards: Vec::new(),
            balise_groups: Vec::new(),
            level_crossings: Vec::new(),
        };
        let Track { from, to, section, .. } = track;
        let Some(track) = reader.add("track", &row.id, &mut self.tracks, track) else { return false };
        self.joints[to].arriving.push(Way { track, direction: Direction::Up });
        self.joints[from].arriving.push(Way { track, direction: Direction::Down });
        self.sections[section].tracks.push(track);
        true
    }

    fn joint_named(&mut self, name: &Spanned<String>) -> JointId {
        self.joints.find_or_add(name.get_ref(), |name| Joint {
            name,
            arriving: Vec::new(),
            forks: Vec::new(),
            diagram: None,
        })
    }

    fn section_named(&mut self, name: &Spanned<String>) -> SectionId {
        self.sections.find_or_add(name.get_ref(), |name| Section { name, tracks: Vec::new() })
    }
}
