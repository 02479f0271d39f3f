//! Verifies an ID token, and reads who it is about.

use std::collections::BTreeSet;
use std::fmt::Display;

use chrono::DateTime;
use openidconnect::core::{
    CoreGenderClaim, CoreIdToken, CoreIdTokenVerifier, CoreJsonWebKey, CoreJsonWebKeySet,
    CoreJweContentEncryptionAlgorithm, CoreJwsSigningAlgorithm, CoreProviderMetadata,
};
use openidconnect::{AdditionalClaims, ClaimsVerificationError, ClientId, IdToken, Nonce};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::{quote, root_cause};
use crate::domain::{Error, ProviderOptions, Result, Timestamp};

const LONGEST_SUBJECT: usize = 255;

/// Someone for whom the provider vouches.
pub struct Person {
    pub subject: String,
    pub email: Option<String>,
    pub email_verified: Option<bool>,
    /// Perhaps empty.
    pub name: String,
    pub groups: BTreeSet<String>,
}

/// The claims that the standard does not name. The admin says which of them has the groups.
#[derive(Debug, Serialize, Deserialize)]
pub struct Other(Map<String, Value>);

impl AdditionalClaims for Other {}

type Token =
    IdToken<Other, CoreGenderClaim, CoreJweContentEncryptionAlgorithm, CoreJwsSigningAlgorithm>;

/// A JSON object.
pub struct Claims(Value);

fn invalid(cause: impl Display) -> Error {
    Error::forbidden(format!("The identity provider's ID token is not valid: {}.", quote(cause)))
}

impl Claims {
    pub fn of(claims: &impl Serialize) -> Result<Self> {
        serde_json::to_value(claims).map(Self).map_err(Error::internal)
    }

    pub fn verify(
        token: &CoreIdToken,
        metadata: &CoreProviderMetadata,
        client_id: &str,
        nonce: &Nonce,
        now: Timestamp,
    ) -> Result<Self> {
        let token: Token = token.to_string().parse().map_err(|_| invalid("it is malformed"))?;
        let now = DateTime::from_timestamp_micros(now.micros()).unwrap_or_default();
        // A verifier with no client secret takes only signatures by a published key.
        let verify_with = |keys: Vec<CoreJsonWebKey>| {
            let (id, issuer) = (ClientId::new(client_id.to_owned()), metadata.issuer().clone());
            let keys = CoreJsonWebKeySet::new(keys);
            let verifier = CoreIdTokenVerifier::new_public_client(id, issuer, keys)
                .set_allowed_algs(metadata.id_token_signing_alg_values_supported().clone())
                .set_other_audience_verifier_fn(|_| true)
                .set_time_fn(move || now);
            token.claims(&verifier, nonce)
        };
        // One key at a time, because the library will not choose for a token that has no `kid`.
        let mut outcome = verify_with(Vec::new());
        for key in metadata.jwks().keys() {
            if matches!(outcome, Err(ClaimsVerificationError::SignatureVerification(_))) {
                outcome = verify_with(vec![key.clone()]);
            }
        }
        let claims = outcome.map_err(|error| match error {
            ClaimsVerificationError::SignatureVerification(_) => {
                invalid("none of the provider's published keys has signed it")
            }
            other => invalid(root_cause(&other)),
        })?;
        if claims.authorized_party().is_some_and(|party| party.as_str() != client_id) {
            return Err(invalid("it was issued to another client"));
        }
        Self::of(claims)
    }

    fn text(&self, name: &str) -> Option<&str> {
        self.0[name].as_str()
    }

    pub fn subject(&self) -> Result<String> {
        let fits = |subject: &&str| {
            (1..=LONGEST_SUBJECT).contains(&subject.len()) && !subject.contains(char::is_control)
        };
        self.text("sub").filter(fits).map(str::to_owned).ok_or_else(|| invalid("`sub` is unfit"))
    }

    /// Some providers keep these for their user info endpoint.
    pub fn lack_something(&self, options: &ProviderOptions) -> bool {
        let lacks = |name: &str| self.0[name].is_null();
        lacks("email")
            || lacks("email_verified")
            || (!options.group_mappings.is_empty() && lacks(&options.groups_claim))
    }

    pub fn complete_with(&mut self, Self(info): Self) {
        if let Some(claims) = self.0.as_object_mut().filter(|claims| !claims.contains_key("email"))
        {
            claims.remove("email_verified");
        }
        let other_email = self.text("email").is_some_and(|email| info["email"] != email);
        for (name, value) in info.as_object().into_iter().flatten() {
            // That one address is verified says nothing of another.
            if self.0[name].is_null() && !(other_email && name == "email_verified") {
                self.0[name] = value.clone();
            }
        }
    }

    pub fn person(&self, options: &ProviderOptions) -> Result<Person> {
        let groups = match &self.0[&options.groups_claim] {
            Value::Array(groups) => groups.as_slice(),
            one => std::slice::from_ref(one),
        };
        let parts = ["given_name", "family_name"].map(|part| self.text(part).unwrap_or_default());
        Ok(Person {
            subject: self.subject()?,
            email: self.text("email").map(str::to_owned),
            email_verified: self.0["email_verified"].as_bool(),
            name: self.text("name").map_or_else(|| parts.join(" "), str::to_owned),
            groups: groups.iter().filter_map(Value::as_str).map(str::to_owned).collect(),
        })
    }
}
