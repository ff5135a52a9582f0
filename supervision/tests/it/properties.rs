use etcs_supervision::*;
use etcs_units::{Acceleration, Gradient, Speed};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::fixtures::*;

const TICK_S: f64 = 0.1;
const END_M: f64 = 4000.0;
const SLOPE_LENGTH_M: f64 = 500.0;

/// How fast the tractive effort comes back after a brake is released, in m/s³. The standard foresees only the
/// acceleration that it measures, so it cannot protect a train that leaps from braking to full power.
const JERK: f64 = 0.5;

/// A train that does exactly what its nominal braking data says.
#[derive(Clone, Debug)]
struct Vehicle {
    /// Below and above 80 km/h.
    emergency_ms2: [f64; 2],
    service_ms2: f64,
    emergency_ticks: u32,
    service_ticks: u32,
    cut_off_ticks: u32,
    traction_ms2: f64,
    interfaces: [bool; 2],
}

prop_compose! {
    fn vehicles()(
        emergency_ms2 in [0.5..1.5, 0.5..1.5],
        service_ms2 in 0.3..1.2,
        emergency_ticks in 10..120_u32,
        service_ticks in 10..150_u32,
        cut_off_ticks in 0..30_u32,
        traction_ms2 in 0.3..1.2,
        interfaces: [bool; 2],
    ) -> Vehicle {
        Vehicle { emergency_ms2, service_ms2, emergency_ticks, service_ticks, cut_off_ticks, traction_ms2, interfaces }
    }
}

impl Vehicle {
    fn braking(&self, kdry: f64) -> Braking {
        // A limit is noticed up to a tick late, which the declared times must cover.
        let declared = |ticks: u32| f64::from(ticks + 1) * TICK_S;
        let step = |(from_kmh, deceleration_ms2)| EmergencyStep {
            from_kmh,
            deceleration_ms2,
            kdry: Kdry::AtEveryLevel(kdry),
            kwet: 1.0,
        };
        let gamma = Gamma {
            emergency: [0.0, 80.0].into_iter().zip(self.emergency_ms2).map(step).collect(),
            service: vec![DecelerationStep { from_kmh: 0.0, deceleration_ms2: self.service_ms2 }],
            emergency_build_up_s: declared(self.emergency_ticks),
            service_build_up_s: declared(self.service_ticks),
            degraded: Vec::new(),
        };
        Braking {
            gamma: Some(gamma),
            traction_cut_off_s: declared(self.cut_off_ticks),
            service_brake_interface: self.interfaces[0],
            traction_cut_off_interface: self.interfaces[1],
            ..braking()
        }
    }

    /// The mean over a tick, in which the speed may fall from one band into the other.
    fn emergency_deceleration(&self, speed: f64) -> f64 {
        let [slow, fast] = self.emergency_ms2;
        let share_above = ((speed - 80.0 / 3.6) / (fast * TICK_S)).clamp(0.0, 1.0);
        slow + (fast - slow) * share_above
    }

