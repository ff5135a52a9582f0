//! The on-board computer (EVC) of one unit, after SUBSET-026 chapters 3 to 5.
//!
//! It knows only its wires, its odometer, the balises it passes and what comes by radio. Every stored place
//! lies on one axis that grows in the direction of the cab last opened. `docs/conformance.md` lists what it does.

mod atb;
mod balises;
mod brakes;
mod cab_limit;
mod clock;
mod cruising;
mod cycle;
mod display;
mod driver;
mod intake;
mod life;
mod modes;
mod monitoring;
mod national;
mod position;
mod procedures;
mod protection;
mod radio;
mod setup;
mod texts;
mod track;
mod words;

use etcs_proto::{Mode, TrainInputs};
use etcs_subset026::{NationalValues, Version};
use etcs_supervision::{BrakingError, Train};

pub use setup::{EvcSetup, OdometerAccuracy, StoredData, StoredPosition};

/// The EVC of one unit. It wakes in Stand By.
#[derive(Debug)]
pub struct Evc {
    setup: EvcSetup,
    /// Who sees its display, and makes the driver's requests.
    dmi: etcs_bus::Address,
    clock: clock::Clock,
    life: life::Life,
    inputs: TrainInputs,
    position: position::Position,
    national: NationalValues,
    national_scope: national::Scope,

    mode: Mode,
    /// The transition conditions that the events of this tick have fulfilled.
    events: modes::Conditions,
    entered_by: Option<modes::Condition>,
    /// A fault that affects safety has been found since the power came on (4.4.6.1.6).
    has_fault: bool,
    mode_prompt: Option<modes::ModePrompt>,
    mission: procedures::Mission,
    levels: procedures::Levels,
    shunting: procedures::Shunting,
    staff_responsible: procedures::StaffResponsible,
    overriding: Option<procedures::Override>,
    /// NID_EM of each emergency stop that is accepted and not revoked.
    emergency_stops: Vec<u8>,

    balises: balises::Reader,
    covers: balises::Covers,
    /// The X of the system version that was last operated (3.17.2).
    major_version: u8,
    radio: radio::Radio,
    track: track::Description,
    cab_limit: Option<cab_limit::EnteredLimit>,

    monitor: monitoring::Monitor,
    protection: protection::Protection,
    atb: atb::Atb,
    brakes: brakes::Brakes,
    texts: texts::Texts,
    display: display::Display,
    remarks: Vec<String>,
}

impl Evc {
    /// Fails if the unit's braking data cannot be supervised at its length and speed.
    pub fn new(setup: EvcSetup) -> Result<Self, BrakingError> {
        let unit = Train::new(&setup.braking, setup.length, setup.max_speed)?;
        let national = setup.stored.national_values.clone().unwrap_or_default();
        let position = position::Position::new(&setup, national.location_accuracy);
        Ok(Self {
            dmi: etcs_bus::Address::dmi(setup.unit),
            clock: clock::Clock::default(),
            life: life::Life::default(),
            inputs: TrainInputs::default(),
            mode: Mode::Sb,
            events: modes::Conditions::default(),
            entered_by: None,
            has_fault: false,
            mode_prompt: None,
            mission: procedures::Mission::new(&setup),
            levels: procedures::Levels::new(setup.stored.level, position.is_valid()),
            shunting: procedures::Shunting::default(),
            staff_responsible: procedures::StaffResponsible::default(),
            overriding: None,
            emergency_stops: Vec::new(),
            balises: balises::Reader::default(),
            covers: balises::Covers::default(),
            major_version: Version::V2_1.major,
            radio: radio::Radio::new(setup.stored.rbc, position.is_valid()),
            track: track::Description::default(),
            cab_limit: None,
            monitor: monitoring::Monitor::new(unit, &national),
            protection: protection::Protection::default(),
            atb: atb::Atb::default(),
            brakes: brakes::Brakes::default(),
            texts: texts::Texts::default(),
            display: display::Display::default(),
            remarks: Vec::new(),
            national_scope: national::Scope::of(&national),
            position,
            national,
            setup,
        })
    }

    /// For a unit whose controllers take the place of the DMI and the driver.
    pub fn driverless(self) -> Self {
        Self { dmi: etcs_bus::Address::driverless(self.setup.unit), ..self }
    }

    /// The number in SUBSET-026 4.6.3 of the condition by which the present mode was entered.
    pub fn entry_condition(&self) -> Option<u8> {
        self.entered_by.map(|condition| condition as u8)
    }
}
