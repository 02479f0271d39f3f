//! One's own name and password, and reset links.

use async_graphql::{Context, InputObject, MaybeUndefined, Object, SimpleObject};

use super::session::SessionPayload;
use crate::domain::{Result, Timestamp, UserId};
use crate::graphql::directory::user::UserPayload;
use crate::graphql::machinery::context::caller;
use crate::graphql::machinery::shapes::IdInput;
use crate::service::Link;

/// Your password as it is and as it shall be.
#[derive(InputObject)]
struct ChangePasswordInput {
    /// The password that you have now.
    #[graphql(secret)]
    current_password: String,
    /// 12 characters or more, and hard to guess.
    #[graphql(secret)]
    new_password: String,
}

/// A reset link's token, and the password to set.
#[derive(InputObject)]
struct ResetPasswordInput {
    /// From the link.
    #[graphql(secret)]
    token: String,
    /// 12 characters or more, and hard to guess.
    #[graphql(secret)]
    new_password: String,
    /// From your authenticator app, or a recovery code, if you have a second factor.
    #[graphql(secret)]
    code: Option<String>,
}

/// Whose password is forgotten.
#[derive(InputObject)]
struct ForgotPasswordInput {
    /// In any letter case.
    email: String,
    /// The vault's slug. Defaults to the server's first vault.
    vault: Option<String>,
}

/// The same whether or not anyone has the address.
#[derive(SimpleObject)]
struct ForgotPasswordPayload {
    /// As it was given.
    email: String,
}

/// Changes to your profile. An absent field is left alone.
#[derive(InputObject)]
struct UpdateProfileInput {
    /// Your new name.
    name: MaybeUndefined<String>,
}

/// A reset link. It is shown only this once.
#[derive(SimpleObject)]
struct PasswordResetPayload {
    /// For `resetPassword`.
    token: String,
    /// The link to pass on.
    url: String,
    /// When it stops working.
    expires_at: Timestamp,
}

#[derive(Default)]
pub struct AccountMutation;

#[Object]
impl AccountMutation {
    /// Changes your password and ends your other sign-ins. Takes MANAGE_OWN_ACCOUNT, and not an
    /// API token.
    async fn change_password(
        &self,
        ctx: &Context<'_>,
        input: ChangePasswordInput,
    ) -> Result<Option<UserPayload>> {
        let ChangePasswordInput { current_password, new_password } = input;
        Ok(UserPayload::of(caller(ctx)?.change_password(&current_password, &new_password).await?))
    }

    /// Makes a reset link for a user, which works once within 24 hours and replaces any earlier
    /// one. Takes MANAGE_USERS.
    async fn create_password_reset(
        &self,
        ctx: &Context<'_>,
        input: IdInput,
    ) -> Result<Option<PasswordResetPayload>> {
        let mut edit = caller(ctx)?.edit().await?;
        let outcome = edit.create_password_reset(UserId::from_client(&input.id)).await;
        let Link { token, url, expires_at } = edit.finish(outcome).await?.item;
        Ok(Some(PasswordResetPayload { token: token.expose().to_owned(), url, expires_at }))
    }

    /// Sets a password, ends the user's sign-ins and starts a new one. Takes a reset link's token.
    async fn reset_password(
        &self,
        ctx: &Context<'_>,
        input: ResetPasswordInput,
    ) -> Result<Option<SessionPayload>> {
        let ResetPasswordInput { token, new_password, code } = input;
        let signed_in = caller(ctx)?.reset_password(&token, &new_password, code.as_deref());
        Ok(SessionPayload::of(ctx, signed_in.await?))
    }

    /// Mails a reset link that lasts an hour, if an active user has this email. Takes no
    /// credential, and a server that sends mail.
    async fn forgot_password(
        &self,
        ctx: &Context<'_>,
        input: ForgotPasswordInput,
    ) -> Result<Option<ForgotPasswordPayload>> {
        let email = caller(ctx)?.forgot_password(input.vault.as_deref(), &input.email).await?;
        Ok(Some(ForgotPasswordPayload { email: email.to_string() }))
    }

    /// Changes your name. Takes MANAGE_OWN_ACCOUNT.
    async fn update_profile(
        &self,
        ctx: &Context<'_>,
        input: UpdateProfileInput,
    ) -> Result<Option<UserPayload>> {
        let mut edit = caller(ctx)?.edit_access().await?;
        let outcome = edit.update_profile(input.name.into());
        Ok(UserPayload::of(edit.finish(outcome).await?))
    }
}
