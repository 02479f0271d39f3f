//! Errors in SCIM's form.

use axum::http::header::{CONTENT_LENGTH, CONTENT_TYPE, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::Response;
use serde_json::json;
use strum::{EnumString, IntoStaticStr};

use super::MEDIA_TYPE;
use crate::domain::{Error, ErrorCode};
use crate::http::refusal::Refusal;

/// A `scimType`. It travels through the service as the field that an error is about.
#[derive(Clone, Copy, EnumString, IntoStaticStr)]
#[strum(serialize_all = "camelCase")]
pub enum Fault {
    InvalidFilter,
    InvalidPath,
    InvalidSyntax,
    InvalidValue,
    Mutability,
    NoTarget,
    Uniqueness,
}

impl Fault {
    pub fn because(self, message: impl Into<String>) -> Error {
        Error::bad_input(<&str>::from(self), message)
    }
}

pub async fn into_scim_error(mut response: Response) -> Response {
    let Some(refusal) = response.extensions_mut().remove::<Refusal>() else { return response };
    let status = response.status();
    let fault = match (status, refusal.field()) {
        (StatusCode::BAD_REQUEST, field) => {
            field.and_then(|field| field.parse().ok()).or(Some(Fault::InvalidValue))
        }
        (StatusCode::CONFLICT, Some(_)) => Some(Fault::Uniqueness),
        _ => None,
    };
    let mut body = json!({
        "schemas": ["urn:ietf:params:scim:api:messages:2.0:Error"],
        "status": status.as_str(),
        "detail": refusal.message(),
    });
    if let Some(fault) = fault {
        body["scimType"] = <&str>::from(fault).into();
    }
    *response.body_mut() = body.to_string().into();
    let headers = response.headers_mut();
    headers.remove(CONTENT_LENGTH);
    headers.insert(CONTENT_TYPE, HeaderValue::from_static(MEDIA_TYPE));
    if status == StatusCode::UNAUTHORIZED {
        headers.insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
    }
    response
}

pub async fn no_route() -> Refusal {
    let message = "No such SCIM endpoint. People are at /Users, and teams at /Groups.";
    Error::new(ErrorCode::NotFound, message).into()
}

pub async fn wrong_method() -> Refusal {
    Refusal::bad_request(StatusCode::METHOD_NOT_ALLOWED, "This endpoint takes another method.")
}

pub async fn not_offered() -> Refusal {
    Refusal::bad_request(StatusCode::NOT_IMPLEMENTED, "Use /Users and /Groups instead.")
}
