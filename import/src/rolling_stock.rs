//! From OSRD rolling stock to a train file. OSRD's units are m, s, kg and N.

use std::collections::BTreeMap;

use etcs_railway::UnitType;
use etcs_railway::files::{Diagnostics, Source, hint};
use serde::Deserialize;
use serde_json::Value;

use crate::report::Heading::{Assumed, Changed, Ignored};
use crate::text::{array, head, rounded};
use crate::{Imported, Report, json, places};

const KMH: f64 = 3.6;
const COUPLING_KMH: f64 = 5.0;
const EMERGENCY_OVER_SERVICE: f64 = 1.4;
const SERVICE_BUILD_UP_S: f64 = 3.0;
const EMERGENCY_BUILD_UP_S: f64 = 2.5;
/// The shortest that a train file takes.
const LEAST_BUILD_UP_S: f64 = 0.1;
/// SUBSET-026 3.13.2.2.3.1.3.
const MOST_STEPS: usize = 7;

#[derive(Deserialize)]
struct RollingStock {
    name: String,
    length: f64,
    mass: f64,
    max_speed: f64,
    inertia_coefficient: f64,
    rolling_resistance: Davis,
    effort_curves: EffortCurves,
    const_gamma: Option<f64>,
    /// What older files have in place of `const_gamma`.
    gamma: Option<Gamma>,
    etcs_brake_params: Option<EtcsBrakes>,
    #[serde(flatten)]
    others: BTreeMap<String, Value>,
}

#[derive(Deserialize)]
#[serde(rename_all = "UPPERCASE")]
struct Davis {
    a: f64,
    b: f64,
    c: f64,
}

#[derive(Deserialize)]
struct Gamma {
    value: f64,
}

#[derive(Deserialize)]
struct EffortCurves {
    default_mode: String,
    modes: BTreeMap<String, Mode>,
}

#[derive(Deserialize)]
struct Mode {
    #[serde(default)]
    curves: Vec<Value>,
    default_curve: Curve,
}

#[derive(Deserialize)]
struct Curve {
    speeds: Vec<f64>,
    max_efforts: Vec<f64>,
}

#[derive(Deserialize)]
struct EtcsBrakes {
    gamma_emergency: Steps,
    gamma_service: Steps,
    k_dry: Steps,
    k_wet: Steps,
    t_traction_cut_off: f64,
    t_bs1: f64,
    t_be: f64,
    #[serde(flatten)]
    others: BTreeMap<String, Value>,
}

/// A value below, between and above some speeds.
#[derive(Deserialize)]
struct Steps {
    boundaries: Vec<f64>,
    values: Vec<f64>,
}

pub(crate) fn import(source: &Source) -> Result<Imported, Diagnostics> {
    let stock: RollingStock = source.json()?;
    // A cause begins with the keys that lead to its place.
    let refuse = |why: String| {
        let keys = why.split(':').next().unwrap_or_default().split('.');
        places::fault(source, places::value(&source.text, keys), &why)
    };
    stock.check_signs().map_err(refuse)?;
    let mut report = Report::default();
    let traction = stock.traction(&mut report).map_err(refuse)?;
    let brakes = stock.brakes(&mut report).map_err(refuse)?;
    report.state(Assumed, &format!("a cab at each end, and couplers that latch up to {COUPLING_KMH} km/h"));
    report.state(Assumed, "the default antenna and odometer");
    for key in stock.others.keys().filter(|key| !key.ends_with("version")) {
        report.name(Ignored, "keys", key);
    }
    let Davis { a, b, c } = stock.rolling_resistance;
    let text = format!(
        "{}\nlength_m = {}\nmass_t = {}\nrotating_mass_percent = {}\nmax_speed_kmh = {}\n\
         coupling_speed_kmh = {COUPLING_KMH}\n{traction}\
         resistance = {{ a_kn = {}, b_kn_per_kmh = {}, c_kn_per_kmh2 = {} }}\n\n{brakes}",
        head("train", &stock.name, &report),
        rounded(stock.length, 2),
        rounded(stock.mass / 1e3, 3),
        rounded((stock.inertia_coefficient - 1.0) * 100.0, 2),
        rounded(stock.max_speed * KMH, 1),
        rounded(a / 1e3, 4),
        rounded(b / 1e3 / KMH, 6),
        rounded(c / 1e3 / (KMH * KMH), 8),
    );
    let train = json::verify(source, &text, UnitType::load)?;
    let (length, speed) = (train.length.metres(), train.max_speed.kmh());
    let summary = format!("a train of {length} m and {} t, for {speed:.0} km/h", train.mass_t);
    Ok(Imported { text, summary, report })
}

