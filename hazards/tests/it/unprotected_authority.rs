use etcs_proto::*;

use crate::rig::Rig;

/// 4074 stands 20 m before board A in Full Supervision, with an authority of this length.
fn authorised(metres: f64) -> Rig {
    let mut rig = Rig::new();
    rig.truth(&[rig.unit(0, ("W1", 910.0), ("W1", 980.0), 0.0)], &[]);
    rig.authorise(Mode::Fs, metres);
    rig
}

fn findings(mut rig: Rig) -> Vec<String> {
    (0..50).for_each(|_| rig.tick(&[]));
    rig.monitor
        .findings()
        .iter()
        .filter(|finding| finding.id == etcs_hazards::UNPROTECTED_AUTHORITY)
        .map(|finding| finding.sentence.replace("the Full Supervision authority of 4074 ", ""))
        .collect()
}

#[test]
fn an_authority_to_the_board_or_over_its_locked_route_is_sound() {
    assert!(findings(authorised(20.0)).is_empty());
    let mut rig = authorised(590.0);
    rig.lock("A-1E");
    assert!(findings(rig).is_empty());
}

#[test]
fn an_authority_without_its_route_is_found_once() {
    assert_eq!(
        findings(authorised(590.0)),
        ["leads over track P1-toe, which no route locks in that direction"]
    );
    let mut opposed = authorised(590.0);
    opposed.lock("1W-104");
    assert_eq!(findings(opposed).len(), 1);
}

#[test]
fn points_that_truly_lie_otherwise_are_found() {
    for (lie, flaw) in
        [(Lie::Reverse, "leads over track P1-reverse"), (Lie::Unknown, "goes beyond track P1-toe")]
    {
        let mut rig = authorised(590.0);
        rig.lock("A-1E");
        rig.lay(0, lie);
        assert!(findings(rig)[0].starts_with(flaw));
    }
}

#[test]
fn a_train_within_the_authority_is_found_and_one_beyond_it_is_not() {
    for (metres, found) in [(590.0, vec!["leads into 4206 on track 1"]), (400.0, vec![])] {
        let mut rig = authorised(metres);
        rig.lock("A-1E");
        rig.truth(&[rig.unit(1, ("1", 250.0), ("1", 320.0), 0.0)], &[]);
        assert_eq!(findings(rig), found);
    }
}
