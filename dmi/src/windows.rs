//! The windows of chapter 11: their names, parents and enabling rules, and what the menus hold.

use etcs_proto::evc_state::{Enabled, StartUp};
use etcs_proto::window::Kind;
use etcs_proto::{Button, EvcState, Mode};

use crate::button::{button, slotted};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum WindowId {
    Main,
    Override,
    Special,
    RbcContact,
    DataView,
    DriverId,
    Level,
    RunningNumber,
    Adhesion,
    RbcData,
    TrainData,
    SrLimits,
    TrainDataValidation,
    RadioNetwork,
    Settings,
    Language,
    Volume,
    Brightness,
    SystemVersion,
    SetCover,
    SetCoverValidation,
    RemoveCover,
    RemoveCoverValidation,
}

use WindowId::*;

/// In the order of [`WindowId`]: the id, the title, the kind, and the parent by table 47.
const WINDOWS: [(WindowId, &str, &str, Kind, Option<WindowId>); 23] = [
    (Main, "main", "Main", Kind::Menu, None),
    (Override, "override", "Override", Kind::Menu, None),
    (Special, "special", "Special", Kind::Menu, None),
    (RbcContact, "rbc-contact", "Radio data", Kind::Menu, Some(Main)),
    (DataView, "data-view", "Data view", Kind::DataView, None),
    (DriverId, "driver-id", "Driver ID", Kind::SingleEntry, Some(Main)),
    (Level, "level", "Level", Kind::SingleEntry, Some(Main)),
    (RunningNumber, "running-number", "Train running number", Kind::SingleEntry, Some(Main)),
    (Adhesion, "adhesion", "Adhesion", Kind::SingleEntry, Some(Special)),
    (RbcData, "rbc-data", "RBC data", Kind::FullEntry, Some(RbcContact)),
    (TrainData, "train-data", "Train data", Kind::FullEntry, Some(Main)),
    (SrLimits, "sr-limits", "SR speed / distance", Kind::FullEntry, Some(Special)),
    (TrainDataValidation, "train-data-validation", "Validate train data", Kind::Validation, Some(Main)),
    (RadioNetwork, "radio-network", "Radio network ID", Kind::SingleEntry, Some(RbcContact)),
    (Settings, "settings", "Settings", Kind::Menu, None),
    (Language, "language", "Language", Kind::SingleEntry, Some(Settings)),
    (Volume, "volume", "Volume", Kind::SingleEntry, Some(Settings)),
    (Brightness, "brightness", "Brightness", Kind::SingleEntry, Some(Settings)),
    (SystemVersion, "system-version", "System version", Kind::DataView, Some(Settings)),
    (SetCover, "set-cover", "Set VBC", Kind::FullEntry, Some(Settings)),
    (SetCoverValidation, "set-cover-validation", "Validate set VBC", Kind::Validation, Some(Settings)),
    (RemoveCover, "remove-cover", "Remove VBC", Kind::FullEntry, Some(Settings)),
    (
        RemoveCoverValidation,
        "remove-cover-validation",
        "Validate remove VBC",
        Kind::Validation,
        Some(Settings),
    ),
];

impl WindowId {
    pub(crate) fn find(id: &str) -> Option<Self> {
        WINDOWS.iter().find(|row| row.1 == id).map(|row| row.0)
    }

