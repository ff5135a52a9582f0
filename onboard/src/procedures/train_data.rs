//! Train data (3.18.3).

use etcs_proto::train_data::{self as entered, AxleLoad, Category};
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

/// Every unit is taken to be a Dutch multiple unit, here and in what is proposed to the driver.
const TRACTION: Traction = Traction::System { voltage: Voltage::Dc1500V, country: 0 };

/// What is proposed to the driver: the unit on its own.
pub(super) fn of_unit(setup: &EvcSetup) -> TrainData {
    TrainData {
        length_m: setup.length.metres().ceil() as u32,
        max_speed_kmh: setup.max_speed.kmh().round() as u32,
        brake_percentage: setup.braking.brake_percentage.map(|percentage| percentage as u32),
        category: match setup.braking.brake_position {
            BrakePosition::PassengerP => Category::Pass2,
            BrakePosition::FreightP => Category::Fp3,
            BrakePosition::FreightG => Category::Fg3,
        }
        .into(),
        axle_load: AxleLoad::C2.into(),
        airtight: Some(false),
        loading_gauge: entered::LoadingGauge::G1.into(),
    }
}

impl Evc {
    /// The driver cannot make the train faster than the unit, nor give a gamma train a brake percentage.
    pub(crate) fn enter_train_data(&mut self, entered: TrainData) {
        let unit = of_unit(&self.setup);
        let or_own = |value: i32, own: i32| if value == 0 { own } else { value };
        let data = TrainData {
            length_m: entered.length_m,
            max_speed_kmh: entered.max_speed_kmh.min(unit.max_speed_kmh),
            brake_percentage: unit.brake_percentage.map(|own| entered.brake_percentage.unwrap_or(own)),
            category: or_own(entered.category().into(), unit.category),
            axle_load: or_own(entered.axle_load().into(), unit.axle_load),
            airtight: entered.airtight.or(unit.airtight),
            loading_gauge: or_own(entered.loading_gauge().into(), unit.loading_gauge),
        };
        let brake_position = match meaning_of(data.category()).0 {
            TrainCategory::Passenger => BrakePosition::PassengerP,
            TrainCategory::FreightP => BrakePosition::FreightP,
            TrainCategory::FreightG => BrakePosition::FreightG,
        };
        let brake_percentage = data.brake_percentage.map(f64::from);
        let braking = Braking { brake_percentage, brake_position, ..self.setup.braking.clone() };
        match Train::new(&braking, length(&data), Speed::from_kmh(data.max_speed_kmh.into())) {
            Ok(train) => {
                // 3.18.3.7: the track was described for another kind of train.
                let kind = |data: &TrainData| (data.category, data.axle_load, data.loading_gauge);
                if kind(&data) != kind(&self.mission.train_data.value) {
                    // The withdrawal also deletes a handover ahead, with its buffer.
                    self.withdraw_authority_to_train();
                    self.levels.buffer.forget_track();
                    self.radio.outdate_train_data();
                }
                let former_rear = self.rear().min;
                let is_longer =
                    self.mission.train_data.valid && data.length_m > self.mission.train_data.value.length_m;
                self.monitor.set_train(train);
                self.mission.train_data.enter(data);
                if is_longer {
                    // 3.18.3.8: the added part may have come from another track.
                    self.track.begin_at(former_rear);
                    self.tell_of_entry();
                }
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

    pub(crate) fn train_category(&self) -> (TrainCategory, CantDeficiency) {
        meaning_of(self.mission.train_data.value.category())
    }

    pub(crate) fn train_data_packet(&self) -> language::TrainData {
        let data = &self.mission.train_data.value;
        let (category, cant_deficiency) = self.train_category();
        language::TrainData {
            train_number: TrainNumber::parse(&self.mission.running_number.value).unwrap_or_default(),
            cant_deficiency,
            categories: category.into(),
            length: length(data),
            max_speed: Speed::from_kmh(data.max_speed_kmh.into()),
            loading_gauge: match data.loading_gauge() {
                entered::LoadingGauge::G1 => LoadingGauge::G1,
                entered::LoadingGauge::Ga => LoadingGauge::Ga,
                entered::LoadingGauge::Gb => LoadingGauge::Gb,
                entered::LoadingGauge::Gc => LoadingGauge::Gc,
                entered::LoadingGauge::OutOfGc | entered::LoadingGauge::Unspecified => {
                    LoadingGauge::OutOfGauge
                }
            },
            axle_load: axle_load(data.axle_load()),
            airtight: data.airtight(),
            axles: None,
            traction: vec![TRACTION],
            national_systems: vec![words::ATB],
        }
    }
}

fn length(data: &TrainData) -> Distance {
    Distance::from_metres(data.length_m.into())
}

/// DMI table 41.
fn meaning_of(category: Category) -> (TrainCategory, CantDeficiency) {
    use Category::*;
    let kind = match category {
        Unspecified | Pass1 | Pass2 | Pass3 => TrainCategory::Passenger,
        Fp1 | Fp2 | Fp3 | Fp4 => TrainCategory::FreightP,
        Fg1 | Fg2 | Fg3 | Fg4 => TrainCategory::FreightG,
    };
    let cant_deficiency = match category {
        Unspecified | Pass1 | Fp1 | Fg1 => CantDeficiency::Mm80,
        Fp2 | Fg2 => CantDeficiency::Mm100,
        Pass2 | Fp3 | Fg3 => CantDeficiency::Mm130,
        Pass3 | Fp4 | Fg4 => CantDeficiency::Mm150,
    };
    (kind, cant_deficiency)
}

fn axle_load(entered: AxleLoad) -> AxleLoadCategory {
    match entered {
        AxleLoad::A => AxleLoadCategory::A,
        AxleLoad::B1 => AxleLoadCategory::B1,
        AxleLoad::B2 => AxleLoadCategory::B2,
        AxleLoad::C2 => AxleLoadCategory::C2,
        AxleLoad::C3 => AxleLoadCategory::C3,
        AxleLoad::C4 => AxleLoadCategory::C4,
        AxleLoad::D2 => AxleLoadCategory::D2,
        AxleLoad::D3 => AxleLoadCategory::D3,
        AxleLoad::D4 => AxleLoadCategory::D4,
        AxleLoad::D4xl => AxleLoadCategory::D4Xl,
        AxleLoad::E4 => AxleLoadCategory::E4,
        AxleLoad::E5 | AxleLoad::Unspecified => AxleLoadCategory::E5,
    }
}
