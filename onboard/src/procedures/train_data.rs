//! Train data (3.18.3).

use etcs_proto::{Mode, TrainData};
use etcs_subset026::{
    self as language, AxleLoadCategory, CantDeficiency, LoadingGauge, Traction, TrainCategory, TrainNumber,
    Voltage,
};
use etcs_supervision::{BrakePosition, Braking, Train};
use etcs_units::{Distance, Speed};

use crate::position::Span;
use crate::radio::Outgoing;
use crate::{Evc, EvcSetup, words};

/// Every unit is taken to be a Dutch multiple unit in the data that nobody enters.
pub(crate) const CANT_DEFICIENCY: CantDeficiency = CantDeficiency::Mm130;
const LOADING_GAUGE: LoadingGauge = LoadingGauge::G1;
const AXLE_LOAD: AxleLoadCategory = AxleLoadCategory::C2;
const TRACTION: Traction = Traction::System { voltage: Voltage::Dc1500V, country: 0 };

/// What is proposed to the driver: the unit on its own.
pub(super) fn of_unit(setup: &EvcSetup) -> TrainData {
    TrainData {
        length_m: setup.length.metres().ceil() as u32,
        max_speed_kmh: setup.max_speed.kmh().round() as u32,
        brake_percentage: setup.braking.brake_percentage.map(|percentage| percentage as u32),
    }
}

impl Evc {
    /// The driver cannot make the train faster than the unit, nor give a gamma train a brake percentage.
    pub(crate) fn enter_train_data(&mut self, entered: TrainData) {
        let unit = of_unit(&self.setup);
        let data = TrainData {
            length_m: entered.length_m,
            max_speed_kmh: entered.max_speed_kmh.min(unit.max_speed_kmh),
            brake_percentage: unit.brake_percentage.map(|own| entered.brake_percentage.unwrap_or(own)),
        };
        let braking =
            Braking { brake_percentage: data.brake_percentage.map(f64::from), ..self.setup.braking.clone() };
        match Train::new(&braking, length(&data), Speed::from_kmh(data.max_speed_kmh.into())) {
            Ok(train) => {
                self.monitor.set_train(train);
                self.mission.train_data.enter(data);
                self.radio.send_to_all(Outgoing::TrainData);
            }
            Err(error) => self.remark(format!("train data refused: {error}")),
        }
    }

    /// An engine that leads no train goes by its own length (4.4.15.1.3).
    pub(crate) fn rear(&self) -> Span {
        let leads = self.mission.train_data.valid && self.mode != Mode::Nl;
        self.position.behind_front(if leads {
            length(&self.mission.train_data.value)
        } else {
            self.setup.length
        })
    }

    pub(crate) fn train_category(&self) -> TrainCategory {
        match self.setup.braking.brake_position {
            BrakePosition::PassengerP => TrainCategory::Passenger,
            BrakePosition::FreightP => TrainCategory::FreightP,
            BrakePosition::FreightG => TrainCategory::FreightG,
        }
    }

    pub(crate) fn train_data_packet(&self) -> language::TrainData {
        let data = &self.mission.train_data.value;
        language::TrainData {
            train_number: TrainNumber::parse(&self.mission.running_number.value).unwrap_or_default(),
            cant_deficiency: CANT_DEFICIENCY,
            categories: self.train_category().into(),
            length: length(data),
            max_speed: Speed::from_kmh(data.max_speed_kmh.into()),
            loading_gauge: LOADING_GAUGE,
            axle_load: AXLE_LOAD,
            airtight: false,
            axles: None,
            traction: vec![TRACTION],
            national_systems: vec![words::ATB],
        }
    }
}

fn length(data: &TrainData) -> Distance {
    Distance::from_metres(data.length_m.into())
}
