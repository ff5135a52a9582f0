//! Tells which of OSRD's files this is.

use etcs_railway::files::{Diagnostic, Diagnostics, Source};
use serde::Deserialize;
use serde::de::IgnoredAny;

pub(crate) enum Kind {
    Network,
    RollingStock,
}

#[derive(Deserialize)]
#[serde(expecting = "an OSRD network or rolling stock")]
struct Head {
    #[serde(alias = "railjson_version")]
    version: Option<serde_json::Value>,
    track_sections: Option<IgnoredAny>,
    effort_curves: Option<IgnoredAny>,
}

pub(crate) fn kind_of(source: &Source) -> Result<Kind, Diagnostic> {
    let head: Head = source.json()?;
    let refuse = |why: &str| Err(Diagnostic::of_file(&source.name, why));
    let kind = match (head.track_sections, head.effort_curves) {
        (Some(_), _) => Kind::Network,
        (None, Some(_)) => Kind::RollingStock,
        (None, None) => {
            return refuse(
                "is not RailJSON: a network has `track_sections`, and powered rolling stock `effort_curves`",
            );
        }
    };
    match (head.version, &kind) {
        (Some(version), _) if version.as_str().and_then(|text| text.split('.').next()) != Some("3") => {
            refuse(&format!("its RailJSON version is {version}, and only \"3.x\" can be read"))
        }
        (None, Kind::Network) => refuse("has no `version`: RailJSON \"3.x\" can be read"),
        _ => Ok(kind),
    }
}

/// Loads what was made from `source`, so that no file is handed out which would be refused later.
pub(crate) fn verify<T>(
    source: &Source,
    text: &str,
    load: impl Fn(&Source) -> Result<T, Diagnostics>,
) -> Result<T, Diagnostics> {
    load(&Source::new("converted", text)).map_err(|errors| {
        Diagnostic::of_file(&source.name, format!("cannot be converted, because of this:\n{errors}")).into()
    })
}
