//! The keys that are derived from the server's one secret.

use hkdf::Hkdf;
use secrecy::{ExposeSecret, SecretString};
use sha2::Sha256;

use super::encryption::SealKey;
use crate::domain::{Error, Result, Secret, SecretKind, hex, random_bytes};
use crate::service::sign_in::jwt::JwtKey;
use crate::store::{Installation, Store};

pub struct Keys {
    /// Tells one secret from another without revealing either.
    pub(in crate::service) id: String,
    pub(in crate::service) jwt: JwtKey,
    pub(in crate::service) seal: SealKey,
    /// Derived rather than drawn, so that every replica prints and accepts the same one.
    pub(in crate::service) set_up_token: Secret,
}

impl Keys {
    /// Ties a new database to `secret`. `None` if the database is tied to another.
    pub async fn unlock(store: &Store, secret: &SecretString) -> Result<Option<Self>> {
        let salt = hex(&random_bytes::<16>()?);
        let key_id = Self::derive(secret, &salt)?.id;
        let installed = store.install(Installation { salt, key_id }).await?;
        Ok(Some(Self::derive(secret, &installed.salt)?).filter(|keys| keys.id == installed.key_id))
    }

    pub fn id(&self) -> &str {
        &self.id
    }

    pub(in crate::service) fn derive(secret: &SecretString, salt: &str) -> Result<Self> {
        let source = Hkdf::<Sha256>::new(Some(salt.as_bytes()), secret.expose_secret().as_bytes());
        let key_for = |purpose: &str| {
            let mut key = [0; 32];
            source.expand(purpose.as_bytes(), &mut key).map(|()| key).map_err(Error::internal)
        };
        let id = hex(&key_for("key id")?[..8]);
        Ok(Self {
            jwt: JwtKey::new(&id, &key_for("jwt")?)?,
            seal: SealKey::new(&id, key_for("stored secrets")?),
            set_up_token: Secret::from_bytes(SecretKind::SetUp, &key_for("set-up token")?),
            id,
        })
    }
}
