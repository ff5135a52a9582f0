//! Entering data on a mission, and what a change of train data does to the stored track (3.18.3, 4.4.11.1.5).

use etcs_proto::Mode::*;
use etcs_proto::driver_request::{Entry, Request};
use etcs_proto::prompt::Subject;
use etcs_proto::train_data::AxleLoad;
use etcs_proto::{Level, TrainData};
use etcs_subset026::{PacketBody, TrackBody, Tsr};

use super::ways::*;
use crate::bench::*;

fn make_heavier(bench: &mut Bench) {
    let own = bench.state.train_data.unwrap();
    bench.request(Request::TrainData(TrainData { axle_load: AxleLoad::E5.into(), ..own }));
    bench.wait(1.0);
}

#[test]
fn a_movement_during_entry_brakes_until_it_is_acknowledged_at_standstill() {
    let train_data = [Fs, Ls, Os, Sr, Un, Sn].map(|mode| (mode, Entry::TrainData));
    for (mode, entry) in train_data.into_iter().chain([(Sr, Entry::StaffResponsibleLimits)]) {
        let mut bench = Bench::in_mode(mode);
        bench.request(Request::Entering(entry.into()));
        bench.drive(10.0);
        bench.tick();
        assert!(bench.is_braking() && bench.shows("Runaway movement"), "{mode:?}");
        bench.stop();
        assert!(bench.is_braking());
        bench.acknowledge(Subject::BrakeRelease(true));
        bench.drive_to(START + 20.0, 10.0);
        assert!(!bench.is_braking() && !bench.shows("Runaway movement"));
    }
}

#[test]
fn a_window_that_is_closed_or_cannot_be_open_lets_the_train_go() {
    for entries in [&[Entry::TrainData, Entry::None][..], &[Entry::StaffResponsibleLimits]] {
        let mut bench = Bench::in_mode(Fs);
        entries.iter().for_each(|&entry| bench.request(Request::Entering(entry.into())));
        bench.drive_to(START + 20.0, 10.0);
        assert_eq!(bench.remarks, [""; 0]);
    }
}

#[test]
fn an_authority_closes_the_window_of_the_limits_but_not_that_of_the_train_data() {
    for (entry, brakes) in [(Entry::StaffResponsibleLimits, false), (Entry::TrainData, true)] {
        let mut bench = Bench::in_mode(Sr);
        bench.request(Request::Entering(entry.into()));
        bench.authorise(authority(END), []);
        bench.drive(10.0);
        bench.wait(1.0);
        assert_eq!((bench.mode(), bench.is_braking()), (Fs, brakes));
    }
}

#[test]
fn another_kind_of_train_loses_the_authority_that_waits_for_a_border_but_not_its_restrictions() {
    let works = PacketBody::Tsr(Tsr { start: m(0.0), end: m(900.0), speed: kmh(60.0), ..Tsr::default() });
    for (is_renewed, mode, permitted) in [(false, Tr, None), (true, Fs, Some(60.0))] {
        let mut bench = Bench::in_mode(Un);
        bench.general([level_order(Level::Two, Some(200.0))]);
        bench.authorise(authority(END), [works.clone()]);
        make_heavier(&mut bench);
        if is_renewed {
            bench.authorise(authority(END), []);
        }
        bench.drive_until_mode_changes(30.0);
        assert_eq!((bench.mode(), bench.gauge.permitted_kmh), (mode, permitted));
    }
}

#[test]
fn another_kind_of_train_loses_a_track_description_that_has_no_authority_yet() {
    let mut bench = Bench::in_mode(Sr);
    bench.general([speeds(&[(0.0, 160.0)]), gradients(&[(0.0, 0.0)])]);
    make_heavier(&mut bench);
    bench.radio(TrackBody::MovementAuthority, [authority(END)]);
    assert!(bench.mode() == Sr && bench.remarked("do not cover it"));
}

#[test]
fn the_track_under_what_is_added_to_a_train_is_not_known() {
    for (mode, words) in [(Fs, "Entering FS"), (Os, "Entering OS")] {
        let mut bench = Bench::in_mode(mode);
        bench.drive_to(400.0, 30.0);
        bench.stop();
        let (own, halt) = (bench.state.train_data.unwrap(), bench.unit.at);
        bench.request(Request::TrainData(own));
        assert!(!bench.shows(words));
        bench.request(Request::TrainData(TrainData { length_m: own.length_m + 100, ..own }));
        assert!(bench.shows(words));
        bench.drive(18.0);
        bench.until(|bench| !bench.shows(words));
        // The former min safe rear end lay 3 m and 2 % of the way behind the estimated one.
        assert_near(bench.unit.at, halt + 100.0 - (3.0 + 0.02 * halt), 0.6);
    }
}
