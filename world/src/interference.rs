//! What faults short of an outage do to one unit's radio frames.

use std::collections::BTreeMap;

use etcs_bus::Chance;
use etcs_proto::RadioFrame;
use etcs_proto::fault::RadioTrouble;
use etcs_proto::fault::radio_trouble::Kind;
use etcs_proto::radio_frame::Kind as Frame;
use etcs_units::{Seconds, Tick};

/// What is to become of one frame.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fate {
    pub(crate) lost: bool,
    pub(crate) damaged: bool,
    pub(crate) doubled: bool,
    /// Later frames may pass it.
    pub(crate) overtaken: bool,
    pub(crate) delay: Seconds,
}

#[derive(Debug)]
struct Source {
    trouble: RadioTrouble,
    chance: Chance,
    /// The burst that is under way or comes next.
    burst: (Tick, Tick),
}

/// By the id of their fault.
#[derive(Debug, Default)]
pub(crate) struct Interference(BTreeMap<u32, Source>);

impl Interference {
    pub(crate) fn start(&mut self, id: u32, trouble: RadioTrouble, chance: Chance, now: Tick) {
        self.0.insert(id, Source { trouble, chance, burst: (now, now) });
    }

    pub(crate) fn end(&mut self, id: u32) {
        self.0.remove(&id);
    }

    pub(crate) fn fate(&mut self, frame: &RadioFrame, to_rbc: bool, now: Tick) -> Fate {
        let mut fate = Fate::default();
        for source in self.0.values_mut() {
            let RadioTrouble { amount, seconds, message, .. } = source.trouble;
            // NID_MESSAGE is the first byte of every message.
            let is_hit = frame.kind() == Frame::Data
                && source.trouble.to_rbc.is_none_or(|only| only == to_rbc)
                && message
                    .is_none_or(|only| frame.data.first().is_some_and(|&number| u32::from(number) == only));
            match source.trouble.kind() {
                Kind::SlowSetUp if frame.kind() == Frame::Connect => {
                    fate.delay += Seconds::from_secs(seconds)
                }
                _ if !is_hit => {}
                Kind::Loss => fate.lost |= source.chance.happens(amount),
                Kind::Corruption => fate.damaged |= source.chance.happens(amount),
                Kind::Duplication => fate.doubled |= source.chance.happens(amount),
                Kind::Reordering => fate.overtaken |= source.chance.happens(amount),
                Kind::BurstLoss => fate.lost |= source.is_in_burst(now),
                Kind::Delay => fate.delay += Seconds::from_secs(seconds + source.chance.between(0.0, amount)),
                Kind::SlowSetUp | Kind::Drop | Kind::Unspecified => {}
            }
        }
        fate
    }
}

impl Source {
    /// Bursts and the gaps between them have random lengths, as in Gilbert's model.
    fn is_in_burst(&mut self, now: Tick) -> bool {
        let RadioTrouble { amount, seconds, .. } = self.trouble;
        if !(amount > 0.0 && seconds > 0.0) {
            return false;
        }
        while self.burst.1 <= now {
            let start =
                self.burst.1 + Seconds::from_secs(self.chance.interval(seconds * (1.0 - amount) / amount));
            self.burst =
                (start, (start + Seconds::from_secs(self.chance.interval(seconds))).max(start.next()));
        }
        self.burst.0 <= now
    }
}
