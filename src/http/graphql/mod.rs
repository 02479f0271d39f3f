//! GraphQL over HTTP.
//!
//! The extractor of async-graphql-axum is not used: it has no body limit, takes multipart, runs
//! mutations over GET and ignores `Accept`.

mod media;
mod parameters;
mod socket;
mod socket_operation;
mod variables;

use std::sync::Arc;

use async_graphql_axum::GraphQLResponse;
use axum::body::{Body, HttpBody};
use axum::extract::{FromRequestParts, Request, State};
use axum::http::header::{ALLOW, CONTENT_TYPE, SET_COOKIE};
use axum::http::request::Parts;
use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Response};

use self::media::Media;
pub use self::media::require_json;
pub use self::variables::Unambiguous;
use super::refusal::{self, Refusal};
use super::{App, body, refresh_cookie, uninterrupted};
use crate::domain::ErrorCode;
use crate::graphql::{Prepared, fault};
use crate::service::{Caller, Origin};

const BULK_MUTATIONS: [&str; 3] = ["applyAccess", "createVault", "importUsers"];

pub async fn serve(State(app): State<Arc<App>>, request: Request) -> Result<Response, Refusal> {
    if socket::is_asked_for(request.headers()) {
        return Box::pin(socket::open(app, request.into_parts().0)).await;
    }
    let media = Media::accepted(request.headers())?;
    let mut response = answer(app, request, media).await.into_response();
    response.headers_mut().insert(CONTENT_TYPE, media.content_type());
    Ok(response)
}

async fn answer(app: Arc<App>, request: Request, media: Media) -> Result<Response, Refusal> {
    let (mut parts, body) = request.into_parts();
    let request = match parts.method {
        Method::GET => parameters::from_url(parts.uri.query().unwrap_or_default())?,
        Method::POST => read_post(&app, &mut parts, body).await?,
        _ => return Ok(wrong_method("GET, POST", "Send GraphQL requests with GET or POST.")),
    };
    let mut prepared = app
        .api
        .prepare(request)
        .inspect_err(|error| app.metrics.note_error(fault::code(error).unwrap_or_default()))
        .map_err(|error| Refusal::new(media.status_when_invalid(), error))?;
    if prepared.is_subscription() {
        let message =
            "Send subscriptions over a WebSocket, with the protocol graphql-transport-ws.";
        return Err(Refusal::bad_request(media.status_when_invalid(), message));
    }
    if prepared.is_mutation() && parts.method == Method::GET {
        return Ok(wrong_method("POST", "Send mutations with POST."));
    }
    let caller = Caller::from_request_parts(&mut parts, &app).await?;
    let jar = refresh_cookie::open(&app.service, &parts.headers)?;
    if let Some(jar) = &jar {
        prepared.use_cookie(jar.clone());
    }
    let mut result = run(app.clone(), prepared, caller).await?;
    let cookie = jar.map_or(Ok(None), |jar| refresh_cookie::close(&app.service, &jar))?;

    let mut status = StatusCode::OK;
    let request_id = parts.extensions.get::<Origin>().map_or("", |origin| &origin.request_id);
    for error in &mut result.errors {
        refusal::stamp(error, request_id);
        app.metrics.note_error(fault::code(error).unwrap_or_default());
        if fault::code(error) == Some(ErrorCode::Unavailable.as_str()) {
            status = StatusCode::SERVICE_UNAVAILABLE;
        }
    }
    Ok((status, cookie.map(|value| [(SET_COOKIE, value)]), GraphQLResponse::from(result))
        .into_response())
}

/// How much may be sent is decided before any of it is read.
async fn read_post(
    app: &Arc<App>,
    parts: &mut Parts,
    body: Body,
) -> Result<async_graphql::Request, Refusal> {
    let may_be_large = body.size_hint().upper().is_none_or(|size| size > body::USUAL_LIMIT as u64);
    let bulk = may_be_large && Caller::from_request_parts(parts, app).await?.may_send_bulk();
    let body = body::read(body, if bulk { body::BULK_LIMIT } else { body::USUAL_LIMIT }).await?;
    let request = require_json(&parts.headers).and_then(|()| parameters::from_json(&body));
    let is_bulk = |request: &async_graphql::Request| {
        BULK_MUTATIONS.iter().any(|name| request.query.contains(name))
    };
    if body.len() > body::USUAL_LIMIT && !request.as_ref().is_ok_and(is_bulk) {
        return Err(body::over_limit(body::USUAL_LIMIT).into());
    }
    request
}

async fn run(
    app: Arc<App>,
    prepared: Prepared,
    caller: Caller,
) -> Result<async_graphql::Response, Refusal> {
    if !prepared.is_mutation() {
        return Ok(app.api.run(prepared, caller).await);
    }
    let task = async move { app.api.run(prepared, caller).await };
    uninterrupted(task).await.map_err(|_| {
        tracing::error!("a mutation panicked");
        Refusal::internal()
    })
}

fn wrong_method(allowed: &'static str, message: &str) -> Response {
    ([(ALLOW, allowed)], Refusal::bad_request(StatusCode::METHOD_NOT_ALLOWED, message))
        .into_response()
}
