use etcs_railway::UnitType;
use etcs_railway::files::Source;
use serde_json::{Value, json};

use crate::{assert_says, refusal};

fn stock() -> Value {
    let curve = json!({"speeds": [0, 10, 30], "max_efforts": [200_000, 200_000, 100_000]});
    json!({
        "railjson_version": "3.3", "name": "Unit", "length": 80, "mass": 150_000, "max_speed": 40,
        "inertia_coefficient": 1.08, "const_gamma": 0.5, "loading_gauge": "G1",
        "rolling_resistance": {"type": "davis", "A": 2000, "B": 50, "C": 5},
        "effort_curves": {"default_mode": "thermal", "modes": {"thermal": {"default_curve": curve}}},
    })
}

fn import(stock: &Value) -> (UnitType, String) {
    let imported = etcs_import::railjson(&Source::new("unit.json", stock.to_string())).unwrap();
    (UnitType::load(&Source::new("unit.toml", imported.text)).unwrap(), imported.report.to_string())
}

#[test]
fn figures_are_converted_and_assumptions_listed() {
    let (train, report) = import(&stock());
    let top = train.max_speed;
    for (found, wanted) in [
        (top.kmh(), 144.0),
        (train.mass_t, 150.0),
        (train.rotating_mass, 0.08),
        (train.tractive_effort_kn(top / 2.0), 150.0),
        (train.tractive_effort_kn(top), 100.0),
        (train.resistance_kn(top), 2.0 + 2.0 + 8.0),
        (train.emergency_brake.deceleration.mps2(), 0.7),
    ] {
        assert!((found - wanted).abs() < 1e-3, "{found} is not {wanted}");
    }
    assert_says(&report, "1.4 times as strong");
    assert_says(&report, "keys: 1 (loading_gauge)");
}

#[test]
fn etcs_brake_figures_reach_the_evc_in_at_most_seven_steps() {
    let steps = |boundaries: &[u8], values: &[f64]| json!({"boundaries": boundaries, "values": values});
    let mut stock = stock();
    stock["etcs_brake_params"] = json!({
        "gamma_emergency": steps(&[5, 10, 15, 20, 30], &[1.1, 1.2, 1.3, 1.2, 1.1, 0.9]),
        "gamma_service": steps(&[], &[0.8]), "k_dry": steps(&[7, 25], &[0.7, 0.75, 0.8]),
        "k_wet": steps(&[], &[0.9]), "t_traction_cut_off": 1, "t_bs1": 2, "t_be": 2.5,
    });
    let (train, report) = import(&stock);
    let emergency = train.etcs.gamma.unwrap().emergency;
    assert_eq!(
        emergency.iter().map(|step| (step.from_kmh, step.deceleration_ms2)).collect::<Vec<_>>(),
        [(0.0, 1.1), (18.0, 1.2), (25.2, 1.2), (36.0, 1.3), (54.0, 1.2), (72.0, 1.1), (90.0, 0.9)]
    );
    assert_says(&report, "merged into the last one: 1");
}

#[test]
fn unusable_figures_are_refused() {
    for (pointer, value, cause) in [
        ("/effort_curves/default_mode", json!("termal"), "did you mean `thermal`?"),
        ("/effort_curves/modes/thermal/default_curve/speeds", json!([0]), "an effort for each"),
        ("/const_gamma", Value::Null, "has no brakes"),
        ("/length", json!(0), "length: it is 0"),
    ] {
        let mut stock = stock();
        *stock.pointer_mut(pointer).unwrap() = value;
        assert_says(&refusal(&stock.to_string()), cause);
    }
}

#[test]
fn a_negative_figure_is_refused_on_its_line() {
    for (pointer, key) in [
        ("/length", "length"),
        ("/mass", "mass"),
        ("/const_gamma", "const_gamma"),
        ("/rolling_resistance/B", "rolling_resistance"),
        ("/effort_curves/modes/thermal/default_curve/speeds/0", "default_curve"),
    ] {
        let mut stock = stock();
        *stock.pointer_mut(pointer).unwrap() = json!(-1);
        let text = format!("{stock:#}");
        let line = text.lines().position(|line| line.contains(&format!("\"{key}\""))).unwrap() + 1;
        assert_says(&refusal(&text), &format!("net.json:{line}:"));
    }
}
