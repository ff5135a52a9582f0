//! Whatever the train and the line, a driver who never lets go of full power does not pass the supervised location.

use etcs_onboard::OdometerAccuracy;
use etcs_proto::TrainCommands;
use etcs_supervision::{Braking, DecelerationStep, Kdry, speed_inaccuracy};
use etcs_units::{Speed, Tick};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;

const STRETCH: f64 = 400.0;
const STRETCHES: usize = 8;
const GROUP_SPACING: f64 = 700.0;
/// The share by which rotating masses add to the train's.
const ROTATING_MASS: f64 = 0.08;
/// How fast the effort comes back after a brake is released, in m/s³.
const JERK: f64 = 0.5;
/// The margin that a train with a traction cut-off interface declares on its emergency brake. The others declare
/// none. 3.13.9.3.2.3 credits the cut-off with the time from warning to intervention at a steady speed, which a
/// train at full power does not get (docs/braking-curves.md).
const KDRY: f64 = 0.9;

/// A train that does what its nominal braking data says. Accelerations are in m/s², delays in ticks.
#[derive(Clone, Debug)]
struct Vehicle {
    length: f64,
    traction: f64,
    service: f64,
    emergency: f64,
    /// Of the traction cut-off, the service brake and the emergency brake.
    delays: [u32; 3],
    /// For the service brake and the traction cut-off.
    interfaces: [bool; 2],
    /// Safety must not depend on it.
    service_brake_works: bool,
    odometer_share: f64,
}

#[derive(Clone, Debug)]
struct Line {
    permilles: Vec<f64>,
    speeds: Vec<u8>,
    end: f64,
    danger_point: f64,
    has_groups: bool,
}

prop_compose! {
    fn vehicles()(
        length in 20..700_u16,
        traction in 0.3..1.2,
        service in 0.4..1.2,
        emergency in 0.6..1.5,
        delays in [0..30_u32, 10..120_u32, 10..100_u32],
        interfaces: [bool; 2],
        service_brake_works in prop::bool::weighted(0.3),
        odometer_share in prop_oneof![Just(0.05), 0.0..0.05],
    ) -> Vehicle {
        let length = length.into();
        Vehicle { length, traction, service, emergency, delays, interfaces, service_brake_works, odometer_share }
    }
}

prop_compose! {
    fn lines()(
        permilles in prop_oneof![vec(-25..=20_i8, STRETCHES), vec(-30..=-20_i8, STRETCHES)],
        speeds in vec(6..=32_u8, STRETCHES),
        end in 300..2800_u16,
        danger_point in select(vec![0.0, 0.0, 20.0, 200.0]),
        has_groups: bool,
    ) -> Line {
        let permilles = permilles.into_iter().map(f64::from).collect();
        Line { permilles, speeds, end: end.into(), danger_point, has_groups }
    }
}

/// A share of the declared error. Most often it is all of it, with the train further and faster than it reads.
fn errors() -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(-1.0), 3 => Just(1.0), 1 => -1.0..1.0]
}

impl Vehicle {
    fn declare(&self, braking: &mut Braking) {
        // A limit is noticed up to a tick late, which the declared times must cover.
        let [cut_off, service, emergency] =
            self.delays.map(|ticks| f64::from(ticks + 1) * Tick::LENGTH.secs());
        let kdry = if self.interfaces[1] { KDRY } else { 1.0 };
        let gamma = braking.gamma.as_mut().unwrap();
        (gamma.emergency[0].deceleration_ms2, gamma.emergency[0].kdry) =
            (self.emergency, Kdry::AtEveryLevel(kdry));
        gamma.service = vec![DecelerationStep { from_kmh: 0.0, deceleration_ms2: self.service }];
        (gamma.service_build_up_s, gamma.emergency_build_up_s) = (service, emergency);
        braking.traction_cut_off_s = cut_off;
        [braking.service_brake_interface, braking.traction_cut_off_interface] = self.interfaces;
    }

    /// `held` counts the ticks for which each command has stood.
    fn effort(&self, before: f64, held: [u32; 3]) -> f64 {
        match std::array::from_fn(|index| held[index] > self.delays[index]) {
            [_, _, true] => -self.emergency,
            [_, true, _] if self.service_brake_works => -self.service,
            [true, _, _] => 0.0,
            _ if held[0] == 0 => (before + JERK * Tick::LENGTH.secs()).min(self.traction),
            _ => before.max(0.0),
        }
    }
}

