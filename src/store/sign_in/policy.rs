//! A vault's sign-in policy and identity provider. Signing in reads them, so reads take no permit.

use entity::{identity, identity_provider, sign_in_policy};
use sea_orm::EntityTrait;

use crate::authz::Permit;
use crate::domain::Permission::ManageGlobalSettings;
use crate::domain::{IdentityProvider, Result, Sealed, SignInPolicy, VaultId};
use crate::store::machinery::error::{from_json, to_json};
use crate::store::{Reader, Tx};

impl Reader<'_> {
    pub async fn sign_in_policy(&self, vault: VaultId) -> Result<SignInPolicy> {
        let row = sign_in_policy::Entity::find_by_id(vault.to_string()).one(&self.db).await?;
        Ok(row.map_or_else(SignInPolicy::default, |row| SignInPolicy {
            require_second_factor: row.require_second_factor,
            require_single_sign_on: row.require_single_sign_on,
        }))
    }

    pub async fn identity_provider(&self, vault: VaultId) -> Result<Option<IdentityProvider>> {
        let row = identity_provider::Entity::find_by_id(vault.to_string()).one(&self.db).await?;
        let Some(row) = row else { return Ok(None) };
        Ok(Some(IdentityProvider {
            issuer: row.issuer,
            client_id: row.client_id,
            client_secret: row.client_secret.map(Sealed),
            options: from_json(&row.options)?,
        }))
    }
}

impl Tx {
    pub async fn put_sign_in_policy(&self, permit: &Permit, policy: SignInPolicy) -> Result<()> {
        self.upsert(vec![sign_in_policy::Model {
            vault_id: permit.vault_for(&[ManageGlobalSettings])?.to_string(),
            require_second_factor: policy.require_second_factor,
            require_single_sign_on: policy.require_single_sign_on,
        }])
        .await
    }

    pub async fn put_identity_provider(
        &self,
        permit: &Permit,
        provider: &IdentityProvider,
    ) -> Result<()> {
        self.upsert(vec![identity_provider::Model {
            vault_id: permit.vault_for(&[ManageGlobalSettings])?.to_string(),
            issuer: provider.issuer.clone(),
            client_id: provider.client_id.clone(),
            client_secret: provider.client_secret.clone().map(|sealed| sealed.0),
            options: to_json(&provider.options)?,
        }])
        .await
    }

    /// With the links to it, so that a provider that is set up anew starts from people's emails.
    pub async fn delete_identity_provider(&self, permit: &Permit) -> Result<()> {
        let vault = permit.vault_for(&[ManageGlobalSettings])?;
        identity_provider::Entity::delete_by_id(vault.to_string()).exec(&self.db).await?;
        self.delete::<identity::Entity>(identity::Column::VaultId, &[vault.to_string()]).await
    }
}
