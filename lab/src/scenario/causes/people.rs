//! The errors and wrong beliefs of people. Each holds until its fault ends or the person realises it.

use etcs_bus::Address;
use etcs_proto::fault::belief::Topic;
use etcs_proto::fault::omission::Action;
use etcs_proto::fault::{Belief, Cause, Hesitation, Omission, RouteMixUp, Slip};

use super::{Placed, Row, found};
use crate::scenario::phrase::{Vocabulary, Words};

pub(super) const DRIVERS: &[Row] = &[
    ("driver {driver} does not {action}", "An omission", |words, names| {
        driver(words, names, omission(action(&words.text(1))))
    }),
    (
        "driver {driver} is {number} s slow to {action}",
        "A delay, for the actions of the DMI and of coupling, and for an obstacle signal",
        |words, names| {
            let action = action(&words.text(2));
            if !DELAYED.contains(&action) {
                return Err(format!("a driver cannot be slow to {}, but only not do so", words.text(2)));
            }
            driver(words, names, hesitation(action, words.number(1)))
        },
    ),
    (
        "driver {driver} is distracted",
        "The lever stays and prompts wait, until a sound or an intervention rouses the driver",
        |words, names| driver(words, names, omission(Action::PayAttention)),
    ),
    ("driver {driver} mishears instructions", "The first read-back of each is wrong", |words, names| {
        driver(words, names, omission(Action::HearInstruction))
    }),
    ("driver {driver} switches the control current off by accident", "Once", |words, names| {
        driver(words, names, Cause::Slip(Slip { action: Action::SwitchOff.into() }))
    }),
    (
        "driver {driver} connects the couplers before they touch",
        "And takes that step for done",
        |words, names| driver(words, names, Cause::Slip(Slip { action: Action::Connect.into() })),
    ),
    (
        "driver {driver} believes that {name} is {word}",
        "The duty's steps for that case are done, such as another procedure's",
        |words, names| {
            let (name, word) = (words.text(1), words.text(2));
            let condition = (found(names.driver(&words.text(0)))?, name.clone(), word.clone());
            if !names.names.conditions.contains(&condition) {
                return Err(format!("no step of that driver's duty begins with `if {name} is {word}:`"));
            }
            driver(
                words,
                names,
                Cause::Belief(Belief { topic: Topic::Named.into(), name, word, number: 0.0 }),
            )
        },
    ),
    (
        "driver {driver} takes the train to be {number} m long",
        "That moves the stop at a platform, and is entered at a start of mission",
        |words, names| driver(words, names, belief(Topic::TrainLength, words.number(1))),
    ),
    (
        "driver {driver} is used to a train {number} times as heavy",
        "Under 1, power and braking are too weak and end too soon. Over 1, the reverse",
        |words, names| driver(words, names, belief(Topic::TrainWeight, words.number(1))),
    ),
    (
        "driver {driver} aims {number} m short",
        "Of the stop at a platform or before a train",
        |words, names| driver(words, names, belief(Topic::StoppingPlace, 0.0 - words.number(1))),
    ),
    ("driver {driver} aims {number} m too far", "At a platform", |words, names| {
        driver(words, names, belief(Topic::StoppingPlace, words.number(1)))
    }),
    ("driver {driver} takes the speed limit to be {number} km/h", "And keeps to it", |words, names| {
        driver(words, names, belief(Topic::SpeedLimit, words.number(1)))
    }),
];

pub(super) const DISPATCHER: &[Row] = &[
    ("the dispatcher does not wait for standstill", "The train's being in the track is enough", |_, _| {
        Ok((vec![Address::DISPATCHER_SEAT], omission(Action::CheckStandstill)))
    }),
    (
        "the dispatcher takes a train under {number} km/h as stopped",
        "This and the rest need the plan's step `let UNIT join UNIT by route ROUTE`",
        |words, names| in_combining(names, belief(Topic::AsGoodAsStopped, words.number(0))),
    ),
    ("the dispatcher doubts a standstill for {number} s", "Unless the driver confirms it", |words, names| {
        in_combining(names, hesitation(Action::SetOnSightRoute, words.number(0)))
    }),
    ("the dispatcher waits for a standstill call", "Any call from the first driver will do", |_, names| {
        in_combining(names, belief(Topic::CallNeeded, 0.0))
    }),
    (
        "the dispatcher expects the first train to move again",
        "Until its driver says that it will not",
        |_, names| in_combining(names, belief(Topic::WillMoveAgain, 0.0)),
    ),
    ("the dispatcher does not know of the combining move", "And sets no route for it", |_, names| {
        in_combining(names, omission(Action::SetOnSightRoute))
    }),
    (
        "the dispatcher takes the combining track for an ordinary one",
        "And asks for a normal route",
        |_, names| in_combining(names, belief(Topic::OrdinaryTrack, 0.0)),
    ),
    (
        "the dispatcher believes that the trains combine on track {track}",
        "And sets the on-sight route there",
        |words, names| {
            in_combining(
                names,
                Cause::Belief(Belief {
                    topic: Topic::CombiningTrack.into(),
                    word: words.text(0),
                    ..Belief::default()
                }),
            )
        },
    ),
    (
        "the dispatcher mistakes route {route} for route {route}",
        "And sets the first where the second is meant",
        |words, names| {
            in_combining(names, Cause::RouteMixUp(RouteMixUp { meant: words.text(1), taken: words.text(0) }))
        },
    ),
];

const DELAYED: [Action; 6] = [
    Action::BrakeForObstacleSignal,
    Action::Acknowledge,
    Action::SwitchOff,
    Action::WaitForOtherDriver,
    Action::Couple,
    Action::Connect,
];

pub(in crate::scenario) fn driver_actions() -> [(&'static str, Action); 9] {
    [
        ("acknowledge", Action::Acknowledge),
        ("stop for the end of authority", Action::StopAtEndOfAuthority),
        ("stop for the train ahead", Action::StopShortOfVehicle),
        ("check the dial against the view", Action::CheckDial),
        ("switch the control current off", Action::SwitchOff),
        ("make sure of the other driver", Action::WaitForOtherDriver),
        ("brake for an obstacle signal", Action::BrakeForObstacleSignal),
        ("couple", Action::Couple),
        ("connect the couplers", Action::Connect),
    ]
}

fn action(words: &str) -> Action {
    driver_actions()
        .into_iter()
        .find(|(known, _)| *known == words)
        .map_or(Action::Unspecified, |(_, action)| action)
}

pub(super) fn omission(action: Action) -> Cause {
    Cause::Omission(Omission { action: action.into() })
}

pub(super) fn hesitation(action: Action, seconds: f64) -> Cause {
    Cause::Hesitation(Hesitation { action: action.into(), seconds })
}

pub(super) fn belief(topic: Topic, number: f64) -> Cause {
    Cause::Belief(Belief { topic: topic.into(), number, ..Belief::default() })
}

pub(super) fn driver(words: &Words, names: &Vocabulary<'_>, cause: Cause) -> Placed {
    Ok((vec![Address::driver_seat(found(names.driver(&words.text(0)))?)], cause))
}

fn in_combining(names: &Vocabulary<'_>, cause: Cause) -> Placed {
    if !names.names.has_combining_move {
        return Err("it needs the step `let UNIT join UNIT by route ROUTE` in the dispatcher's plan".into());
    }
    Ok((vec![Address::DISPATCHER_SEAT], cause))
}
