//! Second factors.

use async_graphql::{Context, InputObject, Object, SimpleObject};

use crate::domain::{Result, SignInMethods, UserId};
use crate::graphql::directory::user::UserPayload;
use crate::graphql::machinery::context::caller;
use crate::graphql::machinery::shapes::IdInput;
use crate::service::sign_in::Enrolment;

/// How a user can sign in.
#[derive(SimpleObject)]
#[graphql(name = "SignInMethods")]
pub struct SignInMethodsObject {
    /// Whether they have a password.
    password: bool,
    /// Whether their password needs a code with it.
    second_factor: bool,
    /// How many of their recovery codes are unused.
    recovery_codes_left: usize,
    /// Whether they are linked to someone at the vault's identity provider.
    single_sign_on: bool,
}

impl From<SignInMethods> for SignInMethodsObject {
    fn from(methods: SignInMethods) -> Self {
        Self {
            password: methods.password,
            second_factor: methods.recovery_codes_left.is_some(),
            recovery_codes_left: methods.recovery_codes_left.unwrap_or_default(),
            single_sign_on: methods.single_sign_on,
        }
    }
}

/// Shows that it is you.
#[derive(InputObject)]
struct StartSecondFactorInput {
    /// The password that you have now.
    #[graphql(secret)]
    password: String,
}

/// Shows that you hold your second factor.
#[derive(InputObject)]
struct CodeInput {
    /// From your authenticator app, or a recovery code. Each works once.
    #[graphql(secret)]
    code: String,
}

/// What to give your authenticator app. It is shown only this once.
#[derive(SimpleObject)]
struct StartSecondFactorPayload {
    /// The key in base 32, to type in.
    secret: String,
    /// The `otpauth://` URI, to show as a QR code.
    uri: String,
}

/// New recovery codes. They are shown only this once.
#[derive(SimpleObject)]
struct RecoveryCodesPayload {
    /// Each stands in for your authenticator app once.
    recovery_codes: Vec<String>,
}

#[derive(Default)]
pub struct SecondFactorMutation;

#[Object]
impl SecondFactorMutation {
    /// Makes a key for an authenticator app, to be confirmed within 15 minutes. Takes
    /// MANAGE_OWN_ACCOUNT, and not an API token.
    async fn start_second_factor(
        &self,
        ctx: &Context<'_>,
        input: StartSecondFactorInput,
    ) -> Result<Option<StartSecondFactorPayload>> {
        let started = caller(ctx)?.start_second_factor(&input.password).await?;
        let Enrolment { secret, uri } = started.item;
        Ok(Some(StartSecondFactorPayload { secret, uri }))
    }

    /// Puts the key from `startSecondFactor` in force, and ends your other sign-ins. Takes
    /// MANAGE_OWN_ACCOUNT, and not an API token.
    async fn confirm_second_factor(
        &self,
        ctx: &Context<'_>,
        input: CodeInput,
    ) -> Result<Option<RecoveryCodesPayload>> {
        let (mut edit, proof) = caller(ctx)?.edit_with_code(&input.code).await?;
        let outcome = edit.confirm_second_factor(proof).await;
        Ok(Some(RecoveryCodesPayload { recovery_codes: edit.finish(outcome).await?.item }))
    }

    /// Replaces your recovery codes. Takes MANAGE_OWN_ACCOUNT, and not an API token.
    async fn renew_recovery_codes(
        &self,
        ctx: &Context<'_>,
        input: CodeInput,
    ) -> Result<Option<RecoveryCodesPayload>> {
        let (mut edit, proof) = caller(ctx)?.edit_with_code(&input.code).await?;
        let outcome = edit.renew_recovery_codes(proof).await;
        Ok(Some(RecoveryCodesPayload { recovery_codes: edit.finish(outcome).await?.item }))
    }

    /// Turns your second factor off. Takes MANAGE_OWN_ACCOUNT, and not an API token.
    async fn disable_second_factor(
        &self,
        ctx: &Context<'_>,
        input: CodeInput,
    ) -> Result<Option<UserPayload>> {
        let (mut edit, proof) = caller(ctx)?.edit_with_code(&input.code).await?;
        let outcome = edit.disable_second_factor(proof).await;
        Ok(UserPayload::of(edit.finish(outcome).await?))
    }

    /// Removes someone else's second factor and ends their sign-ins. Takes MANAGE_USERS, and not
    /// an API token.
    async fn clear_second_factor(
        &self,
        ctx: &Context<'_>,
        input: IdInput,
    ) -> Result<Option<UserPayload>> {
        let mut edit = caller(ctx)?.edit_access().await?;
        let outcome = edit.clear_second_factor(UserId::from_client(&input.id)).await;
        Ok(UserPayload::of(edit.finish(outcome).await?))
    }
}
