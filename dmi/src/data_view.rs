//! The items of the Data view and System version windows (11.5).

use etcs_proto::{Colour, Echo, EvcState};

use crate::fields;
use crate::language::Language;
use crate::windows::WindowId::{self, *};

/// What fits on a page, and under the radio data.
const COVERS_PER_PAGE: usize = 14;
const COVERS_UNDER_RADIO_DATA: usize = 9;

/// The items of each page. Any other window has no pages.
pub(crate) fn pages(window: WindowId, state: &EvcState, language: Language) -> Vec<Vec<Echo>> {
    match window {
        DataView => data_view(state, language),
        SystemVersion => {
            let version = state.operated_version.map(|it| format!("{}.{}", it.major, it.minor));
            vec![vec![item("Operated system version".to_owned(), version.unwrap_or_default(), false)]]
        }
        _ => Vec::new(),
    }
}

/// Table 45. A value that is not valid is left out (10.5.1.4).
fn data_view(state: &EvcState, language: Language) -> Vec<Vec<Echo>> {
    let items = |window, valid: bool, new_topic: bool| {
        fields::stored(window, state).into_iter().enumerate().map(move |(index, (field, value))| {
            item(field.label.to_owned(), if valid { value } else { String::new() }, new_topic && index == 0)
        })
    };
    let train = items(DriverId, true, false)
        .chain(items(RunningNumber, state.running_number_valid, true))
        .chain(items(TrainData, state.train_data_valid, true));
    let mut radio: Vec<Echo> =
        items(RadioNetwork, true, false).chain(items(RbcData, !state.rbc_contact_invalid, false)).collect();
    let cover = |(number, code): (u32, &u32)| {
        item(language.fill("VBC #{} set code", &number.to_string()), code.to_string(), number == 1)
    };
    let mut covers = (1..).zip(&state.covers).map(cover);
    radio.extend(covers.by_ref().take(COVERS_UNDER_RADIO_DATA));
    let mut pages = vec![train.collect(), radio];
    pages.extend(covers.collect::<Vec<_>>().chunks(COVERS_PER_PAGE).map(<[Echo]>::to_vec));
    pages
}

fn item(label: String, value: String, new_topic: bool) -> Echo {
    Echo { label, value, colour: Colour::Grey.into(), new_topic }
}
