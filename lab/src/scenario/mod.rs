//! A scenario: a railway, what its people are to do, what goes wrong, and what is expected.

mod assumptions;
mod causes;
mod combining;
mod driverless;
mod duties;
mod expectations;
mod faults;
mod file;
mod fleet;
mod journeys;
mod lesson;
mod lists;
mod phrase;
mod plan;
mod timetable;
mod variants;

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_ato::Journey;
use etcs_bus::Address;
use etcs_crew::{DispatcherStep, DriverStep, Task, Times};
use etcs_hazards::CombiningPlan;
use etcs_proto::remedies::Remedy;
use etcs_proto::{Cab, RunSpec};
use etcs_railway::files::{Diagnostics, Reader, Source};
use etcs_railway::timetable::Timetable;
use etcs_railway::{Layout, Railway, UnitId};
use etcs_units::Seconds;

pub(crate) use self::assumptions::{Assumptions, Cause};
pub use self::causes::{CauseHelp, Parameter, causes};
pub(crate) use self::combining::describe_remedy;
pub(crate) use self::expectations::{ACCIDENTS, Expectations, Forbidden, Step, Window};
pub(crate) use self::faults::PlannedFault;
pub(crate) use self::file::Knowledge;
use self::file::{KIND, ScenarioFile, VERSION};
pub(crate) use self::lesson::{Lesson, LessonStep};
pub(crate) use self::phrase::Mark;
use self::phrase::{Names, Vocabulary};
use crate::shelf::{Kind, Shelf, built_in_name};

const DEFAULT_TIME_LIMIT_S: f64 = 1800.0;
pub(crate) const LONGEST_TIME_S: f64 = 7.0 * 24.0 * 3600.0;
/// Far more than real use, and it ends a circle of files.
const MOST_LAYERS: usize = 16;

/// A checked scenario, with everything that it names.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) title: String,
    pub(crate) time_limit: Seconds,
    pub(crate) railway: Arc<Railway>,
    pub(crate) timetable: Option<Arc<Timetable>>,
    /// By unit.
    pub(crate) knowledge: Vec<Knowledge>,
    /// Of the units that have ATO.
    pub(crate) journeys: BTreeMap<UnitId, Arc<Journey>>,
    pub(crate) drivers: Vec<Driver>,
    pub(crate) plan: Vec<Task<DispatcherStep>>,
    pub(crate) times: Times,
    pub(crate) combining: Vec<CombiningPlan>,
    /// Those that are on, and those that it names against its faults.
    pub(crate) remedies: Vec<Remedy>,
    named_remedies: Vec<Remedy>,
    pub(crate) faults: Vec<PlannedFault>,
    pub(crate) expectations: Expectations,
    pub(crate) lesson: Option<Lesson>,
    /// The places that its sentences name.
    pub(crate) marks: Vec<Mark>,
    /// Its files, and its seed.
    pub(crate) spec: RunSpec,
    names: Names,
    /// Those that its file names, or else the default.
    named_assumptions: String,
    /// It may open no file on the disk.
    is_closed: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Driver {
    pub(crate) name: String,
    pub(crate) place: (UnitId, Cab),
    pub(crate) duty: Vec<Arc<Task<DriverStep>>>,
    pub(crate) knows: BTreeMap<String, String>,
}

impl Scenario {
    /// Loads a built-in scenario by its name, or a file by its path. Its seed is 1.
    pub fn load(reference: &str) -> Result<Self, Diagnostics> {
        Self::from_shelf(reference, Shelf::default())
    }

    /// From files held in memory, as a lab sends them over the bus. They may name built-in files, but none on the disk.
    pub(crate) fn from_spec(spec: &RunSpec) -> Result<Self, Diagnostics> {
        Self::from_shelf(&spec.scenario, Shelf { files: spec.files.clone(), closed: true })?.varied_like(spec)
    }

    /// As it was given to [`Self::load`].
    pub fn name(&self) -> &str {
        &self.spec.scenario
    }

    pub fn title(&self) -> &str {
        &self.title
    }

    /// As a lesson writes it: `dispatcher`, `driver 1`.
    pub(crate) fn seat_name(&self, seat: Address) -> Option<String> {
        seats(&self.drivers).find(|(known, _)| *known == seat).map(|(_, name)| name)
    }

    fn from_shelf(reference: &str, mut shelf: Shelf) -> Result<Self, Diagnostics> {
        let layers = read_layers(reference, &mut shelf)?;
        let mut reader = Reader::layered(&layers).with_ids_in(file::ID_TABLES);
        let reference = layers.last().and_then(built_in_name).unwrap_or(reference);
        let scenario =
            reader.parse(KIND, VERSION).and_then(|file| Self::build(reference, &file, shelf, &mut reader));
        reader.finish(scenario)
    }