    pub(crate) fn id(self) -> &'static str {
        WINDOWS[self as usize].1
    }

    pub(crate) fn title(self) -> &'static str {
        WINDOWS[self as usize].2
    }

    pub(crate) fn kind(self) -> Kind {
        WINDOWS[self as usize].3
    }

    pub(crate) fn parent(self) -> Option<Self> {
        WINDOWS[self as usize].4
    }

    pub(crate) fn validation(self) -> Option<Self> {
        match self {
            TrainData => Some(TrainDataValidation),
            SetCover => Some(SetCoverValidation),
            RemoveCover => Some(RemoveCoverValidation),
            _ => None,
        }
    }

    /// Whether a driver may turn aside to it from this step of start-up, and close it again (11.7.2.2).
    pub(crate) fn is_detour_from(self, step: StartUp) -> bool {
        match step {
            StartUp::DriverId => matches!(self, RunningNumber | Settings) || self.parent() == Some(Settings),
            StartUp::RbcContact => self.parent() == Some(RbcContact),
            StartUp::Level | StartUp::None => false,
        }
    }

    pub(crate) fn takes_data(self) -> bool {
        !matches!(self.kind(), Kind::Menu | Kind::DataView)
    }

    /// Table 48. The EVC works out the conditions of tables 33 to 37.
    pub(crate) fn is_enabled(self, state: &EvcState) -> bool {
        let enabled = enabled(state);
        match self {
            Main | Override | Special | DataView | Settings => true,
            DriverId => enabled.driver_id,
            Level => enabled.level,
            RunningNumber => enabled.running_number,
            Adhesion => enabled.adhesion,
            RbcContact => RbcData.is_enabled(state) || enabled.radio_network,
            RadioNetwork => enabled.radio_network,
            Language | Volume | Brightness | SystemVersion => enabled.settings,
            SetCover | SetCoverValidation => enabled.set_cover,
            RemoveCover | RemoveCoverValidation => enabled.remove_cover,
            RbcData => enabled.rbc_contact || state.start_up() == StartUp::RbcContact,
            TrainData | TrainDataValidation => enabled.train_data,
            SrLimits => enabled.staff_responsible_limits,
        }
    }

    /// Tables 33 to 37, and 11.3.3.5.
    pub(crate) fn menu(self, state: &EvcState) -> Vec<Button> {
        let enabled = enabled(state);
        let opens = |slot, window: Self, label| slotted(slot, window.id(), label, window.is_enabled(state));
        let delayed =
            |slot, id, label, enabled| Button { delayed: true, ..slotted(slot, id, label, enabled) };
        match self {
            Main => vec![
                slotted(1, "start", "Start", enabled.start),
                opens(2, DriverId, DriverId.title()),
                opens(3, TrainData, TrainData.title()),
                opens(5, Level, Level.title()),
                opens(6, RunningNumber, RunningNumber.title()),
                if state.mode() == Mode::Sh {
                    delayed(7, "exit-shunting", "Exit Shunting", enabled.exit_shunting)
                } else {
                    delayed(7, "shunting", "Shunting", enabled.shunting)
                },
                delayed(8, "non-leading", "Non-Leading", enabled.non_leading),
                delayed(9, "maintain-shunting", "Maintain Shunting", enabled.maintain_shunting),
                opens(10, RbcContact, RbcContact.title()),
            ],
            Override => vec![slotted(1, "eoa", "EOA", enabled.r#override)],
            Special => vec![
                opens(1, Adhesion, Adhesion.title()),
                opens(2, SrLimits, SrLimits.title()),
                delayed(3, "train-integrity", "Train integrity", enabled.train_integrity),
            ],
            Settings => (1..)
                .zip([Language, Volume, Brightness, SystemVersion, SetCover, RemoveCover])
                .map(|(slot, window)| opens(slot, window, window.title()))
                .collect(),
            RbcContact => {
                let may_call = RbcData.is_enabled(state);
                vec![
                    slotted(
                        1,
                        "contact-last-rbc",
                        "Contact last RBC",
                        may_call && state.rbc_contact.is_some(),
                    ),
                    slotted(2, "short-number", "Use short number", may_call),
                    opens(3, RbcData, "Enter RBC data"),
                    delayed(4, RadioNetwork.id(), "Radio Network ID", enabled.radio_network),
                ]
            }
            DriverId if state.start_up() == StartUp::DriverId => {
                vec![opens(0, RunningNumber, "TRN"), button(Settings.id(), Settings.title(), true)]
            }
            _ => Vec::new(),
        }
    }
}

fn enabled(state: &EvcState) -> Enabled {
    state.enabled.unwrap_or_default()
}
