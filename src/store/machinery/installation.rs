//! The row that ties a database to its secret key.

use entity::installation::{Entity, Model};
use sea_orm::EntityTrait;

use crate::domain::Result;
use crate::store::{Reader, Store, Tx};

#[derive(Clone, Debug)]
pub struct Installation {
    /// Makes the derived keys differ between databases that share a secret key.
    pub salt: String,
    pub key_id: String,
}

impl Reader<'_> {
    pub async fn installation(&self) -> Result<Option<Installation>> {
        let row = Entity::find().one(&self.db).await?;
        Ok(row.map(|row| Installation { salt: row.salt, key_id: row.key_id }))
    }
}

impl Tx {
    pub async fn put_installation(
        &self,
        Installation { salt, key_id }: Installation,
    ) -> Result<()> {
        self.upsert(vec![Model { id: 1, salt, key_id }]).await
    }
}

impl Store {
    /// Stores `proposed` unless there is a row already, and returns the one that holds.
    pub async fn install(&self, proposed: Installation) -> Result<Installation> {
        let tx = self.begin_alone().await?;
        if let Some(existing) = tx.read().installation().await? {
            return Ok(existing);
        }
        tx.put_installation(proposed.clone()).await?;
        tx.commit().await?;
        Ok(proposed)
    }
}
