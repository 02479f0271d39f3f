//! Grants.

use std::sync::Arc;

use async_graphql::{Context, ID, InputObject, Object, OneofObject, Union};

use super::workspace::WorkspaceObject;
use crate::domain::{Grant, Result, TeamId, Timestamp, UserId, WorkspaceId, WorkspaceRole};
use crate::graphql::directory::team::TeamObject;
use crate::graphql::directory::user::UserObject;
use crate::graphql::machinery::context::caller;
use crate::graphql::machinery::shapes::{DeletedPayload, connection, object, payload};
use crate::service::{Holder, PrincipalRef};

object!(GrantObject, Arc<Grant>);
connection!(GrantConnection, GrantEdge, GrantObject);
payload!(GrantPayload { grant: GrantObject });

/// Who holds a grant.
#[derive(Union)]
pub enum Principal {
    User(UserObject),
    Team(TeamObject),
}

/// One role on one workspace, for one user or one team.
#[Object(name = "Grant")]
impl GrantObject {
    /// The grant's ID.
    pub async fn id(&self) -> ID {
        self.item.id.into()
    }

    /// Where it holds.
    async fn workspace(&self) -> Result<WorkspaceObject> {
        Ok(self.view.seen(self.view.workspace_of(&self.item)?).into())
    }

    /// Who holds it.
    async fn principal(&self) -> Result<Principal> {
        Ok(match self.view.holder_of(&self.item)? {
            Holder::User(user) => Principal::User(self.view.seen(user).into()),
            Holder::Team(team) => Principal::Team(self.view.seen(team).into()),
        })
    }

    /// The role that it gives.
    async fn role(&self) -> WorkspaceRole {
        self.item.role
    }

    /// From this instant it counts for nothing. Null if it lasts.
    async fn expires_at(&self) -> Option<Timestamp> {
        self.item.expires_at
    }

    /// Who last set it. Null if they were deleted, or you may not see them.
    async fn granted_by(&self) -> Option<UserObject> {
        UserObject::visible(&self.view, self.item.granted_by?)
    }

    /// When it was first made.
    async fn created_at(&self) -> Timestamp {
        self.item.created_at
    }
}

/// A user or a team. An ID finds only whom you may see; an email or a name finds anyone.
#[derive(OneofObject)]
pub enum PrincipalInput {
    /// A user's ID.
    User(ID),
    /// A user's whole email.
    Email(String),
    /// A team's ID.
    Team(ID),
    /// A team's whole name.
    TeamName(String),
}

impl From<PrincipalInput> for PrincipalRef {
    fn from(input: PrincipalInput) -> Self {
        match input {
            PrincipalInput::User(id) => Self::User(UserId::from_client(&id)),
            PrincipalInput::Email(email) => Self::Email(email),
            PrincipalInput::Team(id) => Self::Team(TeamId::from_client(&id)),
            PrincipalInput::TeamName(name) => Self::TeamName(name),
        }
    }
}

/// A grant as it shall be.
#[derive(InputObject)]
pub struct SetGrantInput {
    /// The workspace's ID.
    pub workspace: ID,
    /// Who gets the role.
    pub principal: PrincipalInput,
    /// The role.
    pub role: WorkspaceRole,
    /// Without it the grant lasts, even if it had an expiry before.
    pub expires_at: Option<Timestamp>,
}

/// The grant to remove.
#[derive(InputObject)]
pub struct RevokeGrantInput {
    /// The workspace's ID.
    pub workspace: ID,
    /// Who holds it.
    pub principal: PrincipalInput,
}

#[derive(Default)]
pub struct GrantMutation;

#[Object]
impl GrantMutation {
    /// Gives a user or a team a role, in place of the one that they were granted before.
    /// Idempotent. Takes MANAGE_ACCESS.
    async fn set_grant(
        &self,
        ctx: &Context<'_>,
        input: SetGrantInput,
    ) -> Result<Option<GrantPayload>> {
        let mut edit = caller(ctx)?.edit_access().await?;
        let workspace = WorkspaceId::from_client(&input.workspace);
        let outcome =
            edit.set_grant(workspace, &input.principal.into(), input.role, input.expires_at);
        Ok(GrantPayload::of(edit.finish(outcome).await?))
    }

    /// Removes a grant. Idempotent. Takes MANAGE_ACCESS.
    async fn revoke_grant(
        &self,
        ctx: &Context<'_>,
        input: RevokeGrantInput,
    ) -> Result<Option<DeletedPayload>> {
        let mut edit = caller(ctx)?.edit_access().await?;
        let workspace = WorkspaceId::from_client(&input.workspace);
        let outcome = edit.revoke_grant(workspace, &input.principal.into());
        Ok(Some(DeletedPayload { deleted_id: edit.finish(outcome).await?.item.map(ID::from) }))
    }
}
