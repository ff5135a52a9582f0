//! The same scenario with less or more: without its faults, with remedies, with a campaign's causes.

use std::sync::Arc;

use etcs_proto::RunSpec;
use etcs_proto::remedies::Remedy;
use etcs_railway::CrossingControl;
use etcs_railway::files::{Diagnostic, Diagnostics, Reader, Source, Spanned, hint, in_any_case};

use super::assumptions::{self, Assumptions, Cause};
use super::combining::find_remedy;
use super::file::FaultRow;
use super::phrase::Vocabulary;
use super::{Expectations, PlannedFault, Scenario, faults};
use crate::shelf::Shelf;

impl Scenario {
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.spec.seed = seed;
        self
    }

    /// The same, without its injected faults and human errors.
    pub fn without_faults(mut self) -> Self {
        (self.faults, self.spec.causes, self.spec.without_faults) = (Vec::new(), Vec::new(), true);
        self
    }

    /// With the remedies that it names. What it expects of findings and accidents then no longer holds.
    pub fn mitigated(self) -> Self {
        self.named_remedies.clone().into_iter().fold(self, Self::fit)
    }

    /// With one remedy, by its name. What it expects of findings and accidents then no longer holds.
    pub fn with_remedy(self, name: &str) -> Result<Self, Diagnostics> {
        let known: Vec<String> = Remedy::all().map(Remedy::name).collect();
        let help = hint(name, known.iter().map(String::as_str));
        Ok(self
            .fit(find_remedy(name).ok_or_else(|| Diagnostic::of_file(name, "is no remedy").with_help(help))?))
    }

    /// With every level crossing under this control. What it expects then no longer holds, unless nothing has changed.
    pub fn with_crossing_control(mut self, name: &str) -> Result<Self, Diagnostics> {
        let known = CrossingControl::ALL.map(CrossingControl::name);
        let unknown =
            || Diagnostic::of_file(name, "is no control of a level crossing").with_help(hint(name, known));
        let control = CrossingControl::ALL
            .into_iter()
            .find(|control| control.name().eq_ignore_ascii_case(name))
            .ok_or_else(unknown)?;
        let crossings = &self.railway.layout.level_crossings;
        if crossings.is_empty() {
            return Err(Diagnostic::of_file(self.name(), "has no level crossing").into());
        }
        for id in
            crossings.iter().filter(|(_, it)| it.control != control).map(|(id, _)| id).collect::<Vec<_>>()
        {
            let changed = Arc::make_mut(&mut self.railway).layout.set_crossing_control(id, control);
            changed.map_err(|why| Diagnostic::of_file(self.name(), why))?;
            (self.expectations, self.lesson) =
                (Expectations { is_open: true, ..Expectations::default() }, None);
        }
        self.spec.crossing_control = control.name().into();
        Ok(self)
    }

    pub(crate) fn fit(mut self, remedy: Remedy) -> Self {
        if !self.remedies.contains(&remedy) {
            self.remedies.push(remedy);
            self.spec.remedies.push(remedy.name());
            self.expectations.is_open = true;
        }
        self
    }

    /// With people's times, and the causes that a campaign draws, from this file.
    pub fn with_assumptions(mut self, reference: &str) -> Result<Self, Diagnostics> {
        let mut shelf = self.shelf();
        self.times = assumptions::read_times([&self.named_assumptions, reference], &mut shelf)?;
        (self.spec.files, self.spec.assumptions) = (shelf.files, reference.to_owned());
        Ok(self)
    }

    /// As a campaign runs it when it has drawn these causes: without its own faults, and expecting nothing.
    /// For a cause that has a scenario of its own, it is that scenario.
    pub fn with_causes(mut self, names: &[String]) -> Result<Self, Diagnostics> {
        let Assumptions { causes, left_out, .. } = self.assumptions()?;
        let known = causes.iter().map(|cause| cause.name.as_str());
        let names: Vec<String> =
            names.iter().map(|name| in_any_case(name, known.clone()).unwrap_or(name).into()).collect();
        if let Some(name) = names.iter().find(|name| causes.iter().all(|cause| cause.name != **name)) {
            return Err(match left_out.iter().find(|(other, _)| other == name) {
                Some((_, why)) => Diagnostic::of_file(name, format!("does not fit this scenario: {why}")),
                None => Diagnostic::of_file(name, "is no cause in the assumptions")
                    .with_help(hint(name, causes.iter().map(|cause| cause.name.as_str()))),
            }
            .into());
        }
        let drawn: Vec<_> = causes.iter().filter(|cause| names.contains(&cause.name)).collect();
        if let Some(apart) = drawn.iter().find(|cause| cause.own_scenario.is_some() && drawn.len() > 1) {
            let why = "has a scenario of its own, and is run without other causes";
            return Err(Diagnostic::of_file(&apart.name, why).into());
        }
        self.drawn(&drawn)
    }

    /// With the seed, assumptions, faults and remedies that another run has.
    pub(crate) fn varied_like(mut self, spec: &RunSpec) -> Result<Self, Diagnostics> {
        if !spec.assumptions.is_empty() {
            self = self.with_assumptions(&spec.assumptions)?;
        }
        if !spec.crossing_control.is_empty() {
            self = self.with_crossing_control(&spec.crossing_control)?;
        }
        if !spec.causes.is_empty() {
            self = self.with_causes(&spec.causes)?;
        } else if spec.without_faults {
            self = self.without_faults();
        }
        self.spec.pictures = spec.pictures;
        spec.remedies.iter().try_fold(self.with_seed(spec.seed), |scenario, name| scenario.with_remedy(name))
    }

    /// A cause with a scenario of its own comes alone.
    pub(crate) fn drawn(self, causes: &[&Cause]) -> Result<Self, Diagnostics> {
        if let [Cause { own_scenario: Some(own), .. }] = causes {
            let spec = RunSpec { causes: Vec::new(), without_faults: false, ..self.spec };
            return Self::clone(own).varied_like(&spec);
        }
        let mut scenario = self.without_faults();
        scenario.expectations = Expectations { is_open: true, ..Expectations::default() };
        scenario.lesson = None;
        Ok(scenario.with_faults_of(causes))
    }

    pub(crate) fn with_faults_of(mut self, causes: &[&Cause]) -> Self {
        for cause in causes {
            self.faults.extend(cause.faults.iter().cloned());
            self.spec.causes.push(cause.name.clone());
        }
        self
    }

    /// Reads the causes too, and from then on watches for the events that they name.
    pub(crate) fn assumptions(&mut self) -> Result<Assumptions, Diagnostics> {
        let (mut shelf, mut vocabulary) = (self.shelf(), Vocabulary::new(&self.railway, self.names.clone()));
        vocabulary.marks.clone_from(&self.marks);
        let references = [self.named_assumptions.as_str(), &self.spec.assumptions];
        let assumptions = assumptions::read(references, &mut shelf, &mut vocabulary)?;
        (self.marks, self.spec.files) = (vocabulary.marks, shelf.files);
        Ok(assumptions)
    }

    fn shelf(&self) -> Shelf {
        Shelf { files: self.spec.files.clone(), closed: self.is_closed }
    }

    /// All that may fill a gap of this kind. Absent where it takes a number or free words.
    #[cfg(feature = "stack")]
    pub(crate) fn choices(&self, gap: &str) -> Option<Vec<String>> {
        Vocabulary::new(&self.railway, self.names.clone()).choices(gap)
    }

    /// An event that somebody waits for while the scenario runs, and what must be watched for it.
    #[cfg(feature = "stack")]
    pub(crate) fn live_event(
        &self,
        event: &str,
        faults: Vec<String>,
    ) -> Result<(String, Vec<super::Mark>), Diagnostics> {
        let (source, mut names) = (Source::new("the event", event), self.names.clone());
        names.faults = faults;
        let (mut reader, mut vocabulary) = (Reader::new(&source), Vocabulary::new(&self.railway, names));
        let sentence = vocabulary.event(&Spanned::new(0..event.len(), event.to_owned()), &mut reader);
        Ok((reader.finish(sentence)?, vocabulary.marks))
    }

    /// A fault that somebody asks for while the scenario runs.
    #[cfg_attr(not(feature = "stack"), expect(dead_code))]
    pub(crate) fn live_fault(
        &self,
        name: &str,
        cause: &str,
        for_s: Option<f64>,
    ) -> Result<PlannedFault, Diagnostics> {
        let source = Source::new("the fault", cause);
        let whole = || 0..cause.len();
        let (cause, for_s) =
            (Spanned::new(whole(), cause.to_owned()), for_s.map(|time| Spanned::new(whole(), time)));
        let row = FaultRow { cause, when: None, after_s: None, until: None, for_s, per_hour: None };
        let mut reader = Reader::new(&source);
        let fault = faults::read_one(
            name,
            &row,
            &mut Vocabulary::new(&self.railway, self.names.clone()),
            &mut reader,
        );
        reader.finish(fault)
    }
}
