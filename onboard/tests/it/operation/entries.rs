//! What a driver may enter beyond a plain start of mission (3.6.5.2, 3.15.9, 3.18).

use etcs_proto::Mode::*;
use etcs_proto::driver_request::{Request, Selection, StaffResponsibleLimits};
use etcs_proto::evc_state::Connection;
use etcs_proto::train_data::{self, AxleLoad, Category};
use etcs_proto::{Cab, Level, TrainData};
use etcs_subset026::{AxleLoadCategory, CantDeficiency, Integrity, LoadingGauge, TrackBody, TrainBody};

use crate::bench::*;

#[test]
fn another_kind_of_train_is_reported_and_loses_its_authority() {
    let mut bench = Bench::in_mode(Fs);
    let (own, end) = (bench.state.train_data.unwrap(), bench.end_of_authority());
    bench.request(Request::TrainData(TrainData { airtight: Some(true), ..own }));
    assert_eq!(bench.end_of_authority(), end);
    bench.request(Request::TrainData(TrainData {
        category: Category::Pass1.into(),
        axle_load: AxleLoad::D4xl.into(),
        airtight: Some(true),
        loading_gauge: train_data::LoadingGauge::Gb.into(),
        ..own
    }));
    let TrainBody::TrainData(sent) = &bench.rbc.last(129).body else { panic!() };
    assert_eq!(
        (sent.cant_deficiency, sent.axle_load, sent.airtight, sent.loading_gauge),
        (CantDeficiency::Mm80, AxleLoadCategory::D4Xl, true, LoadingGauge::Gb)
    );
    assert!(bench.remarked("authority withdrawn to the train"));
}

#[test]
fn the_driver_confirms_integrity_at_standstill_for_one_report() {
    let mut bench = Bench::in_mode(Fs);
    bench.select(Selection::TrainIntegrity);
    let report = bench.rbc.position();
    assert_eq!(report.integrity, Integrity::ConfirmedByDriver);
    assert_near(report.safe_length.metres(), LENGTH + report.over_reading.unwrap().metres(), 0.2);
    bench.drive_to(START + 100.0, 30.0);
    assert!(!bench.offers().train_integrity);
    bench.stop();
    assert_eq!(bench.rbc.position().integrity, Integrity::NoInformation);
}

#[test]
fn the_short_number_finds_an_rbc_that_was_not_known() {
    let mut bench = Bench::with(|setup| setup.stored.rbc = None);
    bench.identify(Cab::A);
    bench.enter_level(Level::Two);
    assert_eq!(bench.state.rbc_contact, None);
    bench.select(Selection::ShortNumber);
    bench.wait(1.0);
    assert_eq!(bench.rbc.numbers(), [155, 159, 157]);
    assert_eq!(bench.state.rbc_contact.as_ref().map(|contact| contact.rbc), Some(RBC.into()));
}

#[test]
fn choosing_a_radio_network_ends_the_session() {
    let mut bench = Bench::new().prepared();
    assert_eq!(bench.state.connection(), Connection::Up);
    bench.select(Selection::RadioNetwork);
    bench.wait(1.0);
    assert_eq!((bench.rbc.count(156), bench.state.connection()), (1, Connection::None));
}

#[test]
fn the_driver_sets_up_to_ten_balise_covers_in_stand_by() {
    // The codes of the DMI specification's figures 128 and 129: marker 48, country 926, for 4 days.
    let (set, remove) = (321_456, 50_078);
    let mut bench = Bench::new().prepared();
    assert!(!bench.offers().remove_cover);
    bench.request(Request::SetCover(set));
    bench.request(Request::SetCover(1 << 24));
    assert_eq!(bench.state.covers, [set]);
    bench.request(Request::RemoveCover(remove));
    assert!(bench.state.covers.is_empty());
    (0..11).for_each(|marker| bench.request(Request::SetCover(set + marker)));
    assert_eq!((bench.state.covers.len(), bench.offers().set_cover), (10, false));
    assert!(!Bench::in_mode(Fs).offers().set_cover);
}

#[test]
fn what_is_left_of_the_staff_responsible_distance_is_proposed() {
    let mut bench = Bench::in_mode(Sr);
    bench.request(Request::StaffResponsibleLimits(StaffResponsibleLimits { speed_kmh: 25, distance_m: 450 }));
    let from = bench.unit.at;
    bench.drive_to(from + 100.0, 20.0);
    bench.stop();
    let proposed = bench.state.staff_responsible_limits.unwrap();
    assert_eq!(proposed.speed_kmh, 25);
    assert_near(proposed.distance_m.into(), 450.0 - (bench.unit.at - from), 0.6);
}

#[test]
fn another_kind_of_train_takes_no_authority_until_the_rbc_has_acknowledged_it() {
    for (axle_load, waits) in [(AxleLoad::C2, false), (AxleLoad::E5, true)] {
        let mut bench = Bench::in_mode(Fs);
        bench.rbc.ignores = vec![129];
        let own = bench.state.train_data.unwrap();
        bench.request(Request::TrainData(TrainData { axle_load: axle_load.into(), length_m: 160, ..own }));
        bench.authorise(authority(4000.0), []);
        assert_near(bench.end_of_authority(), if waits { START } else { 4000.0 }, 0.01);

        bench.radio(TrackBody::TrainDataAcknowledged { request: bench.rbc.last(129).timestamp }, []);
        bench.authorise(authority(5000.0), []);
        assert_near(bench.end_of_authority(), 5000.0, 0.01);
    }
}
