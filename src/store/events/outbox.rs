//! Mail that is yet to be sent.

use entity::outbox::{Column, Entity, Model};
use sea_orm::sea_query::Expr;
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QueryOrder};

use crate::domain::{MailId, Result, Sealed, Timestamp, VaultId};
use crate::store::machinery::error::stored;
use crate::store::{Store, Tx};

pub struct Queued {
    pub id: MailId,
    pub job: Sealed,
    /// How many have begun.
    pub attempts: i64,
}

impl Store {
    /// The one that has been due for the longest.
    pub async fn due_mail(&self, now: Timestamp) -> Result<Option<Queued>> {
        let due = Entity::find()
            .filter(Column::DueAt.lte(now.micros()))
            .filter(Column::ExpiresAt.gt(now.micros()))
            .order_by_asc(Column::DueAt);
        let Some(row) = due.one(&self.readers()).await? else { return Ok(None) };
        Ok(Some(Queued { id: stored(&row.id)?, job: Sealed(row.errand), attempts: row.attempts }))
    }

    /// Begins an attempt, and sets the time of the next. False if another replica was first.
    pub async fn claim_mail(&self, mail: &Queued, next: Timestamp) -> Result<bool> {
        let claim = Entity::update_many()
            .col_expr(Column::Attempts, Expr::val(mail.attempts + 1))
            .col_expr(Column::DueAt, Expr::val(next.micros()))
            .filter(Column::Id.eq(mail.id.to_string()))
            .filter(Column::Attempts.eq(mail.attempts));
        Ok(claim.exec(&self.writers()).await?.rows_affected == 1)
    }

    pub async fn delete_mail(&self, id: MailId) -> Result<()> {
        Entity::delete_by_id(id.to_string()).exec(&self.writers()).await?;
        Ok(())
    }
}

impl Tx {
    pub async fn queue_mail(
        &self,
        vault: VaultId,
        id: MailId,
        Sealed(job): Sealed,
        now: Timestamp,
        expires_at: Timestamp,
    ) -> Result<()> {
        let (id, due_at, expires_at) = (id.to_string(), now.micros(), expires_at.micros());
        self.insert(vec![Model {
            id,
            vault_id: Some(vault.to_string()),
            errand: job,
            attempts: 0,
            due_at,
            expires_at,
        }])
        .await
    }
}
