//! Who is calling, from the `Authorization` header.

use std::sync::Arc;

use axum::extract::FromRequestParts;
use axum::http::header::AUTHORIZATION;
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderName};

use super::App;
use super::refusal::Refusal;
use crate::service::{Caller, Origin, Presented};

/// A missing or bad credential gives an anonymous caller, whom the service then refuses.
impl FromRequestParts<Arc<App>> for Caller {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Refusal> {
        let origin = Origin::from_request_parts(parts, app).await?;
        let presented = Presented {
            credential: credential(&parts.headers),
            vault: named_vault(&parts.headers),
        };
        Ok(app.service.identify(presented, origin).await?)
    }
}

pub const VAULT: HeaderName = HeaderName::from_static("grantline-vault");

/// One that cannot be read, or is sent twice, names a vault that is not there. Taking it for absent
/// would turn an operator's request about one vault into one about the whole server.
pub fn named_vault(headers: &HeaderMap) -> Option<&str> {
    let mut values = headers.get_all(VAULT).into_iter();
    let first = values.next()?;
    Some(first.to_str().ok().filter(|_| values.next().is_none()).unwrap_or_default())
}

pub fn credential(headers: &HeaderMap) -> Option<&str> {
    bearer(headers.get(AUTHORIZATION)?.to_str().ok()?)
}

/// From the value of an `Authorization` header.
pub fn bearer(value: &str) -> Option<&str> {
    let (scheme, credential) = value.split_once(' ')?;
    let known = scheme.eq_ignore_ascii_case("Bearer") || scheme.eq_ignore_ascii_case("Token");
    known.then(|| credential.trim())
}
