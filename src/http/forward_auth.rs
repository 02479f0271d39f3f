//! The question that a reverse proxy asks before it passes a request on. Only yes is a 2xx.

use std::collections::HashMap;

use axum::extract::RawQuery;
use axum::response::{IntoResponse, Response};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use url::form_urlencoded;

use super::refusal::Refusal;
use crate::domain::{Error, Result};
use crate::service::{Caller, Passage};

const PARAMETERS: [&str; 5] = ["vault", "workspace", "permission", "resourceType", "resourceId"];
/// Besides all that is not ASCII.
const ESCAPED: &AsciiSet = &CONTROLS.add(b'%').add(b' ');

pub async fn answer(RawQuery(query): RawQuery, caller: Caller) -> Response {
    admit(query.as_deref().unwrap_or_default(), &caller)
        .unwrap_or_else(|error| Refusal::from(error).into_text())
}

fn admit(query: &str, caller: &Caller) -> Result<Response> {
    let (user, vault) = caller.admit(&read(query)?)?;
    // Each is always there, so that the proxy overwrites any that the client sent.
    let identity = [
        ("grantline-user-id", &*user.id.to_string()),
        ("grantline-user-email", user.email.as_ref().map_or("", |email| email.as_str())),
        ("grantline-user-key", user.key.as_deref().unwrap_or_default()),
        ("grantline-user-name", user.name.as_str()),
        ("grantline-vault", vault),
    ]
    .map(|(name, text)| (name, utf8_percent_encode(text, ESCAPED).to_string()));
    Ok(identity.into_response())
}

/// Strict, since a parameter that is misspelt, empty or smuggled in must not make the question
/// an easier one.
fn read(query: &str) -> Result<Passage> {
    let mut given = HashMap::new();
    for (name, value) in form_urlencoded::parse(query.as_bytes()) {
        let Some(name) = PARAMETERS.into_iter().find(|known| *known == name) else {
            return Err(Error::bad_input(
                "query",
                format!("The parameters are {}, and no others.", PARAMETERS.join(", ")),
            ));
        };
        if value.is_empty() || given.insert(name, value.into_owned()).is_some() {
            return Err(Error::bad_input(name, format!("Give `{name}` once, with a value.")));
        }
    }
    let [vault, workspace, permission, kind, id] = PARAMETERS.map(|name| given.remove(name));
    if kind.is_some() != id.is_some() || (kind.is_some() && permission.is_none()) {
        return Err(Error::bad_input(
            "resourceId",
            "A resource takes `resourceType`, `resourceId` and `permission`.",
        ));
    }
    let vault = vault.ok_or_else(|| {
        Error::bad_input("vault", "Give `vault`, or the users of every vault would pass.")
    })?;
    Ok(Passage { vault, workspace, permission, resource: kind.zip(id) })
}
