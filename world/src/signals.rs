//! Lineside signals outside Level 2, and the ATB-EG code in the rails before them.

use std::collections::BTreeSet;

use etcs_proto::Level;
use etcs_railway::{BoardId, Layout, UnitId};
use etcs_units::{Distance, Speed, Tick};

use crate::World;
use crate::train::TrainId;

const CODES_KMH: [u32; 5] = [40, 60, 80, 130, 140];
/// The code drops this far before a signal at stop or a lower line speed. It is an assumption.
const WARNING: Distance = Distance::from_metres(1200.0);

#[derive(Debug, Default)]
pub(crate) struct Signals {
    at_proceed: BTreeSet<BoardId>,
    /// The last tick in which the interlocking's next sign of life may come.
    pub(crate) hold_until: Tick,
    /// The units that pick up a code.
    coded: BTreeSet<UnitId>,
}

impl Signals {
    /// When they go to stop, unless the interlocking is heard.
    pub(crate) fn lapse(&self) -> Tick {
        if self.at_proceed.is_empty() { Tick::NEVER } else { self.hold_until.next() }
    }

    pub(crate) fn is_cleared(&self, board: BoardId) -> bool {
        self.at_proceed.contains(&board)
    }

    /// Gives `None` for a marker board.
    pub(crate) fn shows_proceed(&self, layout: &Layout, board: BoardId) -> Option<bool> {
        let level = layout.tracks[layout.boards[board].position.way.track].level;
        (level != Level::Two).then(|| self.is_cleared(board))
    }
}

impl World {
    pub(crate) fn set_signal(&mut self, board: BoardId, proceed: bool) {
        let at_proceed = &mut self.signals.at_proceed;
        if if proceed { at_proceed.insert(board) } else { at_proceed.remove(&board) } {
            self.lookouts.disturb_lineside(self.railway.layout.boards[board].position.way.track);
            for unit in self.signals.coded.clone() {
                self.rewire(unit);
            }
        }
    }

    pub(crate) fn watch_interlocking(&mut self, now: Tick) {
        if now >= self.signals.lapse() {
            self.signals.at_proceed.clone().into_iter().for_each(|board| self.set_signal(board, false));
        }
    }

    /// Says whether the code under any open cab of the train has changed.
    pub(crate) fn pick_up_codes(&mut self, id: TrainId) -> bool {
        let (layout, train, mut changed) = (&self.railway.layout, &self.trains[id.0], false);
        let is_on_coded_track = train.ways().any(|way| layout.tracks[way.track].level == Level::Ntc);
        if !is_on_coded_track && self.signals.coded.is_empty() {
            return false;
        }
        for placed @ (vehicle, _) in train.placed() {
            let open = self.units[vehicle.unit.index()].open_cab().filter(|_| is_on_coded_track);
            let front = open.map(|cab| train.end(layout, placed, cab));
            let code =
                front.filter(|front| layout.tracks[front.way.track].level == Level::Ntc).map(|front| {
                    let at_stop = |board| self.signals.shows_proceed(layout, board) == Some(false);
                    let limits = self.line_ahead(front, WARNING).map(|piece| {
                        let is_near = |board: BoardId| {
                            (Distance::ZERO..=WARNING)
                                .contains(&(piece.start + layout.boards[board].position.along))
                        };
                        let must_stop =
                            layout.boards_on(piece.way).any(|board| is_near(board) && at_stop(board));
                        if must_stop { Speed::ZERO } else { layout.tracks[piece.way.track].speed }
                    });
                    let under_train = train.ways().map(|way| layout.tracks[way.track].speed);
                    let limit = limits.chain(under_train).fold(Speed::INFINITY, Speed::min).kmh().round();
                    CODES_KMH.into_iter().rfind(|&code| f64::from(code) <= limit).unwrap_or(CODES_KMH[0])
                });
            if std::mem::replace(&mut self.units[vehicle.unit.index()].track_code, code) != code {
                changed = true;
                self.signals.coded.remove(&vehicle.unit);
                self.signals.coded.extend(code.map(|_| vehicle.unit));
            }
        }
        changed
    }
}