impl RollingStock {
    /// The limits of a train file are checked on what is written.
    fn check_signs(&self) -> Result<(), String> {
        let Davis { a, b, c } = self.rolling_resistance;
        let sizes = [
            ("length", Some(self.length)),
            ("mass", Some(self.mass)),
            ("max_speed", Some(self.max_speed)),
            ("inertia_coefficient", Some(self.inertia_coefficient)),
            ("const_gamma", self.const_gamma),
            ("gamma.value", self.gamma.as_ref().map(|gamma| gamma.value)),
        ];
        if let Some((key, Some(size))) = sizes.into_iter().find(|(_, size)| size.is_some_and(|it| it <= 0.0))
        {
            return Err(format!("{key}: it is {size}, and must be above 0"));
        }
        match [a, b, c].into_iter().find(|term| *term < 0.0) {
            Some(term) => Err(format!("rolling_resistance: {term} is negative")),
            None => Ok(()),
        }
    }

    fn traction(&self, report: &mut Report) -> Result<String, String> {
        let EffortCurves { default_mode, modes } = &self.effort_curves;
        let mode = modes.get(default_mode).ok_or_else(|| {
            let help = hint(default_mode, modes.keys().map(String::as_str)).unwrap_or_default();
            format!("effort_curves.default_mode: there is no mode `{default_mode}`; {help}")
        })?;
        let Curve { speeds, max_efforts } = &mode.default_curve;
        if speeds.is_empty() || speeds.len() != max_efforts.len() || !speeds.is_sorted() {
            return Err(format!(
                "effort_curves.modes.{default_mode}.default_curve: it needs rising `speeds`, and an effort for each"
            ));
        }
        if let Some(figure) = speeds.iter().chain(max_efforts).find(|figure| **figure < 0.0) {
            return Err(format!("effort_curves.modes.{default_mode}.default_curve: {figure} is negative"));
        }
        for other in modes.keys().filter(|name| *name != default_mode) {
            report.name(Ignored, "traction modes other than the default", other);
        }
        report.count(Ignored, "conditional effort curves", mode.curves.len());
        let kmh = speeds.iter().map(|speed| rounded(speed * KMH, 2));
        let mut points: Vec<(f64, f64)> = kmh.zip(max_efforts.iter().copied()).collect();
        let (first, last, top) = (points[0], points[points.len() - 1], rounded(self.max_speed * KMH, 1));
        if first.0 > 0.0 || last.0 < top {
            report.state(Assumed, "the effort stays level beyond the ends of its curve");
        }
        points.insert(0, (0.0, first.1));
        points.push((top.max(last.0), last.1));
        points.dedup_by_key(|(speed, _)| *speed);
        let row = |(speed, force): (f64, f64)| {
            format!("speed_kmh = {speed}, force_kn = {}", rounded(force / 1e3, 2))
        };
        Ok(array("traction", points.into_iter().map(row)))
    }

    fn brakes(&self, report: &mut Report) -> Result<String, String> {
        if let Some(etcs) = &self.etcs_brake_params {
            return etcs.brakes(report);
        }
        let service = self.const_gamma.or(self.gamma.as_ref().map(|gamma| gamma.value));
        let service = service.ok_or("has no brakes: `const_gamma` is missing")?;
        report.state(Assumed, &format!("the emergency brake is {EMERGENCY_OVER_SERVICE} times as strong"));
        report.state(
            Assumed,
            &format!(
                "the brakes build up in {SERVICE_BUILD_UP_S} s, or {EMERGENCY_BUILD_UP_S} s in an emergency"
            ),
        );
        Ok(brake("service", service, SERVICE_BUILD_UP_S)
            + &brake("emergency", service * EMERGENCY_OVER_SERVICE, EMERGENCY_BUILD_UP_S))
    }
}

