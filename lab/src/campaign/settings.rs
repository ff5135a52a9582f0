//! The scenarios in which a campaign's causes come, read once for all its runs.

use std::collections::BTreeMap;

use etcs_railway::files::Diagnostics;

use crate::Scenario;
use crate::scenario::Cause;

pub(super) struct Settings<'a> {
    shared: Scenario,
    /// By the name of the cause that has it for its own.
    apart: BTreeMap<&'a str, Scenario>,
}

impl<'a> Settings<'a> {
    pub(super) fn new(base: &Scenario, causes: &'a [Cause]) -> Result<Self, Diagnostics> {
        let prepare = |causes: &[&Cause]| {
            let mut scenario = base.clone().drawn(causes)?;
            // Each run would copy them, and none reads them.
            scenario.spec.files.clear();
            Ok::<_, Diagnostics>(scenario)
        };
        let mut apart = BTreeMap::new();
        for cause in causes.iter().filter(|cause| cause.own_scenario.is_some()) {
            apart.insert(cause.name.as_str(), prepare(&[cause])?);
        }
        Ok(Self { shared: prepare(&[])?, apart })
    }

    /// A cause with a scenario of its own comes alone.
    pub(super) fn with(&self, seed: u64, causes: &[&Cause]) -> Scenario {
        let own = causes.first().and_then(|cause| self.apart.get(cause.name.as_str()));
        own.cloned().unwrap_or_else(|| self.shared.clone().with_faults_of(causes)).with_seed(seed)
    }
}
