//! The ATO, through its mail alone.

use std::sync::Arc;

use etcs_ato::{Ato, Journey};
use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::ato_status::{Hindrance, State};
use etcs_proto::planning::SpeedStep;
use etcs_proto::{
    AtoButton, AtoRequest, AtoStatus, AtoSupervision, AtoWires, BaliseRead, Cab, Mode, Payload, Planning,
    Reverser,
};
use etcs_railway::files::Source;
use etcs_railway::{Direction, Layout, UnitId, UnitType, announced_stop};
use etcs_subset026::{Telegram, TelegramHeader};
use etcs_units::{Distance, Tick};

/// A train at 10 m/s, 1500 m before the mark of platform C.
struct Bench {
    layout: Layout,
    ato: Ato,
    now: Tick,
    wires: AtoWires,
}

impl Bench {
    fn engaged() -> Self {
        let layout = include_str!("../../library/layouts/high-speed-line.toml");
        let layout = Layout::load(&Source::new("line", layout)).unwrap();
        let kind =
            UnitType::load(&Source::new("train", include_str!("../../library/trains/high-speed.toml")));
        let [from, to] = ["B", "C"].map(|name| layout.tracks.find(name).unwrap());
        let front = layout.position(from, Distance::from_metres(300.0), Direction::Up);
        let mut journey = Journey::starting_at(&layout, front, Cab::A);
        journey.extend(&layout, to, Tick(1000), true).unwrap();
        let (open_desk, reverser) = (Cab::A.into(), Reverser::Forward.into());
        let mut bench = Self {
            layout,
            ato: Ato::new(UnitId(0), Arc::new(kind.unwrap()), Arc::new(journey)),
            now: Tick::ZERO,
            wires: AtoWires { speed_mps: 10.0, open_desk, reverser, ..AtoWires::default() },
        };
        bench.limit(120.0);
        assert_eq!(bench.engage().state(), State::Interstation);
        bench
    }

    fn tick(&mut self, mail: Option<(Address, Payload)>) -> AtoStatus {
        let own = Address::ato(0);
        let wires = Envelope::new(Address::WORLD, own, self.wires);
        let inbox: Vec<_> =
            [wires].into_iter().chain(mail.map(|(from, it)| Envelope::new(from, own, it))).collect();
        let mut outbox = Outbox::new(own);
        self.ato.step(self.now, &inbox, &mut outbox);
        self.now = self.now.next();
        let status =
            |mail: Envelope| if let Payload::AtoStatus(it) = mail.payload { Some(*it) } else { None };
        outbox.take().into_iter().find_map(status).unwrap_or_default()
    }

    fn limit(&mut self, speed_kmh: f32) -> AtoStatus {
        let speeds = vec![SpeedStep { from_m: 0.0, speed_kmh }, SpeedStep { from_m: 3000.0, speed_kmh: 0.0 }];
        let limits = Some(Planning { speeds, ..Planning::default() });
        let message = AtoSupervision { mode: Mode::Fs.into(), limits, ..AtoSupervision::default() };
        self.tick(Some((Address::onboard(0), message.into())))
    }

    fn engage(&mut self) -> AtoStatus {
        let request = AtoRequest { button: AtoButton::Engage.into(), plan_rejected: false };
        self.tick(Some((Address::dmi(0), request.into())))
    }

    /// The one 150 m before the mark.
    fn pass_station_balise(&mut self) -> AtoStatus {
        let track = &self.layout.tracks[self.layout.tracks.find("C").unwrap()];
        let is_it = |&id: &_| {
            self.layout
                .packets_of(id)
                .iter()
                .any(|it| announced_stop(&it.body) == Some(Distance::from_metres(150.0)))
        };
        let id = track.balise_groups.iter().copied().find(is_it).unwrap();
        let group = self.layout.balise_groups[id].identity;
        let header = TelegramHeader { group, ..TelegramHeader::default() };
        let telegram = Telegram { header, packets: self.layout.packets_of(id) }.encode().unwrap();
        // The odometer has gained 7 m.
        self.wires.distance_m = 1360.0;
        self.tick(Some((
            Address::WORLD,
            BaliseRead { telegram, distance_m: 1360.0, antenna: Cab::A.into() }.into(),
        )))
    }
}

#[test]
fn every_tick_has_a_plan_under_the_limits_of_that_tick() {
    let mut bench = Bench::engaged();
    for limit in [55.0, 50.0, 45.0, 50.0] {
        let peak = bench.limit(limit).plan.iter().map(|point| point.speed_kmh).fold(0.0, f32::max);
        assert!(limit - 3.0 < peak && peak < limit, "{peak} under {limit}");
    }
}

#[test]
fn it_never_starts_again_by_itself_nor_with_open_doors() {
    let mut bench = Bench::engaged();
    bench.wires.lever = -0.05;
    assert_eq!(bench.tick(None).hindrance(), Hindrance::Lever);
    bench.wires.lever = 0.0;
    assert_eq!(bench.tick(None).plan, []);
    bench.wires.doors_unlocked = true;
    let refused = bench.engage();
    assert_eq!((refused.state(), refused.hindrance()), (State::Off, Hindrance::Doors));
}

#[test]
fn stop_control_outlasts_manual_braking_until_the_train_stands() {
    let mut bench = Bench::engaged();
    let armed = bench.pass_station_balise();
    assert_eq!(
        (armed.state(), armed.stop_control_armed, armed.to_stop_m),
        (State::Interstation, true, Some(147.0))
    );
    bench.wires.lever = -0.2;
    let overridden = bench.tick(None);
    assert_eq!((overridden.state(), overridden.stop_control_armed), (State::Off, true));
    (bench.wires.speed_mps, bench.wires.distance_m) = (8.0, 1450.0);
    for _ in 0..3 {
        let status = bench.tick(None);
        assert!(status.state() == State::StopControl && status.notch < 0, "{status:?}");
    }
    bench.wires.speed_mps = 0.0;
    let released = bench.tick(None);
    assert_eq!((released.state(), released.hindrance()), (State::Off, Hindrance::Lever));
}
