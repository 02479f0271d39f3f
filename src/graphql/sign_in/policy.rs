//! What a vault offers and requires at sign-in.

use async_graphql::{Context, InputObject, Object, SimpleObject};

use super::single_sign_on::IdentityProviderObject;
use crate::domain::Result;
use crate::graphql::machinery::context::{caller, view};
use crate::graphql::machinery::shapes::{object, payload};
use crate::service::sign_in::{SignInOptions, SignInSettings};

object!(SignInSettingsObject, SignInSettings);
payload!(SignInSettingsPayload { sign_in_settings: SignInSettingsObject });

/// How the vault's users sign in.
#[Object(name = "SignInSettings")]
impl SignInSettingsObject {
    /// Whether a sign-in by password reaches only its own account until it has a second factor.
    async fn require_second_factor(&self) -> bool {
        self.item.policy.require_second_factor
    }

    /// Whether passwords are refused.
    async fn require_single_sign_on(&self) -> bool {
        self.item.policy.require_single_sign_on
    }

    /// The redirect URI to register at the identity provider.
    async fn redirect_uri(&self) -> &str {
        &self.item.redirect_uri
    }

    /// Null until `setIdentityProvider`.
    async fn identity_provider(&self) -> Option<IdentityProviderObject> {
        self.item.provider.clone().map(|provider| self.view.seen(provider).into())
    }
}

/// What a vault's sign-in page offers.
#[derive(SimpleObject)]
#[graphql(name = "SignInOptions")]
struct SignInOptionsObject {
    /// Whether `login` is open.
    password: bool,
    /// Whether `forgotPassword` can mail a reset link.
    forgot_password: bool,
    /// Where to send the browser for single sign-on, if the vault has it.
    single_sign_on_url: Option<String>,
}

#[derive(Default)]
pub struct IdentityQuery;

#[Object]
impl IdentityQuery {
    /// How to sign in to a vault. Takes no credential.
    async fn sign_in_options(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Its slug. Defaults to the server's first vault.")] vault: Option<String>,
    ) -> Result<Option<SignInOptionsObject>> {
        let SignInOptions { password, forgot_password, single_sign_on_url } =
            caller(ctx)?.sign_in_options(vault.as_deref()).await?;
        Ok(Some(SignInOptionsObject { password, forgot_password, single_sign_on_url }))
    }

    /// Your vault's sign-in settings. Takes MANAGE_GLOBAL_SETTINGS.
    async fn sign_in_settings(&self, ctx: &Context<'_>) -> Result<Option<SignInSettingsObject>> {
        let view = view(ctx)?;
        Ok(Some(view.seen(view.sign_in_settings().await?).into()))
    }

    /// Whether this sign-in reaches only your own account until you set up a second factor. Takes
    /// any credential.
    async fn second_factor_due(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        Ok(Some(view(ctx)?.is_confined()))
    }
}

/// What to require. An absent field is left alone.
#[derive(InputObject)]
struct UpdateSignInSettingsInput {
    /// It holds at once, for sign-ins that have begun too.
    require_second_factor: Option<bool>,
    /// Turning it on takes a sign-in by single sign-on, and ends every sign-in by password.
    require_single_sign_on: Option<bool>,
}

#[derive(Default)]
pub struct SettingsMutation;

#[Object]
impl SettingsMutation {
    /// Changes what the vault requires at sign-in. Takes MANAGE_GLOBAL_SETTINGS, and not an API
    /// token.
    async fn update_sign_in_settings(
        &self,
        ctx: &Context<'_>,
        input: UpdateSignInSettingsInput,
    ) -> Result<Option<SignInSettingsPayload>> {
        let mut edit = caller(ctx)?.edit_access().await?;
        let outcome = edit
            .update_sign_in_settings(input.require_second_factor, input.require_single_sign_on)
            .await;
        Ok(SignInSettingsPayload::of(edit.finish(outcome).await?))
    }
}
