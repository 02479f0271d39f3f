//! Changing and resetting a password.

use std::sync::Arc;
use std::time::Duration;

use super::Proof;
use crate::authz::{Permit, UserNode};
use crate::domain::Permission::{ManageOwnAccount, ManageUsers};
use crate::domain::{
    Digest, Error, ErrorCode, PasswordReset, Principal, Result, Secret, SecretKind, Timestamp,
    User, UserId, UserKind,
};
use crate::service::{Caller, Edit, Seen, Service, SignedIn};
use crate::store::{Lock, Reader};

const RESET_LIFE: Duration = Duration::from_secs(24 * 60 * 60);
/// Shorter, since it lies in a mailbox and another is easily had.
pub(in crate::service) const MAILED_RESET_LIFE: Duration = Duration::from_secs(60 * 60);

/// Where a reset link comes from.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::service) enum Issuer {
    Admin,
    Mail,
    Operator,
}

/// A one-time secret, and the page that takes it.
pub struct Link {
    pub token: Secret,
    pub url: String,
    pub expires_at: Timestamp,
}

impl Service {
    /// The token goes in the fragment, which browsers send to no server and no log.
    pub(in crate::service) fn link(
        &self,
        page: &str,
        token: Secret,
        expires_at: Timestamp,
    ) -> Link {
        let url = format!("{}/{page}#token={}", self.public_url, token.expose());
        Link { token, url, expires_at }
    }

    async fn accept_new_password(&self, user: &User, password: &str) -> Result<String> {
        let email = user.email.as_ref().map_or("", |email| email.as_str());
        self.passwords.accept("newPassword", password, &[user.name.as_str(), email]).await
    }
}

impl Caller {
    pub async fn change_password(&self, current: &str, new: &str) -> Result<Seen<Arc<UserNode>>> {
        // Hashing is slow, so it is done before the vault is locked.
        let prepared = self.prepare_password(current, new).await;
        let mut edit = self.edit_access().await?;
        let outcome = edit.change_password(prepared).await;
        edit.finish(outcome).await
    }

    async fn prepare_password(&self, current: &str, new: &str) -> Result<String> {
        self.confirm_password("Changing a password", "currentPassword", current).await?;
        let user = self.view()?.viewer()?;
        self.service.accept_new_password(&user, new).await
    }

    /// Asks a signed-in person for their password again, before the change that `what` names.
    pub(super) async fn confirm_password(
        &self,
        what: &str,
        field: &str,
        password: &str,
    ) -> Result<()> {
        let view = self.view()?;
        view.authorize(ManageOwnAccount)?;
        view.require_sign_in(what)?;
        let user = view.viewer()?;
        let email = user.email.as_ref().map_or("", |email| email.as_str());
        let stored = view.db().password_hash(user.id).await?;
        if !self.try_password(&view.graph.vault().slug, email, password, stored).await? {
            return Err(Error::bad_input(field, format!("`{field}` is wrong.")).into_denial());
        }
        Ok(())
    }

    pub async fn reset_password(
        &self,
        token: &str,
        password: &str,
        code: Option<&str>,
    ) -> Result<Seen<SignedIn>> {
        let digest = Digest::of(token);
        let reset = find_reset(self.service.store.read(), digest).await?;
        let graph = self.service.graphs.fresh(reset.vault).await?;
        let user = graph.user(reset.user).ok_or_else(unknown_link)?;
        let hash = match check_in_time(&reset, self.service.clock.now()) {
            Ok(()) => Ok(self.service.accept_new_password(user, password).await?),
            Err(expired) => Err(expired),
        };
        // After the password has passed, so that a weak one uses up no code.
        let code = code.filter(|_| hash.is_ok());
        let proof = self.service.try_code(reset.vault, reset.user, code).await;
        let mut edit = self.edit_anonymously(reset.vault, Lock::Exclusive).await?;
        edit.attempt_on("resetPassword", Principal::User(reset.user));
        let outcome = edit.reset_password(digest, hash, proof).await;
        edit.finish(outcome).await
    }
}

fn unknown_link() -> Error {
    let message = "This reset link is unknown, used or replaced. Ask a Super Admin for a new one.";
    Error::new(ErrorCode::NotFound, message)
}

async fn find_reset(db: Reader<'_>, digest: Digest) -> Result<PasswordReset> {
    db.find_password_reset(digest).await?.ok_or_else(unknown_link)
}

fn check_in_time(reset: &PasswordReset, now: Timestamp) -> Result<()> {
    if now < reset.expires_at {
        return Ok(());
    }
    let message = "This reset link has expired. Ask a Super Admin for a new one.";
    Err(Error::new(ErrorCode::Expired, message))
}

impl Edit {
    async fn change_password(&mut self, hash: Result<String>) -> Result<Arc<UserNode>> {
        let user = self.viewer_id();
        self.attempt_on("changePassword", Principal::User(user));
        let permit = self.authorize(ManageOwnAccount)?;
        self.replace_password(&permit, user, hash?).await?;
        self.viewer()
    }

    async fn reset_password(
        &mut self,
        digest: Digest,
        hash: Result<String>,
        proof: Result<Proof>,
    ) -> Result<SignedIn> {
        // Again under the lock, so that a link works once.
        let reset = find_reset(self.tx().await?.read(), digest).await?;
        let (permit, hash) = (self.signing_in(), hash?);
        if !reset.by_operator {
            self.check_passwords_allowed().await?;
        }
        self.pass_second_factor(reset.user, proof).await?;
        self.replace_password(&permit, reset.user, hash).await?;
        self.start_session(reset.user).await
    }

    async fn replace_password(
        &mut self,
        permit: &Permit,
        user: UserId,
        hash: String,
    ) -> Result<()> {
        self.tx().await?.set_password(permit, user, hash).await?;
        self.end_other_sign_ins(permit, user).await
    }

    pub async fn create_password_reset(&mut self, user: UserId) -> Result<Link> {
        self.attempt_on("createPasswordReset", Principal::User(user));
        let permit = self.authorize(ManageUsers)?;
        if user == self.viewer_id() {
            self.require_sign_in("Resetting your own password")?;
        }
        self.issue_reset(&permit, user, Issuer::Admin).await
    }

    pub(in crate::service) async fn issue_reset(
        &mut self,
        permit: &Permit,
        id: UserId,
        issuer: Issuer,
    ) -> Result<Link> {
        let user = self.existing_user(id)?;
        if user.kind != UserKind::Human {
            return Err(Error::bad_input("id", "A service account has no password."));
        }
        if !user.active {
            return Err(Error::conflict("id", "This user is deactivated. Reactivate them first."));
        }
        let reset = PasswordReset {
            vault: self.graph.vault().id,
            user: id,
            issued_by: self.graph.user(self.viewer_id()).map(|user| user.id),
            expires_at: self.now
                + if issuer == Issuer::Mail { MAILED_RESET_LIFE } else { RESET_LIFE },
            by_operator: issuer == Issuer::Operator,
        };
        let token = Secret::generate(SecretKind::PasswordReset)?;
        self.tx().await?.put_password_reset(permit, &reset, token.digest()).await?;
        self.event.after(serde_json::json!({ "expiresAt": reset.expires_at }));
        Ok(self.service.link("reset-password", token, reset.expires_at))
    }
}
