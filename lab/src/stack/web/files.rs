//! The embedded pages.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use include_dir::{Dir, include_dir};

/// Served at their paths in the repository, so that the modules' imports hold on disk and here.
static FOLDERS: [(&str, Dir<'_>); 3] = [
    ("lab", include_dir!("$CARGO_MANIFEST_DIR/page")),
    ("dmi", include_dir!("$CARGO_MANIFEST_DIR/../dmi/page")),
    ("dispatcher", include_dir!("$CARGO_MANIFEST_DIR/../dispatcher/page")),
];

pub(super) fn file(folder: &str, name: &str) -> Response {
    let found =
        FOLDERS.iter().find(|(known, _)| *known == folder).and_then(|(_, files)| files.get_file(name));
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    };
    match found {
        Some(file) => ([(header::CONTENT_TYPE, kind)], file.contents()).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}
