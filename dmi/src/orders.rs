//! Areas B3 to B5: track conditions, and a level crossing that is not protected.

use etcs_proto::evc_state::ShownCondition;
use etcs_proto::{Colour, EvcState, Symbol, TrackCondition};

use crate::symbols::{condition_symbol, is_order};

const AREAS: [&str; 3] = ["B3", "B4", "B5"];

/// What stands in each area. It stays there, and a further one waits until an area is free (8.2.3.5.3, 8.2.3.8.3).
#[derive(Default)]
pub(crate) struct Orders([Option<Order>; 3]);

#[derive(Clone, Copy, PartialEq)]
enum Order {
    LevelCrossing,
    /// With the number of its kind that the EVC lists before it.
    Condition(TrackCondition, usize),
}

impl Orders {
    pub(crate) fn follow(&mut self, state: &EvcState) {
        for area in &mut self.0 {
            area.take_if(|order| due(state).all(|due| due != *order));
        }
        for order in due(state) {
            if !self.0.contains(&Some(order))
                && let Some(free) = self.0.iter_mut().find(|area| area.is_none())
            {
                *free = Some(order);
            }
        }
    }

    pub(crate) fn symbols(&self, state: &EvcState) -> impl Iterator<Item = Symbol> {
        AREAS.into_iter().zip(self.0).filter_map(|(area, order)| {
            let (name, colour) = match order? {
                Order::LevelCrossing => ("level-crossing".to_owned(), Colour::Grey),
                Order::Condition(kind, before) => {
                    condition_symbol(of_kind(&state.conditions, kind).nth(before)?)
                }
            };
            Some(Symbol { area: area.to_owned(), name, colour: colour.into() })
        })
    }
}

fn due(state: &EvcState) -> impl Iterator<Item = Order> {
    let kinds = state.conditions.iter().map(ShownCondition::condition).enumerate();
    let conditions = kinds
        .filter(|(_, kind)| is_order(*kind))
        .map(|(index, kind)| Order::Condition(kind, of_kind(&state.conditions[..index], kind).count()));
    state.level_crossing_not_protected.then_some(Order::LevelCrossing).into_iter().chain(conditions)
}

fn of_kind(conditions: &[ShownCondition], kind: TrackCondition) -> impl Iterator<Item = &ShownCondition> {
    conditions.iter().filter(move |shown| shown.condition() == kind)
}
