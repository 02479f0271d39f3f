//! Vaults.

use entity::vault::{Column, Entity, Model};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QueryOrder, QuerySelect};

use super::error::{stored, stored_if_any};
use super::{Reader, Store, Tx};
use crate::domain::{Result, Vault, VaultId};

impl Reader<'_> {
    /// The vault with this slug or, without one, the server's first.
    pub async fn find_vault(&self, slug: Option<&str>) -> Result<Option<VaultId>> {
        let mut query = Entity::find().select_only().column(Column::Id);
        if let Some(slug) = slug {
            query = query.filter(Column::Slug.eq(slug));
        }
        let query = query.order_by_asc(Column::CreatedAt).order_by_asc(Column::Id);
        stored_if_any(query.into_tuple().one(&self.db).await?)
    }
}

impl Store {
    /// A transaction that has every vault to itself, and their IDs.
    pub async fn begin_everywhere(&self) -> Result<(Tx, Vec<VaultId>)> {
        let tx = self.begin_alone().await?;
        let query = Entity::find().select_only().column(Column::Id).order_by_asc(Column::Id);
        let mut vaults = Vec::new();
        for id in query.into_tuple::<String>().all(&tx.db).await? {
            tx.lock(&id).await?;
            vaults.push(stored(&id)?);
        }
        Ok((tx, vaults))
    }
}

impl Tx {
    pub async fn insert_vault(&self, vault: &Vault) -> Result<()> {
        self.insert(vec![Model {
            id: vault.id.to_string(),
            slug: vault.slug.clone(),
            name: vault.name.to_string(),
            revision: 0,
            head: String::new(),
            closed_until: 0,
            created_at: vault.created_at.micros(),
        }])
        .await
    }
}
