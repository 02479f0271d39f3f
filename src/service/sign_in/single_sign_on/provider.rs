//! Choosing a vault's identity provider.

use serde_json::json;

use super::provider_input::{ProviderInput, line};
use crate::domain::{Error, IdentityProvider, Result};
use crate::service::sign_in::SignInSettings;
use crate::service::{Caller, Edit, Seen};

impl Caller {
    pub async fn set_identity_provider(
        &self,
        input: ProviderInput,
    ) -> Result<Seen<SignInSettings>> {
        // The provider may be slow, so it is asked before the vault is locked.
        let issuer = self.confirm_issuer(&input.issuer).await;
        let mut edit = self.edit_access().await?;
        let outcome = edit.set_identity_provider(issuer, input).await;
        edit.finish(outcome).await
    }

    async fn confirm_issuer(&self, typed: &str) -> Result<String> {
        self.view()?.authorize_sign_in_settings()?;
        let found = self.service.providers.confirm_issuer(&line("issuer", typed)?).await;
        found.map_err(|error| Error::bad_input("issuer", error.message()))
    }
}

impl Edit {
    async fn set_identity_provider(
        &mut self,
        issuer: Result<String>,
        input: ProviderInput,
    ) -> Result<SignInSettings> {
        let (permit, _) = self.manage_settings("setIdentityProvider")?;
        let (issuer, client_id) = (issuer?, line("clientId", &input.client_id)?);
        let options = self.parse_options(&input.options)?;
        let old = self.settings().await?;
        let moved = old.provider.as_ref().is_some_and(|old| old.issuer != issuer);
        let kept = old.provider.as_ref().and_then(|old| old.client_secret.clone());
        let secret_changed = input.client_secret.is_some();
        let client_secret = match input.client_secret {
            Some(Some(secret)) => {
                let secret = line("clientSecret", &secret)?;
                Some(self.service.keys.seal.seal(self.vault().id, &secret)?)
            }
            Some(None) => None,
            // Or the write-only secret could be sent to any host.
            None if moved && kept.is_some() => {
                let message = "With a new `issuer`, give `clientSecret` again, or null for none.";
                return Err(Error::bad_input("clientSecret", message));
            }
            None => kept,
        };
        // Some providers give each client other subjects, so a new one must be tried out too.
        if moved || old.provider.as_ref().is_some_and(|old| old.client_id != client_id) {
            self.leave_provider(&old).await?;
        }
        let new = IdentityProvider { issuer, client_id, client_secret, options };
        let mut after = json!(new);
        after["clientSecretChanged"] = secret_changed.into();
        self.event.before(&old.provider).after(after);
        self.tx().await?.put_identity_provider(&permit, &new).await?;
        self.settings().await
    }

    pub async fn remove_identity_provider(&mut self) -> Result<SignInSettings> {
        let (permit, _) = self.manage_settings("removeIdentityProvider")?;
        let old = self.settings().await?;
        self.event.before(&old.provider);
        self.leave_provider(&old).await?;
        self.tx().await?.delete_identity_provider(&permit).await?;
        self.settings().await
    }

    /// The provider's word no longer counts, so neither do the sign-ins that rest on it.
    async fn leave_provider(&mut self, old: &SignInSettings) -> Result<()> {
        if old.policy.require_single_sign_on {
            let message = "Stop requiring single sign-on first, or nobody might get back in.";
            return Err(Error::conflict("issuer", message));
        }
        self.end_sign_ins_by(true).await
    }
}
