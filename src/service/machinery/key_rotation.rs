//! Moving a database to a new secret key, and stopping servers that still have the old one.

use secrecy::SecretString;
use serde_json::json;

use crate::domain::{AuditEvent, Clock, Error, ErrorCode, Result};
use crate::service::Keys;
use crate::store::{Commit, Installation, Reader, Store};

impl Keys {
    /// Encrypts every stored secret under `secret`, in one transaction, and says how many.
    pub async fn rotate(&self, store: &Store, secret: &SecretString, clock: &Clock) -> Result<u64> {
        let (tx, vaults) = store.begin_everywhere().await?;
        let Installation { salt, .. } = self.confirm(tx.read()).await?;
        let new = Self::derive(secret, &salt)?;
        if new.id == self.id {
            return Err(Error::new(ErrorCode::Conflict, "the new key is the present one"));
        }
        let count = tx
            .reseal(&self.id, |owner, sealed| {
                new.seal.seal(owner, &self.seal.open::<serde_json::Value>(owner, sealed)?)
            })
            .await?;
        for vault in vaults {
            let mut event = AuditEvent::new("rotateKey");
            event.before(json!({ "keyId": self.id })).after(json!({ "keyId": new.id }));
            tx.record(vault, clock, Commit { audit: vec![event], ..Commit::default() }).await?;
        }
        tx.put_installation(Installation { salt, key_id: new.id }).await?;
        tx.commit().await?;
        Ok(count)
    }

    /// Fails once the database has another key. What these keys sealed would not open again.
    pub(in crate::service) async fn confirm(&self, db: Reader<'_>) -> Result<Installation> {
        let installation = db.installation().await?.filter(|found| found.key_id == self.id);
        installation.ok_or_else(|| {
            let message =
                "The secret key was rotated. This server must be restarted with the new one.";
            tracing::warn!(message);
            Error::new(ErrorCode::Unavailable, message)
        })
    }
}
