use etcs_proto::Level::*;
use etcs_proto::driver_request::Request;
use etcs_proto::evc_state::StartUp;
use etcs_proto::*;

use crate::bench::Bench;

#[test]
fn only_the_levels_of_the_tracksides_table_can_be_chosen() {
    for (table, offered) in [(&[][..], "2 0 ntc"), (&[Two], "2"), (&[Zero, Ntc], "0 ntc")] {
        let mut cab = Bench::in_mode(Mode::Fs);
        cab.enable(|enabled| enabled.level = true);
        cab.evc(|state| state.supported_levels = table.iter().map(|&level| level.into()).collect());
        cab.touch("main level");
        let keys =
            ["1", "2", "3", "0", "ntc"].into_iter().filter(|it| cab.offers(&format!("key-level-{it}")));
        assert_eq!(keys.collect::<Vec<_>>().join(" "), offered);
    }
}

#[test]
fn a_level_that_is_not_valid_is_proposed_but_has_no_symbol() {
    let mut cab = Bench::in_mode(Mode::Sb);
    cab.evc(|state| {
        (state.level, state.invalid_level) = (Unspecified.into(), Zero.into());
        state.set_start_up(StartUp::Level);
    });
    assert_eq!((cab.selected().value.as_str(), cab.symbol("C8")), ("Level 0", None));
    assert_eq!(cab.touch("field-level"), [Request::Level(Zero.into())]);
}
