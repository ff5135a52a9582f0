//! Platforms with platform doors, and what they do to the trains that call at them.

mod passengers;
mod site;

use etcs_bus::{Address, Chance, Outbox};
use etcs_proto::platform_view::Doors;
use etcs_proto::remedies::Remedy;
use etcs_proto::{Cab, DepartureLamps, Fault, PlatformCommand, PlatformDefect, Remedies};
use etcs_railway::{Layout, UnitId};
use etcs_units::{Speed, Tick};

use self::site::{Fittings, Site};
use crate::World;
use crate::train::Train;
use crate::unit::CABS;

#[derive(Debug, Default)]
pub(crate) struct Platforms {
    sites: Vec<Site>,
    fittings: Fittings,
}

impl Platforms {
    pub(crate) fn new(layout: &Layout, seed: u64) -> Self {
        let sites = layout.tracks.iter().filter_map(|(id, track)| {
            Some(Site::new(layout.door_mark(id)?, Chance::new(seed, &format!("platform {}", track.name))))
        });
        Self { sites: sites.collect(), fittings: Fittings::default() }
    }

    pub(crate) fn fit(&mut self, remedies: &Remedies) {
        let has = |wanted| remedies.remedies().any(|remedy| remedy == wanted);
        self.fittings = Fittings {
            door_pull_brake: has(Remedy::DoorPullBrake),
            gap_alarm_lock: has(Remedy::GapAlarmLock),
        };
    }

    pub(crate) fn obey(&mut self, track: u32, command: PlatformCommand, now: Tick) {
        for site in self.sites.iter_mut().filter(|site| site.track().0 == track) {
            site.obey(command.kind(), self.fittings, now);
        }
    }

    pub(crate) fn suffer(&mut self, defect: PlatformDefect, fault: &Fault) {
        for site in self.sites.iter_mut().filter(|site| site.track().0 == defect.track) {
            site.passengers.defects.remove(&fault.id);
            site.passengers.defects.extend(fault.active.then_some((fault.id, defect.kind())));
        }
    }

    pub(crate) fn have_a_train(&self) -> bool {
        self.sites.iter().any(|site| site.view.unit.is_some())
    }
}

impl World {
    pub(crate) fn work_platforms(&mut self, now: Tick, outbox: &mut Outbox) {
        if self.platforms.sites.is_empty() {
            return;
        }
        let mut platforms = std::mem::take(&mut self.platforms);
        for site in &mut platforms.sites {
            if site.view.unit.is_none() {
                let Some(unit) = self.unit_at_mark(site) else { continue };
                site.welcome(unit.0, now);
            }
            let Some(id) = site.view.unit.map(|unit| self.units[unit as usize].train) else { continue };
            let (layout, train) = (&self.railway.layout, &self.trains[id.0]);
            if self.field.trains_on(site.track()).contains(&id)
                && (train.speed == Speed::ZERO || site.has_begun())
            {
                site.view.proceed =
                    layout.boards_on(site.mark.way).any(|board| self.signals.is_cleared(board));
                site.work(
                    now,
                    self.doors_towards(site, train),
                    train.speed * Tick::LENGTH,
                    platforms.fittings,
                );
            } else {
                site.see_off();
            }
            self.wire_to_train(site);
            let seen = site.truth.view;
            if let Some(truth) = site.news() {
                outbox.send(Address::LAB, truth);
                if seen != truth.view {
                    outbox.send(Address::attendant(site.track().0), site.view);
                }
            }
        }
        self.platforms = platforms;
    }

    fn unit_at_mark(&self, site: &Site) -> Option<UnitId> {
        let layout = &self.railway.layout;
        let tolerance = layout.tracks[site.track()].platform_doors?.tolerance;
        let trains = self.field.trains_on(site.track()).iter().map(|id| &self.trains[id.0]);
        trains.filter(|train| train.speed == Speed::ZERO && !train.wrecked).find_map(|train| {
            let (vehicle, _) = train.placed().find(|&placed| {
                CABS.into_iter().filter(|&cab| train.coupled_to(placed.0.unit, cab).is_none()).any(|cab| {
                    let end = train.end(layout, placed, cab);
                    end.way == site.mark.way && (end.along - site.mark.along).abs() <= tolerance
                })
            })?;
            Some(vehicle.unit)
        })
    }

    /// Whether the platform is on the left of the train's front.
    fn is_on_left(&self, site: &Site, train: &Train) -> bool {
        let doors = self.railway.layout.tracks[site.track()].platform_doors;
        doors.is_some_and(|doors| doors.on_left) == train.ways().any(|way| way == site.mark.way)
    }

    fn doors_towards(&self, site: &Site, train: &Train) -> Doors {
        let on_left = self.is_on_left(site, train);
        let states = train.vehicles.iter().map(|vehicle| {
            let doors = self.units[vehicle.unit.index()].doors;
            (
                if on_left == (vehicle.leading == Cab::A) { doors.left } else { doors.right },
                doors.are_moving(),
            )
        });
        match states.fold((false, false), |all, one| (all.0 || one.0, all.1 || one.1)) {
            (true, _) => Doors::Open,
            (_, true) => Doors::Closing,
            _ => Doors::Shut,
        }
    }

    /// The lamps reach the train that calls, and go out in any unit that has left or been uncoupled from it.
    fn wire_to_train(&mut self, site: &Site) {
        let name = &self.railway.layout.tracks[site.track()].name;
        let calling = site.view.unit.map(|unit| self.units[unit as usize].train);
        let mut changed = Vec::new();
        for (id, _) in self.railway.units.iter() {
            let unit = &self.units[id.index()];
            let is_calling = Some(unit.train) == calling;
            if !is_calling && unit.departure.as_ref().is_none_or(|lamps| lamps.platform != *name) {
                continue;
            }
            let train = &self.trains[unit.train.0];
            let a_leads = train.vehicles.iter().any(|it| it.unit == id && it.leading == Cab::A);
            let lamps = is_calling.then(|| DepartureLamps {
                platform: name.clone(),
                on_left: self.is_on_left(site, train) == a_leads,
                platform_doors_open: site.view.platform_doors() != Doors::Shut,
                order: site.shown_order().into(),
                emergency_stop: site.view.emergency_stop,
                door_pull: site.door_pull,
            });
            let obstructed = is_calling && site.passengers.obstruct_door();
            if (&lamps, obstructed) != (&unit.departure, unit.doors.obstructed) {
                changed.push((id, lamps, obstructed));
            }
        }
        for (id, lamps, obstructed) in changed {
            let unit = &mut self.units[id.index()];
            (unit.departure, unit.doors.obstructed) = (lamps, obstructed);
            self.rewire(id);
        }
    }
}
