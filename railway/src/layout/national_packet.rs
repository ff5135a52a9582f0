//! A layout's national values in the form in which trains get them.

use etcs_subset026::Reaction;

use super::{ContactReaction, Layout};

impl Layout {
    /// Packet 3, valid at once in all of this layout. What a layout cannot set keeps its default.
    pub fn national_packet(&self) -> etcs_subset026::NationalValues {
        let values = &self.national_values;
        etcs_subset026::NationalValues {
            countries: self.countries().collect(),
            shunting_speed: values.v_nvshunt,
            staff_responsible_speed: values.v_nvstff,
            on_sight_speed: values.v_nvonsight,
            unfitted_speed: values.v_nvunfit,
            release_speed: values.v_nvrel,
            override_selection_speed: values.v_nvallowovtrp,
            override_speed: values.v_nvsupovtrp,
            roll_away_distance: values.d_nvroll,
            override_distance: values.d_nvovtrp,
            override_time: values.t_nvovtrp,
            post_trip_distance: values.d_nvpotrp,
            staff_responsible_distance: values.d_nvstff,
            contact_time: values.t_nvcontact,
            contact_reaction: match values.m_nvcontact {
                ContactReaction::Trip => Reaction::Trip,
                ContactReaction::ServiceBrake => Reaction::ServiceBrake,
                ContactReaction::None => Reaction::None,
            },
            location_accuracy: values.q_nvlocacc,
            driver_may_change_adhesion: values.q_nvdriver_adhes,
            ..Default::default()
        }
    }
}
