//! Webhooks. The operator's permit for the whole server opens those that belong to no vault.

use entity::webhook::{Column, Entity, Model};
use sea_orm::sea_query::Expr;
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QueryOrder};

use crate::authz::Permit;
use crate::domain::Permission::ManageUsers;
use crate::domain::{Result, Sealed, Timestamp, VaultId, Webhook, WebhookId};
use crate::store::machinery::error::{from_json, stored, to_json};
use crate::store::{Reader, Tx};

pub(super) fn webhook_from(row: Model) -> Result<Webhook> {
    Ok(Webhook {
        id: stored(&row.id)?,
        url: row.url,
        types: from_json(&row.types)?,
        secrets: Sealed(row.secrets),
        created_at: Timestamp::from_micros(row.created_at),
    })
}

impl Reader<'_> {
    /// Oldest first.
    pub async fn webhooks(&self, permit: &Permit) -> Result<Vec<Webhook>> {
        self.webhooks_of(&[permit.vault_for(&[ManageUsers])?]).await
    }

    /// The vault's own, and the server's.
    pub(super) async fn webhooks_hearing(&self, vault: VaultId) -> Result<Vec<Webhook>> {
        self.webhooks_of(&[vault, VaultId::NONE]).await
    }

    async fn webhooks_of(&self, owners: &[VaultId]) -> Result<Vec<Webhook>> {
        let owned = Column::VaultId.is_in(owners.iter().map(ToString::to_string));
        let rows = Entity::find().filter(owned).order_by_asc(Column::Id).all(&self.db).await?;
        rows.into_iter().map(webhook_from).collect()
    }
}

impl Tx {
    pub async fn insert_webhook(&self, permit: &Permit, webhook: &Webhook) -> Result<()> {
        self.insert(vec![Model {
            id: webhook.id.to_string(),
            vault_id: permit.vault_for(&[ManageUsers])?.to_string(),
            url: webhook.url.clone(),
            types: to_json(&webhook.types)?,
            secrets: webhook.secrets.0.clone(),
            due_at: 0,
            created_at: webhook.created_at.micros(),
        }])
        .await
    }

    pub async fn update_webhook(&self, permit: &Permit, webhook: &Webhook) -> Result<()> {
        Entity::update_many()
            .col_expr(Column::Url, Expr::val(&webhook.url))
            .col_expr(Column::Types, Expr::val(to_json(&webhook.types)?))
            .col_expr(Column::Secrets, Expr::val(&webhook.secrets.0))
            .filter(Column::Id.eq(webhook.id.to_string()))
            .filter(Column::VaultId.eq(permit.vault_for(&[ManageUsers])?.to_string()))
            .exec(&self.db)
            .await?;
        Ok(())
    }

    /// Its deliveries are swept later, since they may be very many.
    pub async fn delete_webhook(&self, permit: &Permit, id: WebhookId) -> Result<()> {
        let owned = Column::VaultId.eq(permit.vault_for(&[ManageUsers])?.to_string());
        Entity::delete_many()
            .filter(Column::Id.eq(id.to_string()))
            .filter(owned)
            .exec(&self.db)
            .await?;
        Ok(())
    }
}
