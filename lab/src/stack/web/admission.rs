//! Checks each request's Host, Origin and key.

use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::Site;
use crate::stack::access::Need;
use crate::stack::show::seat_at;

/// One inline script may run: `openssl dgst -sha256 -binary lab/page/reload.js | base64`.
const POLICY: &str = "default-src 'self'; script-src 'self' 'sha256-zvTw63MhebUaDoV2oywOQbOMAkSy6hG5UPIE/53REPM='; \
    img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'self'";

/// The value of a query's parameter, which is empty if it has none.
pub(super) fn parameter<'a>(uri: &'a Uri, name: &str) -> Option<&'a str> {
    let mut pairs = uri.query()?.split('&').map(|pair| pair.split_once('=').unwrap_or((pair, "")));
    pairs.find(|(known, _)| *known == name).map(|(_, value)| value)
}

/// Other sites' pages could otherwise reach the server, or give it a name of their own.
fn is_from_own_page(site: &Site, headers: &HeaderMap) -> bool {
    let header = |name| headers.get(name).map(|value| value.to_str().unwrap_or_default());
    let host = header(header::HOST).unwrap_or_default();
    let name =
        host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    let is_own_name = match name.trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(address) => address.is_loopback() || site.access.trainer_key().is_some(),
        Err(_) => {
            site.name.as_deref().into_iter().chain(["localhost"]).any(|own| own.eq_ignore_ascii_case(name))
        }
    };
    let is_own =
        |origin: &str| origin.strip_prefix("http://").or(origin.strip_prefix("https://")) == Some(host);
    is_own_name && header(header::ORIGIN).is_none_or(is_own)
}

fn need(path: &str) -> Need {
    match path.split('/').collect::<Vec<_>>()[..] {
        ["", "lab" | "dmi" | "dispatcher", "page", _] | ["", "favicon.ico"] => Need::Nothing,
        ["", "diagram.json"] => Need::AnySeat,
        _ => seat_at(path.strip_prefix("/socket").unwrap_or(path)).map_or(Need::Trainer, Need::Seat),
    }
}

pub(super) async fn admit(State(site): State<Site>, request: Request, next: Next) -> Response {
    if !is_from_own_page(&site, request.headers()) {
        return (StatusCode::FORBIDDEN, "Only the lab's own pages may use it, under its own address.")
            .into_response();
    }
    if !site.access.allows(parameter(request.uri(), "key").unwrap_or_default(), need(request.uri().path())) {
        return (StatusCode::FORBIDDEN, "This link does not open this page. Ask the trainer for a new one.")
            .into_response();
    }
    let mut response = next.run(request).await;
    let headers = response.headers_mut();
    headers.entry(header::CONTENT_SECURITY_POLICY).or_insert(HeaderValue::from_static(POLICY));
    for (name, value) in [
        (header::CACHE_CONTROL, "no-cache"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ] {
        headers.insert(name, HeaderValue::from_static(value));
    }
    response
}