    /// Holds full power from a standing start, and returns where the brakes first bring the train to rest.
    fn run(&self, supervisor: &mut Supervisor, permilles: &[f64], odometer_error: f64) -> f64 {
        let (mut place, mut speed, mut acceleration) = (0.0, 0.0_f64, 0.0);
        let (mut ticks_held, mut effort) = ([0; 3], self.traction_ms2);
        for _ in 0..100_000 {
            let doubt = 5.0 + 0.05 * (place % 1000.0);
            let under_reading = speed_inaccuracy(Speed::from_mps(speed));
            let measured = (speed - odometer_error * under_reading.mps()).max(speed / 2.0);
            let Commands { traction_cut_off, service_brake, emergency_brake } = supervisor
                .step(&Motion {
                    speed_under_reading: under_reading,
                    acceleration: Acceleration::from_mps2(acceleration),
                    ..within(doubt, place - odometer_error * doubt, measured * 3.6)
                })
                .commands;
            let commands =
                [traction_cut_off || service_brake || emergency_brake, service_brake, emergency_brake];
            ticks_held = std::array::from_fn(|index| if commands[index] { ticks_held[index] + 1 } else { 0 });
            effort = match ticks_held {
                [_, _, ticks] if ticks > self.emergency_ticks => -self.emergency_deceleration(speed),
                [_, ticks, _] if ticks > self.service_ticks => -self.service_ms2,
                [ticks, _, _] if ticks > self.cut_off_ticks => 0.0,
                [0, _, _] => (effort + JERK * TICK_S).min(self.traction_ms2),
                _ => effort.max(0.0),
            };
            let slope = |place: f64| permilles[((place / SLOPE_LENGTH_M) as usize).min(permilles.len() - 1)];
            acceleration = effort - 9.81 * (slope(place) + slope(place - 200.0)) / 2.0 / 1080.0;
            let next = (speed + acceleration * TICK_S).max(0.0);
            let moving_s = if next == 0.0 { speed / -acceleration } else { TICK_S };
            (place, speed) = (place + (speed + next) / 2.0 * moving_s, next);
            if speed == 0.0 {
                return place;
            }
        }
        panic!("the train never stops");
    }
}

fn slopes(permilles: &[f64]) -> Vec<Slope> {
    let starts = (0..).map(|index| f64::from(index) * SLOPE_LENGTH_M);
    let slope = |(start, &permille)| Slope {
        start: m(start),
        end: m(start + SLOPE_LENGTH_M),
        gradient: Gradient::from_permille(permille),
    };
    starts.zip(permilles).map(slope).collect()
}

fn restrictions() -> impl Strategy<Value = Vec<Restriction>> {
    let one = (0.0..END_M, 10.0..1500.0, 20.0..160.0);
    vec(one.prop_map(|(start, length, speed)| restriction(start, start + length, speed)), 0..5)
}

