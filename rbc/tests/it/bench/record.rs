//! What the RBCs have sent so far.

use etcs_subset026::TrackMessage;

use super::{Authority, Bench};

impl Bench {
    pub(crate) fn last(&self, engine: u32, number: u8) -> &TrackMessage {
        let mut received = self.trains[&engine].received.iter();
        received
            .rfind(|it| it.body.number() == number)
            .unwrap_or_else(|| panic!("no {number}: {:#?}", self.remarks))
    }

    pub(crate) fn numbers(&self, engine: u32) -> Vec<u8> {
        self.trains[&engine].received.iter().map(|message| message.body.number()).collect()
    }

    /// Messages 3 and 33.
    pub(crate) fn authorities(&self, engine: u32) -> Vec<Authority> {
        let received = self.trains[&engine].received.iter();
        received.filter(|message| matches!(message.body.number(), 3 | 33)).map(Authority::of).collect()
    }

    pub(crate) fn authority(&self, engine: u32) -> Authority {
        self.authorities(engine).pop().unwrap_or_else(|| panic!("no authority: {:#?}", self.remarks))
    }

    /// The track and the metres along it at which the dispatcher sees a train's front end.
    pub(crate) fn front(&self, engine: u32) -> Option<(&str, f64)> {
        let front = self.shown[&engine].front?;
        let tracks = &self.railway.layout.tracks;
        Some((&tracks[tracks.checked(front.track)?].name, front.at_m))
    }

    pub(crate) fn remarks_with(&self, words: &str) -> usize {
        self.remarks.iter().filter(|remark| remark.contains(words)).count()
    }
}
