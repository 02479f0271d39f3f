//! What a vault requires of a sign-in.

use crate::authz::Permit;
use crate::domain::Permission::{ManageGlobalSettings, ManageUsers};
use crate::domain::{
    Change, Error, IdentityProvider, Principal, Result, SessionId, SignInPolicy, UserId, VaultId,
};
use crate::service::{Caller, Edit, View};
use crate::store::Reader;

pub struct SignInSettings {
    pub policy: SignInPolicy,
    pub provider: Option<IdentityProvider>,
    pub redirect_uri: String,
}

/// What a sign-in page offers.
pub struct SignInOptions {
    pub password: bool,
    pub forgot_password: bool,
    pub single_sign_on_url: Option<String>,
}

impl Caller {
    /// A vault that does not exist answers as one that has set nothing up.
    pub async fn sign_in_options(&self, slug: Option<&str>) -> Result<SignInOptions> {
        let (service, db) = (&self.service, self.service.store.read());
        let vault = service.find_vault(slug).await?.unwrap_or(VaultId::NONE);
        let password = !db.sign_in_policy(vault).await?.require_single_sign_on;
        let mut single_sign_on_url = None;
        if db.identity_provider(vault).await?.is_some() {
            let graph = service.graphs.fresh(vault).await?;
            single_sign_on_url = Some(service.single_sign_on_url(&graph.vault().slug, "start"));
        }
        let forgot_password = password && service.mailer.is_some();
        Ok(SignInOptions { password, forgot_password, single_sign_on_url })
    }
}

impl View {
    pub async fn sign_in_settings(&self) -> Result<SignInSettings> {
        self.authorize(ManageGlobalSettings)?;
        self.read_settings(self.db()).await
    }

    async fn read_settings(&self, db: Reader<'_>) -> Result<SignInSettings> {
        let vault = self.vault();
        let mut provider = db.identity_provider(vault.id).await?;
        if let Some(provider) = &mut provider {
            provider.options.group_mappings.retain(|one| self.graph.team(one.team).is_some());
        }
        let redirect_uri = self.service.single_sign_on_url(&vault.slug, "callback");
        Ok(SignInSettings { policy: db.sign_in_policy(vault.id).await?, provider, redirect_uri })
    }

    /// Whoever chooses the provider can sign in as anyone, so no token may, whatever its scope.
    pub(super) fn authorize_sign_in_settings(&self) -> Result<(Permit, SessionId)> {
        let permit = self.authorize(ManageGlobalSettings)?;
        Ok((permit, self.require_sign_in("Changing the sign-in settings")?))
    }
}

impl Edit {
    pub(super) async fn settings(&mut self) -> Result<SignInSettings> {
        let view = View::clone(self);
        view.read_settings(self.tx().await?.read()).await
    }

    pub(super) fn manage_settings(&mut self, action: &str) -> Result<(Permit, SessionId)> {
        self.attempt(action);
        let vault = self.vault().clone();
        self.event.target(vault.id, &vault.name);
        self.authorize_sign_in_settings()
    }

    /// Opens a change to how someone signs in, which `what` names.
    pub(super) fn manage_sign_in_of(
        &mut self,
        action: &str,
        user: UserId,
        what: &str,
    ) -> Result<Permit> {
        self.attempt_on(action, Principal::User(user));
        let permit = self.authorize(ManageUsers)?;
        self.require_sign_in(what)?;
        self.existing_user(user).map(|_| permit)
    }

    pub async fn update_sign_in_settings(
        &mut self,
        second_factor: Option<bool>,
        single_sign_on: Option<bool>,
    ) -> Result<SignInSettings> {
        let (permit, session) = self.manage_settings("updateSignInSettings")?;
        let SignInSettings { policy: old, provider, .. } = self.settings().await?;
        let new = SignInPolicy {
            require_second_factor: second_factor.unwrap_or(old.require_second_factor),
            require_single_sign_on: single_sign_on.unwrap_or(old.require_single_sign_on),
        };
        self.event.before(old).after(new);
        if new.require_single_sign_on && !old.require_single_sign_on {
            let own = self.tx().await?.read().find_session(session).await?;
            if provider.is_none() || !own.is_some_and(|own| own.single_sign_on) {
                let message = "Sign in with single sign-on first, to show that it works for you.";
                return Err(Error::conflict("requireSingleSignOn", message));
            }
            self.end_sign_ins_by(false).await?;
        } else if new.require_second_factor != old.require_second_factor {
            self.recheck_sign_ins_by(false).await?;
        }
        self.tx().await?.put_sign_in_policy(&permit, new).await?;
        self.settings().await
    }

    /// Has every replica look again at the sign-ins that began by single sign-on, or by password.
    async fn recheck_sign_ins_by(&mut self, single_sign_on: bool) -> Result<Permit> {
        let permit = self.authorize(ManageUsers)?;
        let users = self.tx().await?.read().users_signed_in_by(&permit, single_sign_on).await?;
        for user in users {
            self.apply(&permit, Change::CredentialsRevoked(user))?;
        }
        Ok(permit)
    }

    pub(super) async fn end_sign_ins_by(&mut self, single_sign_on: bool) -> Result<()> {
        let permit = self.recheck_sign_ins_by(single_sign_on).await?;
        self.tx().await?.delete_sessions_by(&permit, single_sign_on).await
    }

    pub(in crate::service) async fn check_passwords_allowed(&mut self) -> Result<()> {
        let vault = self.vault().id;
        if self.tx().await?.read().sign_in_policy(vault).await?.require_single_sign_on {
            return Err(Error::forbidden(
                "This vault requires single sign-on. Use that on its sign-in page, not a password.",
            ));
        }
        Ok(())
    }
}
