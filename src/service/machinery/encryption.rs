//! Encrypts the secrets that must be read again, with XChaCha20-Poly1305.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD as BASE64;
use chacha20poly1305::XChaCha20Poly1305;
use chacha20poly1305::aead::{Aead, KeyInit, Payload};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::domain::{Error, Result, Sealed, random_bytes};

const NONCE_BYTES: usize = 24;

pub struct SealKey {
    id: String,
    cipher: XChaCha20Poly1305,
}

impl SealKey {
    pub fn new(id: &str, key: [u8; 32]) -> Self {
        Self { id: id.to_owned(), cipher: XChaCha20Poly1305::new(&key.into()) }
    }

    /// Binds the value to `owner`, the ID of its row, so that it opens in no other.
    pub fn seal(&self, owner: impl ToString, value: &impl Serialize) -> Result<Sealed> {
        let (owner, plain) =
            (owner.to_string(), serde_json::to_vec(value).map_err(Error::internal)?);
        let nonce = random_bytes::<NONCE_BYTES>()?;
        let payload = Payload { msg: &plain, aad: owner.as_bytes() };
        let encrypted = self.cipher.encrypt(&nonce.into(), payload).map_err(Error::internal)?;
        Ok(Sealed(format!("{}.{}", self.id, BASE64.encode([&nonce[..], &encrypted].concat()))))
    }

    pub fn open<T: DeserializeOwned>(&self, owner: impl ToString, sealed: &Sealed) -> Result<T> {
        let owner = owner.to_string();
        self.try_open(&owner, sealed)
            .ok_or_else(|| Error::internal(format_args!("the secret of {owner} does not open")))
    }

    /// For what a client hands back, and so may be anything.
    pub fn try_open<T: DeserializeOwned>(&self, owner: &str, sealed: &Sealed) -> Option<T> {
        let bytes = BASE64.decode(sealed.0.strip_prefix(&self.id)?.strip_prefix('.')?).ok()?;
        let (nonce, encrypted) = bytes.split_first_chunk::<NONCE_BYTES>()?;
        let payload = Payload { msg: encrypted, aad: owner.as_bytes() };
        serde_json::from_slice(&self.cipher.decrypt(&(*nonce).into(), payload).ok()?).ok()
    }
}
