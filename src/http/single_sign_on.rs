//! The two stops of a browser's single sign-on: leaving for the provider, and coming back.

use std::sync::Arc;

use axum::Router;
use axum::extract::{Path, Query, State};
use axum::http::header::{REFERRER_POLICY, SET_COOKIE};
use axum::http::{HeaderMap, HeaderValue, Uri};
use axum::response::{AppendHeaders, IntoResponse, Redirect, Response};
use axum::routing::get;
use cookie::SameSite;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::cookies::Kind;
use super::{App, refresh_cookie};
use crate::domain::{Result, Sealed};
use crate::service::sign_in::{Callback, FLOW_LIFE};
use crate::service::{Caller, Service};

/// Lax, because the browser comes back from another site.
const TICKET: Kind = Kind { name: "grantline_sso", same_site: SameSite::Lax, life: FLOW_LIFE };

pub fn routes() -> Router<Arc<App>> {
    Router::new()
        .route("/sso/{slug}/start", get(start))
        .route("/sso/{slug}/callback", get(callback))
}

async fn start(State(app): State<Arc<App>>, Path(slug): Path<String>, caller: Caller) -> Response {
    let outcome = async {
        let leaving = caller.start_single_sign_on(&slug).await?;
        Ok(redirect(&leaving.url, vec![TICKET.set(&app.service, &leaving.ticket.0)?]))
    };
    or_sign_in_page(&app.service, &slug, outcome.await)
}

async fn callback(
    State(app): State<Arc<App>>,
    Path(slug): Path<String>,
    caller: Caller,
    uri: Uri,
    headers: HeaderMap,
) -> Response {
    let service = &app.service;
    let outcome = async {
        // A query that does not parse has no state, and is refused for that.
        let Query(answer) = Query::<Callback>::try_from_uri(&uri).unwrap_or_default();
        let ticket = TICKET.read(service, &headers).map(Sealed);
        let signed_in = caller.finish_single_sign_on(&slug, &answer, ticket).await?;
        let refresh = refresh_cookie::REFRESH.set(service, signed_in.refresh_token.expose())?;
        Ok(redirect(&format!("{}/", service.public_url()), vec![refresh, TICKET.remove(service)?]))
    };
    or_sign_in_page(service, &slug, outcome.await)
}

/// The message goes in the fragment, which no proxy logs.
fn or_sign_in_page(service: &Service, slug: &str, outcome: Result<Response>) -> Response {
    outcome.unwrap_or_else(|error| {
        let [slug, message] =
            [slug, error.message()].map(|text| utf8_percent_encode(text, NON_ALPHANUMERIC));
        let page = format!("{}/sign-in?vault={slug}#error={message}", service.public_url());
        redirect(&page, Vec::new())
    })
}

fn redirect(url: &str, cookies: Vec<HeaderValue>) -> Response {
    let cookies = AppendHeaders(cookies.into_iter().map(|cookie| (SET_COOKIE, cookie)));
    (cookies, [(REFERRER_POLICY, "no-referrer")], Redirect::to(url)).into_response()
}
