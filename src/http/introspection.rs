//! Token introspection, by RFC 7662.

use std::sync::Arc;

use axum::Json;
use axum::extract::{FromRequestParts, Request, State};
use axum::http::HeaderMap;
use axum::http::header::AUTHORIZATION;
use axum::response::{IntoResponse, Response};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use itertools::Itertools;
use percent_encoding::percent_decode_str;
use serde_json::Value;
use url::form_urlencoded;

use super::credentials::{credential, named_vault};
use super::refusal::Refusal;
use super::{App, body};
use crate::domain::Error;
use crate::service::{Origin, Presented};

const BODY_LIMIT: usize = 16 * 1024;

pub async fn answer(State(app): State<Arc<App>>, request: Request) -> Response {
    introspect(app, request).await.map_or_else(Refusal::into_oauth, IntoResponse::into_response)
}

async fn introspect(app: Arc<App>, request: Request) -> Result<Json<Value>, Refusal> {
    let (mut parts, body) = request.into_parts();
    let body = body::read(body, BODY_LIMIT).await?;
    let origin = Origin::from_request_parts(&mut parts, &app).await?;
    let (client_id, secret) = basic(&parts.headers).unzip();
    let presented = Presented {
        credential: credential(&parts.headers).or(secret.as_deref()),
        vault: named_vault(&parts.headers).or(client_id.as_deref()),
    };
    let caller = app.service.identify(presented, origin).await?;
    let view = caller.view()?;
    let tokens = form_urlencoded::parse(&body).filter(|(name, _)| name == "token");
    let (_, token) = tokens.exactly_one().map_err(|_| {
        Error::bad_input(
            "token",
            "Send one `token` in the body, as application/x-www-form-urlencoded.",
        )
    })?;
    Ok(Json(view.introspect(token.trim()).await?))
}

/// OAuth libraries send a client's ID and secret. They stand for the vault and the credential.
fn basic(headers: &HeaderMap) -> Option<(String, String)> {
    let (scheme, encoded) = headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    let bytes =
        STANDARD.decode(encoded.trim()).ok().filter(|_| scheme.eq_ignore_ascii_case("Basic"))?;
    let (id, secret) = str::from_utf8(&bytes).ok()?.split_once(':')?;
    let decode = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    Some((decode(id), decode(secret)))
}
