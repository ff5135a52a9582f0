//! All that the monitor can raise.

use crate::UNPROTECTED_AUTHORITY;

const FINDINGS: &[(&str, &str, &str)] = &[
    ("combining/H-1", "combining/H-1", "A train stands, or runs below the best permitted speed"),
    ("combining/H-2", "combining/H-2", "The right movement authority is not given, or not kept to"),
    ("combining/UCA-1", "combining/H-2", "The dispatcher sets no on-sight route"),
    (
        "combining/UCA-2",
        "combining/H-2",
        "The dispatcher sets another kind of route, or sends the train past its board",
    ),
    ("combining/UCA-3", "combining/H-2", "The dispatcher sets the on-sight route to the wrong track"),
    ("combining/UCA-4", "combining/H-2", "The dispatcher sets the on-sight route while train 1 moves"),
    ("combining/UCA-5", "combining/H-1", "The driver gives no power while too slow"),
    ("combining/UCA-6", "combining/H-1", "The driver gives power while too fast"),
    ("combining/UCA-7", "combining/H-1", "The driver gives too little power"),
    ("combining/UCA-8", "combining/H-1", "The driver gives power too late"),
    ("combining/UCA-9", "combining/H-1", "The driver eases off too early"),
    ("combining/UCA-10", "combining/H-1", "The driver keeps the power on too long"),
    ("combining/UCA-11", "combining/H-1", "The driver does not brake while too fast"),
    ("combining/UCA-12", "combining/H-1", "The driver brakes without need"),
    ("combining/UCA-13", "combining/H-1", "The driver brakes too little"),
    ("combining/UCA-14", "combining/H-1", "The driver stops short of the place"),
    ("combining/UCA-15", "combining/H-1", "The driver brakes late after a warning"),
    ("combining/UCA-16", "combining/H-1", "The driver releases the brake before the train stands"),
    ("combining/UCA-17", "combining/H-2", "The driver does not acknowledge On Sight"),
    ("combining/UCA-18", "combining/H-1", "The driver leaves the cab live"),
    ("combining/UCA-19", "combining/H-1", "The driver switches off with driving still to do"),
    ("combining/UCA-20", "combining/H-1", "The driver does not couple"),
    ("combining/UCA-21", "combining/H-1", "The driver couples against the procedure"),
    ("combining/UCA-22", "combining/H-1", "The driver couples before the other train is ready"),
    ("combining/UCA-23", "combining/H-1", "The driver leaves the coupling unfinished"),
    ("combining/UCA-24", "combining/H-2", "The trackside gives no on-sight authority"),
    ("combining/UCA-25", "combining/H-2", "The trackside gives an on-sight authority to the wrong track"),
    ("combining/UCA-26", "combining/H-2", "The trackside keeps a session after switch-off"),
    ("combining/UCA-27", "combining/H-2", "The trackside ends the session of a train that is being driven"),
    (
        "interlocking/H-1",
        "interlocking/H-1",
        "A train cannot stop before points that lead it to another train",
    ),
    (
        "interlocking/H-2",
        "interlocking/H-2",
        "A train is on, or cannot stop before, points that move or lie against it",
    ),
    ("interlocking/H-3", "interlocking/H-3", "A train cannot stop before another that is foul of its track"),
    ("interlocking/UCA-1", "interlocking/H-2", "Nothing holds the points that a train is on"),
    ("interlocking/UCA-2", "interlocking/H-2", "The interlocking throws the points that a train is on"),
    ("interlocking/UCA-3", "interlocking/H-1", "An authority leads over facing points into another train"),
    (
        "interlocking/UCA-4",
        "interlocking/H-2",
        "An authority leads through points that are set for the other leg",
    ),
    (
        "interlocking/UCA-5",
        "interlocking/H-3",
        "An authority converges on a train that is foul on the other leg",
    ),
    ("interlocking/UCA-6", "interlocking/H-2", "An authority leads over points whose throw has not ended"),
    ("interlocking/UCA-7", "interlocking/H-3", "An authority diverges past a train that is still foul"),
    (
        "interlocking/UCA-8",
        "interlocking/H-2",
        "A train loses its route and its authority within its braking distance",
    ),
    ("interlocking/UCA-9", "interlocking/H-1", "An authority outlives its cancelled route"),
    (
        UNPROTECTED_AUTHORITY,
        UNPROTECTED_AUTHORITY,
        "A full authority leads off its locked route, or into a train",
    ),
];

/// Each finding's id, the id of the hazard that it leads to, and its title.
pub fn findings() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> + Clone {
    [
        FINDINGS,
        crate::crossings::FINDINGS,
        crate::restrictions::FINDINGS,
        crate::platforms::FINDINGS,
        crate::semi_automatic::FINDINGS,
        crate::driverless::FINDINGS,
    ]
    .into_iter()
    .flatten()
    .copied()
}