    fn build(
        reference: &str,
        file: &ScenarioFile,
        mut shelf: Shelf,
        reader: &mut Reader<'_>,
    ) -> Option<Self> {
        lists::check(file, reader)?;
        let layout = shelf.follow(Kind::Layout, &file.layout, reader)?;
        let mut layout = reader.keep(Layout::load(&layout))?;
        layout.national_values = file.national_values.read(&layout.national_values, reader);
        for (name, control) in &file.level_crossings {
            let id = reader.find("level crossing", name, &layout.level_crossings);
            if let Some(Err(why)) = id.map(|id| layout.set_crossing_control(id, *control.get_ref())) {
                reader.error(control, why);
            }
        }
        let railway = fleet::read(layout, &file.units, &mut shelf, reader);
        let timetable = timetable::read(file, &railway, &mut shelf, reader);
        let planned_s =
            timetable.as_ref().map_or(0.0, |timetable| timetable::end(timetable).elapsed().secs());
        let time_limit =
            reader.number_or(&file.time_limit_s, 1.0..=LONGEST_TIME_S, planned_s + DEFAULT_TIME_LIMIT_S);

        let mut vocabulary = Vocabulary::new(&railway, Names::of(file));
        let mut drivers = duties::read_drivers(&file.drivers, &vocabulary, reader);
        if let Some(timetable) = &timetable {
            timetable::add_drivers(timetable, &railway, &mut drivers);
        }
        driverless::check(file, &railway, &drivers, reader);
        let plan = plan::read_plan(&file.dispatcher.plan, &drivers, &vocabulary, reader);
        let conditions = (0..).zip(&drivers).flat_map(|(index, driver)| {
            driver
                .duty
                .iter()
                .filter_map(|task| task.condition.clone())
                .map(move |(name, word)| (index, name, word))
        });
        vocabulary.names.conditions = conditions.collect();
        vocabulary.names.has_combining_move =
            plan.iter().any(|task| matches!(task.step, DispatcherStep::Combine(_)));
        let faults = faults::read(&file.faults, &mut vocabulary, reader);
        lists::check_waiting(file, &faults, reader);
        let expectations = expectations::read(&file.expect, &mut vocabulary, reader);
        let lesson = file.lesson.as_ref().map(|row| lesson::read(row, &drivers, &mut vocabulary, reader));
        let named_assumptions = match &file.assumptions {
            Some(name) => shelf.resolve(Kind::Assumptions, name, reader)?,
            None => assumptions::DEFAULT.to_owned(),
        };
        Some(Self {
            title: file.title.clone().unwrap_or_else(|| reference.to_owned()),
            time_limit: Seconds::from_secs(time_limit),
            times: reader.keep(assumptions::read_times([&named_assumptions, ""], &mut shelf))?,
            named_assumptions,
            combining: file
                .combining
                .iter()
                .filter_map(|row| combining::read_plan(row, &railway, reader))
                .collect(),
            remedies: combining::read_remedies(&file.fitted, reader),
            named_remedies: combining::read_remedies(&file.remedies, reader),
            journeys: journeys::read(&file.units, &railway, reader),
            is_closed: shelf.closed,
            names: vocabulary.names,
            marks: vocabulary.marks,
            railway: Arc::new(railway),
            timetable: timetable.map(Arc::new),
            knowledge: file.units.values().map(|unit| unit.position).collect(),
            drivers,
            plan,
            faults,
            expectations,
            lesson,
            spec: RunSpec {
                scenario: reference.to_owned(),
                files: shelf.files,
                seed: 1,
                ..RunSpec::default()
            },
        })
    }
}

/// Each with its name.
pub(crate) fn seats(drivers: &[Driver]) -> impl Iterator<Item = (Address, String)> {
    let cabs =
        (0..).zip(drivers).map(|(index, it)| (Address::driver_seat(index), format!("driver {}", it.name)));
    cabs.chain([(Address::DISPATCHER_SEAT, "dispatcher".into())])
}

/// A scenario's file, after those that it extends.
fn read_layers(reference: &str, shelf: &mut Shelf) -> Result<Vec<Source>, Diagnostics> {
    let mut layers = vec![shelf.open(Kind::Scenario, reference)?];
    loop {
        let mut reader = Reader::new(&layers[0]);
        let base = reader.peek("extends").and_then(|name| {
            let base = shelf.follow(Kind::Scenario, &name, &mut reader)?;
            if layers.len() == MOST_LAYERS || layers.iter().any(|layer| layer.name == base.name) {
                let why = format!(
                    "the files that extend each other form a circle, or a chain of over {MOST_LAYERS}"
                );
                return reader.fail(&name, why);
            }
            Some(base)
        });
        match reader.finish(Some(base))? {
            Some(base) => layers.insert(0, base),
            None => return Ok(layers),
        }
    }
}
