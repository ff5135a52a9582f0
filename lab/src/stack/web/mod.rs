//! The routes of the web server.

mod admission;
mod files;
mod sockets;

use std::collections::BTreeMap;
use std::sync::Arc;

use axum::Router;
use axum::extract::{Path, State};
use axum::http::{StatusCode, header};
use axum::middleware;
use axum::response::{Html, IntoResponse, Json, Response};
use axum::routing::get;
use etcs_subset026::{Listing, Medium, Version, parse_hex};
use tokio::task::spawn_blocking;

use self::files::file;
use super::access::Access;
use super::command::Commands;
use super::lessons::Lessons;
use super::show::Stage;

/// A debrief is one file, with its own style and script in it.
const DEBRIEF_POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'; frame-ancestors 'none'";

#[derive(Clone)]
pub(super) struct Site {
    pub(super) stage: Arc<Stage>,
    pub(super) commands: Commands,
    pub(super) lessons: Arc<Lessons>,
    pub(super) access: Arc<Access>,
    /// A name by which this machine is known, besides its addresses and `localhost`.
    pub(super) name: Option<Arc<str>>,
}

pub(super) fn routes(site: Site) -> Router {
    Router::new()
        .route("/", get(async || file("lab", "desk.html")))
        .route("/dispatcher", get(async || file("dispatcher", "console.html")))
        .route("/driver/{driver}", get(async |_: Path<u32>| file("dmi", "cab.html")))
        .route(
            "/{folder}/page/{*name}",
            get(async |Path((folder, name)): Path<(String, String)>| file(&folder, &name)),
        )
        .route("/dispatcher/page/{*name}", get(async |Path(name): Path<String>| file("dispatcher", &name)))
        .route("/favicon.ico", get(async || file("lab", "icon.svg")))
        .route("/diagram.json", get(diagram))
        .route("/faults.json", get(async || Json(crate::causes())))
        .route("/names.json", get(names))
        .route("/lessons.json", get(lessons))
        .route("/decode/{hex}", get(decode))
        .route("/debrief", get(async |State(site)| debrief(site, None).await))
        .route("/debrief/{attempt}", get(async |State(site), Path(number)| debrief(site, Some(number)).await))
        .route("/socket/", get(sockets::desk))
        .route("/socket/{*seat}", get(sockets::seat))
        .layer(middleware::from_fn_with_state(site.clone(), admission::admit))
        .with_state(site)
}

async fn aside(work: impl FnOnce() -> Response + Send + 'static) -> Response {
    spawn_blocking(work).await.unwrap_or_else(|_| StatusCode::INTERNAL_SERVER_ERROR.into_response())
}

async fn diagram(State(site): State<Site>) -> Response {
    aside(move || Json(etcs_dispatcher::diagram(&site.stage.scenario().railway.layout)).into_response()).await
}

async fn lessons(State(site): State<Site>) -> Response {
    aside(move || Json(site.lessons.list()).into_response()).await
}

/// What may fill each gap of a cause in this scenario.
async fn names(State(site): State<Site>) -> Json<BTreeMap<&'static str, Vec<String>>> {
    let (scenario, gaps) = (site.stage.scenario(), crate::causes().into_iter().flat_map(|it| it.parameters));
    Json(gaps.filter_map(|gap| Some((gap.name, scenario.choices(gap.name)?))).collect())
}

async fn decode(Path(hex): Path<String>) -> Response {
    match parse_hex(&hex).map(|bytes| Listing::decode(&bytes, Medium::Radio(Version::V2_1))) {
        Ok(Ok(listing)) => listing.to_string().into_response(),
        Ok(Err(error)) => format!("These bits are no message: {error}").into_response(),
        Err(error) => (StatusCode::BAD_REQUEST, error.to_string()).into_response(),
    }
}

async fn debrief(site: Site, number: Option<u64>) -> Response {
    let take = match site.commands.ask(move |session, attempt| session.take(number, attempt)).await {
        Some(Some(take)) => take,
        Some(None) => return (StatusCode::NOT_FOUND, "The lab does not have that attempt.").into_response(),
        None => return (StatusCode::SERVICE_UNAVAILABLE, "The lab is busy. Try again.").into_response(),
    };
    aside(move || match take.debrief() {
        Ok(page) => ([(header::CONTENT_SECURITY_POLICY, DEBRIEF_POLICY)], Html(page)).into_response(),
        Err(error) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
    })
    .await
}
