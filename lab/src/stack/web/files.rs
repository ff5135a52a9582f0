//! The embedded pages.

use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use include_dir::{Dir, include_dir};

/// Served at their paths in the repository, so that the modules' imports hold on disk and here.
static FOLDERS: [(&str, Dir<'_>); 3] = [
    ("lab", include_dir!("$CARGO_MANIFEST_DIR/page")),
    ("dmi", include_dir!("$CARGO_MANIFEST_DIR/../dmi/page")),
    ("dispatcher", include_dir!("$CARGO_MANIFEST_DIR/../dispatcher/page")),
];

/// Goes before a page's first link, so that it hears of every file that fails.
const RELOAD: &str = concat!("</title><script>", include_str!("../../../page/reload.js"), "</script>");

pub(super) fn file(folder: &str, name: &str) -> Response {
    let found =
        FOLDERS.iter().find(|(known, _)| *known == folder).and_then(|(_, files)| files.get_file(name));
    let kind = match name.rsplit('.').next() {
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    };
    match found {
        Some(page) if name.ends_with(".html") => {
            Html(String::from_utf8_lossy(page.contents()).replacen("</title>", RELOAD, 1)).into_response()
        }
        Some(file) => ([(header::CONTENT_TYPE, kind)], file.contents()).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}
