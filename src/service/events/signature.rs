//! A webhook's secrets, and the signatures of the Standard Webhooks specification.

use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use secrecy::SecretString;
use serde::{Deserialize, Serialize};
use sha2::Sha256;

use crate::domain::{Error, Result, Timestamp, random_bytes};

/// How long the old secret signs too, so that a receiver can change over at its leisure.
const OVERLAP: Duration = Duration::from_secs(24 * 60 * 60);

/// The JSON form is stored, sealed: add fields, never rename them.
#[derive(Serialize, Deserialize)]
pub(super) struct Secrets {
    current: [u8; 32],
    previous: Option<([u8; 32], Timestamp)>,
}

impl Secrets {
    pub fn generate() -> Result<Self> {
        Ok(Self { current: random_bytes()?, previous: None })
    }

    pub fn rotated(self, now: Timestamp) -> Result<Self> {
        Ok(Self { previous: Some((self.current, now + OVERLAP)), ..Self::generate()? })
    }

    /// As verifiers take it.
    pub fn shown(&self) -> SecretString {
        format!("whsec_{}", STANDARD.encode(self.current)).into()
    }

    /// The value of the header `webhook-signature`.
    pub fn sign(&self, id: &str, now: Timestamp, body: &str) -> Result<String> {
        let previous = self.previous.filter(|(_, until)| now < *until).map(|(key, _)| key);
        let sign = |key: [u8; 32]| {
            let mut mac = Hmac::<Sha256>::new_from_slice(&key).map_err(Error::internal)?;
            mac.update(format!("{id}.{}.{body}", now.seconds()).as_bytes());
            Ok(format!("v1,{}", STANDARD.encode(mac.finalize().into_bytes())))
        };
        Ok([self.current]
            .into_iter()
            .chain(previous)
            .map(sign)
            .collect::<Result<Vec<_>>>()?
            .join(" "))
    }
}
