//! Counts of failed attempts. They are in the database so that they hold across replicas.

use entity::throttle::{Column, Entity};
use sea_orm::{ColumnTrait, ConnectionTrait, EntityTrait, QueryFilter, Statement};

use super::{Reader, Store, Tx};
use crate::domain::{Digest, Error, Result, Timestamp};

#[derive(Clone, Copy, Debug)]
pub struct Failures {
    pub count: i64,
    pub expires_at: Timestamp,
}

impl Reader<'_> {
    /// The running count under each key.
    pub async fn failures<const N: usize>(
        &self,
        keys: [Digest; N],
        now: Timestamp,
    ) -> Result<[Failures; N]> {
        let keys = keys.map(Digest::to_hex);
        let rows = Entity::find()
            .filter(Column::Digest.is_in(&keys))
            .filter(Column::ExpiresAt.gt(now.micros()))
            .all(&self.db)
            .await?;
        Ok(keys.map(|key| match rows.iter().find(|row| row.digest == key) {
            Some(row) => {
                Failures { count: row.failures, expires_at: Timestamp::from_micros(row.expires_at) }
            }
            None => Failures { count: 0, expires_at: now },
        }))
    }
}

impl Store {
    pub async fn count_failure(&self, key: Digest, now: Timestamp, end: Timestamp) -> Result<()> {
        count(&self.writers(), key, now, end).await.map(drop)
    }

    pub async fn forget_failures(&self, key: Digest) -> Result<()> {
        Entity::delete_by_id(key.to_hex()).exec(&self.writers()).await?;
        Ok(())
    }
}

impl Tx {
    pub async fn count(&self, key: Digest, now: Timestamp, end: Timestamp) -> Result<Failures> {
        count(&self.db, key, now, end).await
    }
}

/// Adds one. A count that is new, or has run out, lasts until `end`.
async fn count(
    db: &impl ConnectionTrait,
    key: Digest,
    now: Timestamp,
    end: Timestamp,
) -> Result<Failures> {
    let statement = Statement::from_sql_and_values(
        db.get_database_backend(),
        "INSERT INTO throttles AS t (digest, failures, expires_at) VALUES ($1, 1, $2)
         ON CONFLICT (digest) DO UPDATE SET
             failures = CASE WHEN t.expires_at > $3 THEN t.failures + 1 ELSE 1 END,
             expires_at = CASE WHEN t.expires_at > $3 THEN t.expires_at ELSE $2 END
         RETURNING failures, expires_at",
        [key.to_hex().into(), end.micros().into(), now.micros().into()],
    );
    // All rows, so that SQLite runs the statement to its end and reports a failed commit.
    let row = db.query_all_raw(statement).await?.pop();
    let row = row.ok_or_else(|| Error::internal("a count returned no row"))?;
    let expires_at = Timestamp::from_micros(row.try_get_by_index(1)?);
    Ok(Failures { count: row.try_get_by_index(0)?, expires_at })
}
