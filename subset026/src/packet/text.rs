//! Text for the driver.

use etcs_units::{Distance, Seconds};

use crate::coder::Round::Nearest;
use crate::coder::{Coder, Layout, Raw};
use crate::variable::*;
use crate::{FixedText, Level, Mode, RbcId, Scale, TextClass, TextConfirmation};

/// Packet 72, with up to 255 characters of ISO 8859-1, or packet 76 (7.4.2.23, 7.4.2.24).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TextMessage<T> {
    pub display: TextDisplay,
    pub text: T,
}

/// When a text is shown and how it is acknowledged. `None` means that there is no such event.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TextDisplay {
    pub scale: Scale,
    pub class: TextClass,
    /// Q_TEXTDISPLAY: otherwise one event is enough to start or end the display.
    pub needs_all_events: bool,
    pub start: Option<Distance>,
    pub start_mode: Option<Mode>,
    pub start_level: Option<Level>,
    /// L_TEXTDISPLAY.
    pub length: Option<Distance>,
    pub duration: Option<Seconds>,
    pub end_mode: Option<Mode>,
    pub end_level: Option<Level>,
    pub confirmation: TextConfirmation,
    /// Q_CONFTEXTDISPLAY: acknowledging alone does not end the display. Only with a confirmation, from
    /// version 2.
    pub stays_until_end_event: bool,
    /// Only with a confirmation, from version 2.
    pub report: Option<TextReport>,
}

/// Where to report the driver's acknowledgement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TextReport {
    pub id: u8,
    pub rbc: RbcId,
}

impl Layout for TextMessage<String> {
    fn layout(&mut self, c: &mut Coder) {
        self.display.layout(c);
        let mut characters: Vec<char> = self.text.chars().collect();
        c.counted(L_TEXT, &mut characters, 0, |c, character| c.field(X_TEXT, character));
        self.text = characters.into_iter().collect();
    }
}

impl Layout for TextMessage<FixedText> {
    fn layout(&mut self, c: &mut Coder) {
        self.display.layout(c);
        c.field(Q_TEXT, &mut self.text);
    }
}

impl Layout for TextDisplay {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| {
            c.field(Q_TEXTCLASS, &mut self.class);
            c.field(Q_TEXTDISPLAY, &mut self.needs_all_events);
            c.measure(D_TEXTDISPLAY, &mut self.start, Nearest);
            mode_event(c, &mut self.start_mode);
            c.any_level(M_LEVELTEXTDISPLAY, &mut self.start_level);
            c.measure(L_TEXTDISPLAY, &mut self.length, Nearest);
            c.measure(T_TEXTDISPLAY, &mut self.duration, Nearest);
            mode_event(c, &mut self.end_mode);
            c.any_level(M_LEVELTEXTDISPLAY, &mut self.end_level);
        });
        c.field(if c.is_version_1() { v1::Q_TEXTCONFIRM } else { Q_TEXTCONFIRM }, &mut self.confirmation);
        if self.confirmation != TextConfirmation::None && !c.is_version_1() {
            c.field(Q_CONFTEXTDISPLAY, &mut self.stays_until_end_event);
            c.option(Q_TEXTREPORT, &mut self.report, |c, report| {
                c.field(NID_TEXTMESSAGE, &mut report.id);
                c.rbc(&mut report.rbc);
            });
        }
    }
}

/// M_MODETEXTDISPLAY, in which the modes without a text display are spare (7.5.1.73, 6.5.1.5.29).
fn mode_event(c: &mut Coder, event: &mut Option<Mode>) {
    const ANY_MODE: u64 = 15;
    let write = |event: &Option<Mode>| Some(event.map_or(ANY_MODE, |mode| mode as u64));
    c.map(M_MODETEXTDISPLAY, event, write, |raw| (raw != ANY_MODE).then(|| Mode::from_raw(raw)));
    let spare = event.is_some_and(|mode| match mode {
        Mode::NonLeading => !c.is_version_1(),
        Mode::LimitedSupervision => c.is_version_1(),
        Mode::Shunting | Mode::Sleeping | Mode::PassiveShunting => true,
        Mode::SystemFailure | Mode::Isolation | Mode::NationalSystem => true,
        _ => false,
    });
    if spare {
        c.refuse();
    }
}
