//! Second factors.

use entity::second_factor::{Entity, Model};
use sea_orm::EntityTrait;

use crate::authz::Permit;
use crate::domain::Permission::ManageOwnAccount;
use crate::domain::{Result, Sealed, SecondFactor, Timestamp, UserId};
use crate::store::machinery::error::{from_json, stored, to_json};
use crate::store::{Reader, Tx};

pub(super) fn factor_from(row: Model) -> Result<SecondFactor> {
    Ok(SecondFactor {
        user: stored(&row.user_id)?,
        secret: Sealed(row.secret),
        recovery_digests: from_json(&row.recovery_digests)?,
        last_step: row.last_step,
        failures: row.failures,
        blocked_until: Timestamp::from_micros(row.blocked_until),
        created_at: Timestamp::from_micros(row.created_at),
        confirm_by: row.confirm_by.map(Timestamp::from_micros),
    })
}

impl Reader<'_> {
    /// Whether it is confirmed or not.
    pub async fn any_second_factor(&self, user: UserId) -> Result<Option<SecondFactor>> {
        Entity::find_by_id(user.to_string()).one(&self.db).await?.map(factor_from).transpose()
    }

    /// The one that is in force.
    pub async fn second_factor(&self, user: UserId) -> Result<Option<SecondFactor>> {
        Ok(self.any_second_factor(user).await?.filter(|factor| factor.confirm_by.is_none()))
    }
}

impl Tx {
    /// Makes the attempts at one user's codes take turns, on every replica.
    pub async fn hold_second_factor(&self, user: UserId) -> Result<Option<SecondFactor>> {
        self.lock(&format!("second factor {user}")).await?;
        self.read().any_second_factor(user).await
    }

    pub async fn put_second_factor(&self, permit: &Permit, factor: &SecondFactor) -> Result<()> {
        permit.vault_for_account(factor.user, ManageOwnAccount)?;
        self.upsert(vec![Model {
            user_id: factor.user.to_string(),
            secret: factor.secret.0.clone(),
            recovery_digests: to_json(&factor.recovery_digests)?,
            last_step: factor.last_step,
            failures: factor.failures,
            blocked_until: factor.blocked_until.micros(),
            created_at: factor.created_at.micros(),
            confirm_by: factor.confirm_by.map(Timestamp::micros),
        }])
        .await
    }

    pub async fn delete_second_factor(&self, permit: &Permit, user: UserId) -> Result<()> {
        permit.vault_for_account(user, ManageOwnAccount)?;
        Entity::delete_by_id(user.to_string()).exec(&self.db).await?;
        Ok(())
    }
}