impl Line {
    fn describe(&self, bench: &mut Bench) {
        let starts = || (0..STRETCHES).map(|index| index as f64 * STRETCH);
        let limits: Vec<_> = starts().zip(self.speeds.iter().map(|&it| f64::from(it) * 5.0)).collect();
        let slopes: Vec<_> = starts().zip(self.permilles.iter().copied()).collect();
        let groups: Vec<_> =
            (2..6).map(|id| (f64::from(id - 1) * GROUP_SPACING, id)).filter(|_| self.has_groups).collect();
        groups.iter().for_each(|&(place, id)| bench.unit.lay(place, id, []));
        let danger_point =
            DangerPoint { beyond_end: m(self.danger_point), release_speed: ReleaseSpeed::Fixed(Speed::ZERO) };
        let authority = authority_with(self.end, |it| it.danger_point = Some(danger_point));
        let links = self.has_groups.then(|| linking(Reaction::Trip, &groups));
        bench.authorise(authority, [speeds(&limits), gradients(&slopes)].into_iter().chain(links));
    }

    /// What the slopes under a train add to its acceleration. The line is level behind group 1.
    fn pull(&self, front: f64, length: f64) -> f64 {
        let rise = |(index, permille): (usize, &f64)| {
            let start = index as f64 * STRETCH;
            permille / 1000.0 * (front.min(start + STRETCH) - (front - length).max(start)).max(0.0)
        };
        -9.81 * self.permilles.iter().enumerate().map(rise).sum::<f64>() / length / (1.0 + ROTATING_MASS)
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(26),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_train_at_full_power_with_release_speed_zero_never_passes_its_supervised_location(
        vehicle in vehicles(),
        line in lines(),
        [offset_error, distance_error, speed_error] in [errors(), errors(), errors()],
    ) {
        let accuracy = OdometerAccuracy { fixed: m(5.0), share: vehicle.odometer_share };
        let mut bench = Bench::with(|setup| {
            (setup.length, setup.odometer_accuracy) = (m(vehicle.length), accuracy);
            setup.stored.position.as_mut().unwrap().place += accuracy.fixed * offset_error;
            vehicle.declare(&mut setup.braking);
        })
        .prepared();
        // The accuracy is a share of the measured distance.
        bench.unit.odometer_scale = 1.0 / (1.0 + distance_error * accuracy.share);
        bench.select(etcs_proto::driver_request::Selection::Start);
        line.describe(&mut bench);
        prop_assert_eq!(bench.mode(), Fs);

        let (mut held, mut effort, mut furthest, mut progress) = ([0; 3], 0.0, START, bench.now);
        // The driver starts again after every stop, until the brakes stop the train for its end of authority.
        while bench.now - progress < secs(30.0) {
            let TrainCommands { traction_cut_off, service_brake, emergency_brake } = bench.unit.commands;
            let commands = [traction_cut_off || service_brake || emergency_brake, service_brake, emergency_brake];
            held = std::array::from_fn(|index| if commands[index] { held[index] + 1 } else { 0 });
            effort = vehicle.effort(effort, held);
            bench.unit.forced = Some(effort + line.pull(bench.unit.at, vehicle.length));
            let doubt = speed_inaccuracy(Speed::from_mps(bench.unit.speed));
            bench.unit.speed_under_reading = Some(speed_error * doubt.mps());
            let now = bench.now;
            bench.tick();
            // Had the EVC died before, the train would have braked no later. From a stand it has its brakes to release.
            if bench.unit.commands.emergency_brake && !emergency_brake && bench.unit.speed > 2.0 {
                let outlasts = |&&(sent, ticks): &&(Tick, u32)| sent < now && sent.0 + u64::from(ticks) > now.0;
                prop_assert_eq!(bench.signs.iter().find(outlasts), None, "{:?} {:?}", now, bench.remarks);
                prop_assert_eq!(bench.signs.last(), Some(&(now, 1)));
            }
            prop_assert!(bench.unit.at <= line.end + line.danger_point, "{:?}", bench.remarks);
            if bench.unit.at > furthest {
                (furthest, progress) = (bench.unit.at, bench.now);
            }
            if bench.unit.speed == 0.0 && bench.gauge.target_kmh == Some(0.0) {
                break;
            }
        }
        prop_assert!(!bench.remarked("balise group"), "{:?}", bench.remarks);
        prop_assert!(bench.gauge.target_kmh == Some(0.0) || bench.mode() == Tr, "stuck at {furthest} m");
    }
}