fn brake(kind: &str, deceleration: f64, build_up: f64) -> String {
    let (deceleration, build_up) = (rounded(deceleration, 6), build_up.max(LEAST_BUILD_UP_S));
    format!("{kind}_brake = {{ deceleration_ms2 = {deceleration}, build_up_s = {build_up} }}\n")
}

impl EtcsBrakes {
    fn brakes(&self, report: &mut Report) -> Result<String, String> {
        let Self { gamma_emergency, gamma_service, k_dry, k_wet, t_traction_cut_off, t_bs1, t_be, others } =
            self;
        let curves = [
            ("gamma_emergency", gamma_emergency),
            ("gamma_service", gamma_service),
            ("k_dry", k_dry),
            ("k_wet", k_wet),
        ];
        for (key, Steps { boundaries, values }) in curves {
            if values.len() != boundaries.len() + 1 || !boundaries.is_sorted() {
                return Err(format!(
                    "etcs_brake_params.{key}: it needs rising `boundaries`, and one value more"
                ));
            }
            if let Some(figure) = boundaries.iter().chain(values).find(|figure| **figure < 0.0) {
                return Err(format!("etcs_brake_params.{key}: {figure} is negative"));
            }
        }
        for (key, time) in [("t_traction_cut_off", t_traction_cut_off), ("t_bs1", t_bs1), ("t_be", t_be)] {
            if *time < 0.0 {
                return Err(format!("etcs_brake_params.{key}: {time} is negative"));
            }
        }
        for key in others.keys() {
            report.name(Ignored, "keys of etcs_brake_params", key);
        }
        report.state(Assumed, "each real brake gives its highest ETCS deceleration at every speed");
        report.state(Assumed, "the brake position is passenger P");
        let emergency =
            rows([("deceleration_ms2", gamma_emergency), ("kdry", k_dry), ("kwet", k_wet)], report);
        let service = rows([("deceleration_ms2", gamma_service)], report);
        Ok(format!(
            "{}{}\n[etcs]\nbrake_position = \"passenger-p\"\ntraction_cut_off_s = {t_traction_cut_off}\n\n\
             [etcs.gamma]\nemergency_build_up_s = {t_be}\nservice_build_up_s = {t_bs1}\n{}{}",
            brake("service", gamma_service.highest(), *t_bs1),
            brake("emergency", gamma_emergency.highest(), *t_be),
            array("emergency", emergency),
            array("service", service),
        ))
    }
}

/// A row from each speed at which any curve steps. The last that ETCS allows has the lowest of what remains.
fn rows<const N: usize>(curves: [(&str, &Steps); N], report: &mut Report) -> Vec<String> {
    let mut speeds: Vec<f64> = curves.iter().flat_map(|(_, steps)| &steps.boundaries).copied().collect();
    speeds.push(0.0);
    speeds.sort_by(f64::total_cmp);
    speeds.dedup_by_key(|speed| rounded(*speed * KMH, 1));
    report.count(Changed, "brake steps merged into the last one", speeds.len().saturating_sub(MOST_STEPS));
    let row = |(step, &from): (usize, &f64)| {
        let cells = curves.map(|(key, Steps { boundaries, values })| {
            let kmh = |speed: f64| rounded(speed * KMH, 1);
            let onward = &values[boundaries.partition_point(|&boundary| kmh(boundary) <= kmh(from))..];
            let merged = if step + 1 == MOST_STEPS { onward } else { &onward[..1] };
            format!("{key} = {}", merged.iter().copied().fold(f64::INFINITY, f64::min))
        });
        format!("from_kmh = {}, {}", rounded(from * KMH, 1), cells.join(", "))
    };
    speeds.iter().take(MOST_STEPS).enumerate().map(row).collect()
}

impl Steps {
    fn highest(&self) -> f64 {
        self.values.iter().copied().fold(0.0, f64::max)
    }
}
