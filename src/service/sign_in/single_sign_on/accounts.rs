//! Finds or makes the account of someone for whom the provider has vouched.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::json;

use super::flow::provider_changed;
use super::oidc::Person;
use super::provider_input::domain_of;
use crate::authz::UserNode;
use crate::domain::InvitationStatus::{Accepted, Pending};
use crate::domain::{
    Change, Email, Error, GlobalRole, IdentityProvider, Invitation, Name, Principal,
    ProviderOptions, Result, TeamId, User, UserId, UserKind,
};
use crate::service::{Edit, SignedIn};

/// The email by which an account may be claimed.
fn trusted_email(person: &Person, options: &ProviderOptions) -> Result<Email> {
    // Dropping an invisible mark would turn a mailbox of one's own into someone else's.
    let exactly =
        |typed: &str| Email::parse("email", typed).ok().filter(|it| it.as_str() == typed.trim());
    let email = person.email.as_deref().and_then(exactly);
    // Folding turns the Kelvin sign into a k, and so a mailbox of one's own into Kate's.
    let email = email.filter(|email| email.as_str().is_ascii() == email.key().as_str().is_ascii());
    let email = email.ok_or_else(|| {
        Error::forbidden("The identity provider gave no usable email for you. Ask its admin.")
    })?;
    match person.email_verified {
        Some(true) => Ok(email),
        None if options.assume_email_verified => Ok(email),
        Some(false) => Err(Error::forbidden(format!(
            "The identity provider has not verified {email}. Verify it there first."
        ))),
        None => Err(Error::forbidden(format!(
            "The identity provider does not say whether {email} is verified. Ask a Super Admin."
        ))),
    }
}

impl Edit {
    pub(super) async fn admit(&mut self, issuer: &str, person: Result<Person>) -> Result<SignedIn> {
        let (vault, person) = (self.vault().id, person?);
        // Again under the lock, since the provider took its time.
        let provider = self.tx().await?.read().identity_provider(vault).await?;
        let provider = provider.filter(|now| now.issuer == issuer).ok_or_else(provider_changed)?;
        let linked = self.tx().await?.read().find_identity(vault, issuer, &person.subject).await?;
        let mut after = json!({ "issuer": issuer, "subject": person.subject });
        self.event.after(&after);
        let user = match linked {
            Some(id) => self.usable(self.existing_user(id)?)?,
            None => {
                let user = self.link(&provider, &person).await?;
                after["linkedTo"] = json!(user.user);
                self.event.after(after);
                user
            }
        };
        let signed_in = self.open_session(user.id, true).await?;
        if let Ok(email) = trusted_email(&person, &provider.options) {
            self.follow_email(&user, email).await?;
        }
        self.sync_teams(&user, &provider.options, &person.groups).await?;
        Ok(signed_in)
    }

    fn usable(&mut self, user: Arc<UserNode>) -> Result<Arc<UserNode>> {
        self.event.target(user.id, &user.name);
        if user.active && user.kind == UserKind::Human {
            return Ok(user);
        }
        Err(Error::forbidden("This account is no longer active. Ask a Super Admin."))
    }

    async fn link(
        &mut self,
        provider: &IdentityProvider,
        person: &Person,
    ) -> Result<Arc<UserNode>> {
        let email = trusted_email(person, &provider.options)?;
        let user = match self.graph.user_by_email(email.as_str()).cloned() {
            Some(user) => user,
            None => self.sign_up(email, person, &provider.options).await?,
        };
        let (user, permit) = (self.usable(user)?, self.signing_in());
        let tx = self.tx().await?;
        // An address that was handed on to a new colleague must not bring the old account along.
        if tx.read().has_identity(user.id, &provider.issuer).await? {
            return Err(Error::forbidden(
                "The account with your email belongs to someone else at the identity provider. Ask a Super Admin.",
            ));
        }
        tx.insert_identity(&permit, user.id, &provider.issuer, &person.subject).await?;
        Ok(user)
    }

    async fn sign_up(
        &mut self,
        email: Email,
        person: &Person,
        options: &ProviderOptions,
    ) -> Result<Arc<UserNode>> {
        let (permit, now) = (self.signing_in(), self.now);
        let invitation = self.tx().await?.read().pending_invitation(&permit, &email).await?;
        let listed = options.sign_up_domains.iter().any(|domain| domain == domain_of(&email));
        let (email, role) = match invitation.filter(|one| one.status_at(now) == Pending) {
            Some(invitation) => {
                self.event.before(&invitation);
                let accepted = Invitation { status: Accepted, ..invitation };
                self.tx().await?.save_invitation_status(&permit, &accepted).await?;
                (accepted.email, accepted.global_role)
            }
            None if listed => (email, GlobalRole::Member),
            None => {
                let message = format!("{email} has no account here. Ask for an invitation.");
                return Err(Error::forbidden(message));
            }
        };
        let mailbox = email.as_str().split('@').next().unwrap_or_default();
        let name = Name::parse("name", &person.name).or_else(|_| Name::parse("name", mailbox))?;
        let user = User::human(email, name, role, now);
        let id = user.id;
        self.apply(&permit, Change::UserPut(user))?;
        self.existing_user(id)
    }

    /// Takes away only the memberships that an earlier sign-in gave.
    async fn sync_teams(
        &mut self,
        user: &UserNode,
        options: &ProviderOptions,
        groups: &BTreeSet<String>,
    ) -> Result<()> {
        let mapped = options.group_mappings.iter().filter(|one| groups.contains(&one.group));
        let due: BTreeSet<TeamId> =
            mapped.map(|one| one.team).filter(|id| self.graph.team(*id).is_some()).collect();
        let synced = self.tx().await?.read().synced_teams(user.id).await?;
        let joined: Vec<_> = due.iter().copied().filter(|id| !user.teams.contains(id)).collect();
        let left: Vec<_> = synced.difference(&due).copied().collect();
        let permit = self.signing_in();
        for team in joined.iter().chain(&left) {
            self.attempt_on("syncTeamMembers", Principal::Team(*team));
            let by_hand = if due.contains(team) { "addTeamMembers" } else { "removeTeamMembers" };
            self.event.equivalent = Some(by_hand.to_owned());
            self.set_membership(&permit, *team, &[user.id], due.contains(team))?;
        }
        self.tx().await?.mark_synced(&permit, user.id, &joined).await
    }

    /// Their next single sign-on links by email again.
    pub async fn unlink_identity(&mut self, id: UserId) -> Result<Arc<UserNode>> {
        let permit = self.manage_sign_in_of("unlinkIdentity", id, "Unlinking an identity")?;
        self.tx().await?.delete_identities(&permit, id).await?;
        self.end_other_sign_ins(&permit, id).await?;
        self.existing_user(id)
    }
}
