//! How long a layout takes to load and check, by its size: `cargo bench -p etcs-railway --bench loading`.

mod layouts;

use std::time::{Duration, Instant};

use etcs_railway::Layout;
use etcs_railway::files::{Diagnostics, Reader, Source};

const SECTIONS: [usize; 5] = [1250, 2500, 5000, 10_000, 20_000];
const ROUNDS: usize = 3;

/// What `etcs-lab check` does with a layout.
fn check(source: &Source) -> Result<Layout, Diagnostics> {
    let mut reader = Reader::new(source);
    let layout = reader.kind().and_then(|_| reader.keep(Layout::load(source)));
    reader.finish(layout)
}

fn measure(name: &str, write: fn(usize) -> String, is_sound: bool) {
    println!("\n{name}\n{:>9} {:>9} {:>15}", "sections", "ms", "µs a section");
    for sections in SECTIONS {
        let (source, mut best, mut found) =
            (Source::new("layout.toml", write(sections)), Duration::MAX, String::new());
        for _ in 0..ROUNDS {
            let began = Instant::now();
            let checked = check(&source);
            best = best.min(began.elapsed());
            found = match checked {
                Ok(layout) => {
                    assert!(is_sound && layout.sections.len() == sections);
                    let (points, routes) = (layout.points.len(), layout.routes.len());
                    format!("{points} points, {routes} routes, {} balise groups", layout.balise_groups.len())
                }
                Err(errors) => {
                    assert!(!is_sound, "{errors}");
                    errors.to_string().lines().next().unwrap_or_default().to_owned()
                }
            };
        }
        let ms = best.as_secs_f64() * 1e3;
        println!("{sections:>9} {ms:>9.0} {:>15.1}   {found}", ms * 1e3 / sections as f64);
    }
}

fn main() {
    measure("Double track with stations", layouts::double_track, true);
    measure("A plain one-way line", layouts::one_way, true);
    measure("The same with every board on an unknown track", layouts::misspelt, false);
}
