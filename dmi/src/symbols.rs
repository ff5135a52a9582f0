//! Which symbol stands in which area.

use etcs_proto::TrackCondition::{self, *};
use etcs_proto::evc_state::{Connection, ShownCondition};
use etcs_proto::prompt::Subject;
use etcs_proto::{Colour, EvcState, Level, Mode, Symbol};

pub(crate) fn symbols(state: &EvcState, offered: Option<Subject>, tunnel_shown: bool) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    let mut show = |area: &str, name: &str, colour: Colour| {
        symbols.push(Symbol { area: area.to_owned(), name: name.to_owned(), colour: colour.into() });
    };
    let mode_name = |mode: Mode| format!("mode-{}", mode.abbreviation());
    let coming_level = |level: Level| format!("to-level-{}", level.abbreviation());

    // 8.2.3.1.2.
    match state.mode() {
        Mode::Unspecified | Mode::Np | Mode::Sl | Mode::Ps => {}
        mode @ (Mode::Tr | Mode::Sf) => show("B7", &mode_name(mode), Colour::Red),
        mode => show("B7", &mode_name(mode), Colour::Grey),
    }
    // 8.2.3.2.2.
    match (state.level(), state.mode()) {
        (Level::Unspecified, _) | (Level::Ntc, Mode::Sn | Mode::Nl) => {}
        (level, _) => show("C8", &format!("level-{}", level.abbreviation()), Colour::Grey),
    }
    // 8.2.3.1.6 and 8.2.3.2.8.
    match (offered, state.announced_level()) {
        (Some(Subject::Mode(mode)), _) => {
            show("C1", &mode_name(mode.try_into().unwrap_or_default()), Colour::Yellow)
        }
        (Some(Subject::Level(level)), _) => {
            show("C1", &coming_level(level.try_into().unwrap_or_default()), Colour::Yellow);
        }
        (_, Level::Unspecified) => {}
        (_, level) => show("C1", &coming_level(level), Colour::Grey),
    }
    let braking = state.brake_commanded || matches!(offered, Some(Subject::BrakeRelease(_)));
    for (on, area, name, colour) in [
        (braking, "C9", "brake", Colour::Red),
        (state.override_active, "C7", "override", Colour::Grey),
        (state.reversing_permitted, "C6", "reversing-permitted", Colour::Grey),
        (state.slippery_rail, "A4", "slippery-rail", Colour::Grey),
        (state.connection() == Connection::Up, "E1", "connection-up", Colour::Grey),
        (state.connection() == Connection::Lost, "E1", "connection-lost", Colour::Red),
    ] {
        if on {
            show(area, name, colour);
        }
    }
    // 8.2.3.6.5 and 8.2.3.6.7.
    match tunnel_stopping_area(state).map(condition_symbol) {
        Some((name, colour)) if tunnel_shown => show("C2", &name, colour),
        Some(_) => show("C2-C4", "toggle-tunnel", Colour::Grey),
        None => {}
    }
    symbols
}

pub(crate) fn tunnel_stopping_area(state: &EvcState) -> Option<&ShownCondition> {
    state.conditions.iter().find(|shown| shown.condition() == TunnelStoppingArea)
}

/// Whether it is shown among the orders, under the dial and in the planning area.
pub(crate) fn is_order(condition: TrackCondition) -> bool {
    !matches!(condition, Unspecified | TunnelStoppingArea)
}

/// Tables 62 and 63. Yellow asks something of the driver.
pub(crate) fn condition_symbol(shown: &ShownCondition) -> (String, Colour) {
    let condition = shown.condition();
    let name = match condition {
        LowerPantograph if !shown.announced => "pantograph-lowered".to_owned(),
        ChangeOfTraction if shown.volts > 0 => format!("traction-{}", shown.volts),
        _ => condition.as_str_name().to_owned(),
    };
    let asks = match condition {
        RadioHole => false,
        SoundHorn => true,
        NonStoppingArea | TunnelStoppingArea => shown.announced,
        RaisePantograph | EndOfNeutralSection | EndOfAirTightness => !shown.automatic,
        _ => shown.announced && !shown.automatic,
    };
    (name, if asks { Colour::Yellow } else { Colour::Grey })
}
