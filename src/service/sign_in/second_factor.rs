//! Setting a second factor up, and taking it away.

use std::sync::Arc;
use std::time::Duration;

use super::Proof;
use super::totp::{Enrolment, TotpKey, recovery_codes};
use crate::authz::{Permit, UserNode};
use crate::domain::Permission::ManageOwnAccount;
use crate::domain::{
    Change, Email, Error, ErrorCode, Principal, Result, SecondFactor, SessionId, SignInMethods,
    UserId,
};
use crate::service::{Caller, Edit, Seen, View};

const TIME_TO_CONFIRM: Duration = Duration::from_secs(15 * 60);
const CHANGING: &str = "Changing a second factor";

impl View {
    pub async fn sign_in_methods_of(&self, user: UserId) -> Result<SignInMethods> {
        let permit = self.authorize_account(user, ManageOwnAccount)?;
        let fetch = |users| async { self.db().sign_in_methods(self.vault().id, users).await };
        self.loader.load("sign-in methods", (permit, user), fetch).await
    }

    fn authorize_own_factor(&self) -> Result<(Permit, SessionId)> {
        Ok((self.authorize(ManageOwnAccount)?, self.require_sign_in(CHANGING)?))
    }
}

impl Caller {
    /// Takes the password, or whoever found an open browser could lock its owner out.
    pub async fn start_second_factor(&self, password: &str) -> Result<Seen<Enrolment>> {
        let confirmed = self.confirm_password(CHANGING, "password", password).await;
        let mut edit = self.edit_access().await?;
        let outcome = edit.start_second_factor(confirmed).await;
        edit.finish(outcome).await
    }

    /// Checks one of the caller's own codes, and begins the edit that it is for.
    pub async fn edit_with_code(&self, code: &str) -> Result<(Edit, Result<Proof>)> {
        let view = self.view()?;
        let proof = match view.authorize_own_factor() {
            Ok(_) => self.service.try_code(view.vault().id, view.viewer_id(), Some(code)).await,
            Err(refusal) => Err(refusal),
        };
        Ok((self.edit_access().await?, proof))
    }
}

fn has_one_already() -> Error {
    Error::new(ErrorCode::Conflict, "You have a second factor. Turn it off to set up another.")
}

impl Edit {
    async fn open_own_factor(&mut self, action: &str) -> Result<(Permit, Option<SecondFactor>)> {
        let user = self.viewer_id();
        self.attempt_on(action, Principal::User(user));
        let (permit, _) = self.authorize_own_factor()?;
        Ok((permit, self.tx().await?.read().any_second_factor(user).await?))
    }

    async fn open_proven_factor(
        &mut self,
        action: &str,
        proof: Result<Proof>,
    ) -> Result<(Permit, SecondFactor)> {
        let (permit, factor) = self.open_own_factor(action).await?;
        let factor = factor.filter(|factor| factor.confirm_by.is_none());
        let factor =
            factor.ok_or_else(|| Error::new(ErrorCode::Conflict, "You have no second factor."))?;
        self.accept_proof(&factor, proof)?;
        Ok((permit, factor))
    }

    async fn start_second_factor(&mut self, confirmed: Result<()>) -> Result<Enrolment> {
        let (permit, old) = self.open_own_factor("startSecondFactor").await?;
        confirmed?;
        if old.is_some_and(|old| old.confirm_by.is_none()) {
            return Err(has_one_already());
        }
        let (user, key) = (self.viewer()?, TotpKey::generate()?);
        let factor = SecondFactor {
            user: user.id,
            secret: self.service.keys.seal.seal(user.id, &key)?,
            recovery_digests: Vec::new(),
            last_step: 0,
            failures: 0,
            blocked_until: self.now,
            created_at: self.now,
            confirm_by: Some(self.now + TIME_TO_CONFIRM),
        };
        self.tx().await?.put_second_factor(&permit, &factor).await?;
        key.enrolment(self.vault().name.as_str(), user.email.as_ref().map_or("", Email::as_str))
    }

    /// Returns the recovery codes.
    pub async fn confirm_second_factor(&mut self, proof: Result<Proof>) -> Result<Vec<String>> {
        let (permit, factor) = self.open_own_factor("confirmSecondFactor").await?;
        let factor = factor.filter(|factor| factor.confirm_by.is_none_or(|end| self.now < end));
        let factor = factor.ok_or_else(|| {
            Error::new(ErrorCode::Expired, "This set-up has run out or never began. Start again.")
        })?;
        factor.confirm_by.ok_or_else(has_one_already)?;
        self.accept_proof(&factor, proof)?;
        self.end_other_sign_ins(&permit, factor.user).await?;
        self.issue_recovery_codes(&permit, SecondFactor { confirm_by: None, ..factor }).await
    }

    pub async fn renew_recovery_codes(&mut self, proof: Result<Proof>) -> Result<Vec<String>> {
        let (permit, factor) = self.open_proven_factor("renewRecoveryCodes", proof).await?;
        self.issue_recovery_codes(&permit, factor).await
    }

    async fn issue_recovery_codes(
        &mut self,
        permit: &Permit,
        factor: SecondFactor,
    ) -> Result<Vec<String>> {
        let (codes, recovery_digests) = recovery_codes(factor.user)?;
        let factor = SecondFactor { recovery_digests, ..factor };
        self.tx().await?.put_second_factor(permit, &factor).await?;
        Ok(codes)
    }

    pub async fn disable_second_factor(&mut self, proof: Result<Proof>) -> Result<Arc<UserNode>> {
        let (permit, factor) = self.open_proven_factor("disableSecondFactor", proof).await?;
        self.tx().await?.delete_second_factor(&permit, factor.user).await?;
        // Their sign-ins stay, but the vault may now confine them.
        self.apply(&permit, Change::CredentialsRevoked(factor.user))?;
        self.viewer()
    }

    pub async fn clear_second_factor(&mut self, id: UserId) -> Result<Arc<UserNode>> {
        let permit = self.manage_sign_in_of("clearSecondFactor", id, CHANGING)?;
        if id == self.viewer_id() {
            return Err(Error::forbidden("Your own takes a code. Use `disableSecondFactor`."));
        }
        self.drop_second_factor(&permit, id).await?;
        self.existing_user(id)
    }

    /// Also ends their sign-ins, since the device that was lost may hold one.
    pub(in crate::service) async fn drop_second_factor(
        &mut self,
        permit: &Permit,
        user: UserId,
    ) -> Result<()> {
        self.tx().await?.delete_second_factor(permit, user).await?;
        self.end_other_sign_ins(permit, user).await
    }
}