fn any_number() -> impl Strategy<Value = f64> {
    prop_oneof![-100.0..5000.0, select(vec![0.0, 1e-300, 1e300, f64::NAN, f64::INFINITY, f64::NEG_INFINITY])]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(26), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_limits_keep_their_order_and_move_back_as_speed_rises(
        percentage in 30.0..250.0,
        position in select(vec!["passenger_P", "freight_P", "freight_G"]),
        length in 20.0..900.0,
        acceleration in -1.0..1.5,
        permilles in [-35.0..35.0, -35.0..35.0, -35.0..35.0],
        target_speed in select(vec![0.0, 0.0, 40.0, 100.0]),
        [service_brake, guided, slippery] in any::<[bool; 3]>(),
    ) {
        let study = study(json!({
            "train": {
                "type": "lambda", "brake_percentage": percentage, "brake_position": position, "length_m": length,
                "A_est_ms2": acceleration, "V_ura": "subset041", "T_traction_cut_off_s": 3,
                "service_brake_interface": service_brake, "A_brake_normal_service": 0.45
            },
            "national_values": {"Q_NVGUIPERM": guided},
            "track": {
                "target": if target_speed > 0.0 { "LOA_MRSP" } else { "EOA_SvL" }, "target_speed_kmh": target_speed,
                "gradient_permille": [[0, permilles[0]], [3500, permilles[1]], [4600, permilles[2]]],
                "reduced_adhesion": slippery
            }
        }));
        let mut slower = [f64::NEG_INFINITY; 6];
        for above_target in (10..100).step_by(5) {
            let row = study.row(target_speed + f64::from(above_target)).unwrap();
            let places = [row.ebd, row.ebi, row.sbi, row.warning, row.permitted, row.indication].map(Option::unwrap);
            prop_assert!(places.is_sorted() && places.iter().all(|place| place.is_finite()), "{row:?}");
            prop_assert!(places.iter().zip(slower).all(|(place, slower)| *place >= slower), "{row:?}");
            slower = places;
        }
    }

    #[test]
    fn the_display_agrees_with_the_status(
        vehicle in vehicles(),
        restrictions in restrictions(),
        permilles in vec(-20.0..20.0, 10),
        place in 0.0..END_M,
        speed in 1.0..170.0,
    ) {
        let track = Track { restrictions, gradients: slopes(&permilles), ..stop_at(END_M) };
        let motion = Motion { speed_under_reading: kmh(3.0), ..within(25.0, place, speed) };
        let shown = supervisor_for(&vehicle.braking(1.0), NationalValues::default(), track).step(&motion);
        prop_assert_eq!(shown.status >= Status::Overspeed, motion.speed > shown.permitted_speed);
        prop_assert!(shown.status == Status::Intervention || motion.speed <= shown.intervention_speed);
    }

    #[test]
    fn a_train_at_full_power_with_release_speed_zero_stops_before_its_supervised_location(
        vehicle in vehicles(),
        restrictions in restrictions(),
        permilles in vec(-20.0..20.0, 10),
        overlap in select(vec![0.0, 30.0, 200.0]),
        odometer_error in select(vec![-1.0, 0.0, 1.0]),
    ) {
        let release_speed = Some(ReleaseSpeed::Fixed(Speed::ZERO));
        let track = Track { restrictions, gradients: slopes(&permilles), ..authority(END_M, END_M + overlap, release_speed) };
        let mut supervisor = supervisor_for(&vehicle.braking(0.9), NationalValues::default(), track);
        let stop = vehicle.run(&mut supervisor, &permilles, odometer_error);
        prop_assert!(stop <= END_M + overlap, "stopped at {stop} m");
    }

    #[test]
    fn the_emergency_brake_alone_stops_a_train_with_no_margin_just_short_of_its_supervised_location(
        vehicle in vehicles(),
        end in 100.0..800.0,
    ) {
        // With the cut-off as slow as the brake, nothing that the EBI allows for is left unused. A strong
// service brake keeps the SBD out of the way.
        let ticks = vehicle.emergency_ticks.min(50);
        let vehicle = Vehicle { interfaces: [false; 2], emergency_ticks: ticks, cut_off_ticks: ticks, service_ms2: 5.0, ..vehicle };
        let braking = vehicle.braking(1.0);
        let track = authority(end, end, Some(ReleaseSpeed::Fixed(Speed::ZERO)));
        let stop = vehicle.run(&mut supervisor_for(&braking, NationalValues::default(), track), &[0.0], 1.0);
        prop_assert!((end - 15.0..=end).contains(&stop), "stopped at {stop} m");
    }

    #[test]
    fn leaving_far_targets_out_changes_nothing(
        vehicle in vehicles(),
        restrictions in restrictions(),
        place in -6000.0..END_M,
        speed in 1.0..170.0,
        acceleration in -1.0..1.5,
    ) {
        let track = Track { restrictions, ..stop_at(END_M) };
        let supervisor = supervisor_for(&vehicle.braking(1.0), national(), track);
        let motion = Motion { acceleration: Acceleration::from_mps2(acceleration), ..at(place, speed) };
        // An estimate ahead of the max safe front end, by however little, is unusual enough for a full search.
        let unusual = Motion { estimated_front: m(place.next_up()), ..motion };
        let [quick, full] = [motion, unusual].map(|motion| format!("{:.4?}", supervisor.clone().step(&motion)));
        prop_assert_eq!(quick, full);
    }

    #[test]
    fn no_numbers_panic_or_hang_it(numbers in vec(any_number(), 14)) {
        let track = Track {
            restrictions: vec![restriction(numbers[0], numbers[1], numbers[2])],
            gradients: vec![Slope { start: m(numbers[3]), end: m(numbers[4]), gradient: Gradient::from_permille(numbers[5]) }],
            ..authority(numbers[6], numbers[7], Some(ReleaseSpeed::Calculated))
        };
        let national = NationalValues { kt: numbers[8], kv_freight: vec![(kmh(numbers[9]), numbers[10])], ..national() };
        let mut supervisor = supervisor_for(&Braking::lambda(BrakePosition::FreightP, 80.0, 1.0), national, track);
        let shown = supervisor.step(&within(numbers[11], numbers[12], numbers[13]));
        prop_assert!(shown.permitted_speed <= kmh(160.0));
    }
}
