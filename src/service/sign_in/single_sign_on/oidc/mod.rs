//! The OpenID Connect protocol, as a relying party. It knows nothing of accounts.

mod claims;
mod code_flow;
mod discovery;

use std::fmt::Display;
use std::sync::Arc;

use openidconnect::core::CoreProviderMetadata;
use url::Url;

pub use claims::Person;
pub use code_flow::{Challenge, Registration};

use crate::domain::{Error, ErrorCode, Timestamp};
use crate::service::machinery::outbound::{Outbound, root_cause};

const CACHED_PROVIDERS: usize = 100;
const LONGEST_QUOTE: usize = 300;

/// The way to every vault's provider.
pub struct Providers {
    http: Outbound,
    /// By issuer, with the time until which it serves.
    recent: quick_cache::sync::Cache<String, (Timestamp, Arc<CoreProviderMetadata>)>,
}

impl Providers {
    pub fn trusting(origins: Vec<Url>) -> Self {
        let recent = quick_cache::sync::Cache::new(CACHED_PROVIDERS);
        Self { http: Outbound::trusting("--sso-trusted-origins", origins), recent }
    }
}

/// Text that a provider had a hand in, made fit for an error and the audit log.
fn quote(text: impl Display) -> String {
    text.to_string().chars().filter(|c| !c.is_control()).take(LONGEST_QUOTE).collect()
}

fn provider_failed(cause: impl Display) -> Error {
    let message = format!("The identity provider cannot be used: {}.", quote(cause));
    Error::new(ErrorCode::Unavailable, message)
}

/// `code` is an OAuth error code. Its description is left out, since it may repeat a secret.
pub fn provider_refused(code: impl Display) -> Error {
    Error::forbidden(format!("The identity provider refused the sign-in: {}.", quote(code)))
}
