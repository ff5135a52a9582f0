//! The orientation of a single balise that no linking announces (3.4.2.3.3).

use etcs_proto::driver_request::Selection;

use super::*;

fn lay_singles(bench: &mut Bench, laid: &[(f64, u16)]) {
    bench.unit.balises.clear();
    laid.iter().for_each(|&(place, id)| bench.unit.lay_changed(place, id, [], |it| it.group_size = 1));
}

/// In Non Leading, which reads balises both ways and keeps its session.
fn hauled_among_singles(laid: &[(f64, u16)]) -> Bench {
    let mut bench = on_the_line();
    lay_singles(&mut bench, laid);
    bench.wires(|inputs| inputs.non_leading = true);
    bench.select(Selection::NonLeading);
    bench
}

fn assign_reverse(bench: &mut Bench, id: u16) {
    bench.rbc.reference = Some((Some(group(id)), Validity::Both));
    bench.radio(TrackBody::CoordinateSystem(Direction::Reverse), []);
}

/// The orientation, and the previous group if the report still needs one.
fn reported(bench: &mut Bench) -> (Option<Direction>, Option<BaliseGroupId>) {
    let now = ReportParameters { trigger: ReportTrigger::Now, ..ReportParameters::default() };
    bench.general([PacketBody::ReportParameters(now)]);
    (bench.rbc.position().orientation, bench.rbc.position().previous_lrbg)
}

#[test]
fn after_a_reversal_the_group_before_tells_nothing() {
    let mut bench = hauled_among_singles(&[(200.0, 2)]);
    bench.halt_at(250.0);
    lay_singles(&mut bench, &[(150.0, 3)]);
    bench.halt_at(120.0);
    let report = bench.rbc.position();
    assert_eq!((report.lrbg, report.previous_lrbg), (Some(group(3)), Some(BaliseGroupId::UNKNOWN)));
    assert_eq!([report.orientation, report.side, report.movement], [None; 3]);
}

#[test]
fn an_assignment_for_a_balise_that_was_reached_from_both_sides_is_rejected() {
    let mut bench = hauled_among_singles(&[(150.0, 2), (200.0, 3)]);
    bench.halt_at(250.0);
    bench.halt_at(120.0);
    assign_reverse(&mut bench, 2);
    assert_eq!(reported(&mut bench), (Some(Direction::Reverse), Some(group(3))));
}

#[test]
fn a_balise_that_is_read_again_keeps_the_group_before_it_and_its_orientation() {
    let mut bench = hauled_among_singles(&[(150.0, 2)]);
    bench.halt_at(200.0);
    bench.halt_at(120.0);
    assign_reverse(&mut bench, 2);
    assert_eq!(reported(&mut bench), (Some(Direction::Reverse), None));
    bench.halt_at(200.0);
    assert_eq!(reported(&mut bench), (Some(Direction::Reverse), None));
}
