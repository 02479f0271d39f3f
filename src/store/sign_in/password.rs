//! Password hashes and reset links.

use entity::{api_token, identity, password, password_reset, second_factor, session};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter};

use crate::authz::Permit;
use crate::domain::{Digest, Duty, PasswordReset, Permission, Result, Right, Timestamp, UserId};
use crate::store::machinery::error::{stored, stored_if_any};
use crate::store::{Reader, Tx};

fn reset_from(row: password_reset::Model) -> Result<PasswordReset> {
    Ok(PasswordReset {
        vault: stored(&row.vault_id)?,
        user: stored(&row.user_id)?,
        issued_by: stored_if_any(row.issued_by)?,
        expires_at: Timestamp::from_micros(row.expires_at),
        by_operator: row.by_operator,
    })
}

impl Reader<'_> {
    pub async fn password_hash(&self, user: UserId) -> Result<Option<String>> {
        let row = password::Entity::find_by_id(user.to_string()).one(&self.db).await?;
        Ok(row.map(|row| row.hash))
    }

    pub async fn find_password_reset(&self, digest: Digest) -> Result<Option<PasswordReset>> {
        let named = password_reset::Column::Digest.eq(digest.to_hex());
        password_reset::Entity::find()
            .filter(named)
            .one(&self.db)
            .await?
            .map(reset_from)
            .transpose()
    }

    pub async fn password_reset_of(&self, user: UserId) -> Result<Option<PasswordReset>> {
        let row = password_reset::Entity::find_by_id(user.to_string()).one(&self.db).await?;
        row.map(reset_from).transpose()
    }
}

impl Tx {
    /// Also ends the user's reset link.
    pub async fn set_password(&self, permit: &Permit, user: UserId, hash: String) -> Result<()> {
        permit.vault_for_account(user, Permission::ManageOwnAccount)?;
        password_reset::Entity::delete_by_id(user.to_string()).exec(&self.db).await?;
        self.upsert(vec![password::Model { user_id: user.to_string(), hash }]).await
    }

    pub async fn delete_password_reset(&self, permit: &Permit, user: UserId) -> Result<()> {
        permit.vault_for(&[Right::from(Permission::ManageUsers), Duty::Provision.into()])?;
        password_reset::Entity::delete_by_id(user.to_string()).exec(&self.db).await?;
        Ok(())
    }

    /// Ends every way in that the user has. A second factor is none, and stays as a barrier.
    pub async fn erase_credentials(&self, permit: &Permit, user: UserId) -> Result<()> {
        permit.vault_for(&[Permission::ManageUsers])?;
        let user = [user.to_string()];
        self.delete::<password::Entity>(password::Column::UserId, &user).await?;
        self.delete::<password_reset::Entity>(password_reset::Column::UserId, &user).await?;
        self.delete::<identity::Entity>(identity::Column::UserId, &user).await?;
        self.delete::<session::Entity>(session::Column::UserId, &user).await?;
        self.delete::<api_token::Entity>(api_token::Column::UserId, &user).await
    }

    /// Ends all that outlasts a deactivation. Sign-ins, tokens and reset links do not.
    pub async fn erase_dormant_credentials(&self, permit: &Permit, user: UserId) -> Result<()> {
        permit.vault_for(&[Right::from(Permission::ManageUsers), Duty::Provision.into()])?;
        let user = [user.to_string()];
        self.delete::<password::Entity>(password::Column::UserId, &user).await?;
        self.delete::<second_factor::Entity>(second_factor::Column::UserId, &user).await?;
        self.delete::<identity::Entity>(identity::Column::UserId, &user).await
    }

    /// Replaces the user's earlier link.
    pub async fn put_password_reset(
        &self,
        permit: &Permit,
        reset: &PasswordReset,
        digest: Digest,
    ) -> Result<()> {
        self.upsert(vec![password_reset::Model {
            user_id: reset.user.to_string(),
            vault_id: permit.vault_for(&[Permission::ManageUsers])?.to_string(),
            digest: digest.to_hex(),
            issued_by: reset.issued_by.map(|id| id.to_string()),
            expires_at: reset.expires_at.micros(),
            by_operator: reset.by_operator,
        }])
        .await
    }
}
