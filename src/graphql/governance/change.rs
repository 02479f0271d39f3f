//! How one user's access differs, in a preview or between two instants.

use async_graphql::{ID, SimpleObject};

use crate::authz::Difference;
use crate::domain::{Level, Place, WorkspaceRole};
use crate::graphql::access::permission::HeldPermission;
use crate::graphql::access::source::ResourceName;
use crate::service::Seen;
use crate::service::governance::{Effect, Plan};

/// Whom a change is about.
#[derive(SimpleObject)]
struct ChangedUser {
    /// Null for a user who does not exist yet, or whom you know only by their email.
    user_id: Option<ID>,
    /// Their name, or their email if that is all that you know of them.
    user_name: String,
    /// Null for a service account.
    user_email: Option<String>,
}

/// A difference, with the names and IDs that the caller may have.
pub struct Shown<'a> {
    change: &'a Difference,
    user: ChangedUser,
    workspace_id: Option<ID>,
}

impl<'a> Shown<'a> {
    fn whole(change: &'a Difference) -> Self {
        let user = ChangedUser {
            user_id: Some(change.user.id.into()),
            user_name: change.user.name.to_string(),
            user_email: change.user.email.as_ref().map(ToString::to_string),
        };
        Self { change, user, workspace_id: change.workspace.as_ref().map(|it| it.id.into()) }
    }

    pub fn planned(
        plan: &Plan,
        Effect { change, user_is_known }: Effect<'a>,
        applied: bool,
    ) -> Self {
        let mut shown = Self::whole(change);
        let (had_user, had_workspace) =
            plan.had(change.user.id, change.workspace.as_ref().map(|it| it.id));
        shown.user.user_id.take_if(|_| !user_is_known || !(applied || had_user));
        shown.workspace_id.take_if(|_| !(applied || had_workspace));
        if !user_is_known {
            shown.user.user_name = shown.user.user_email.clone().unwrap_or_default();
        }
        shown
    }

    fn workspace_name(&self) -> Option<String> {
        self.change.workspace.as_ref().map(|workspace| workspace.name.to_string())
    }
}

/// One user's role in one workspace changes.
#[derive(SimpleObject)]
pub struct AccessChange {
    #[graphql(flatten)]
    user: ChangedUser,
    /// Null for a workspace that does not exist yet.
    workspace_id: Option<ID>,
    /// The workspace's name.
    workspace_name: String,
    /// Null if they had no role.
    before: Option<WorkspaceRole>,
    /// Null if they have none left.
    after: Option<WorkspaceRole>,
}

impl From<Shown<'_>> for AccessChange {
    fn from(shown: Shown<'_>) -> Self {
        let workspace_name = shown.workspace_name().unwrap_or_default();
        let Shown { change, user, workspace_id } = shown;
        Self { user, workspace_id, workspace_name, before: change.before, after: change.after }
    }
}

/// One user gains or loses permissions in one place, and so below it too. The built-in permissions
/// of built-in roles are left out, since an `AccessChange` tells those.
#[derive(SimpleObject)]
pub struct PermissionChange {
    #[graphql(flatten)]
    user: ChangedUser,
    /// The kind of place.
    level: Level,
    /// Null on the vault, and for a workspace that does not exist yet.
    workspace_id: Option<ID>,
    /// Null on the vault.
    workspace_name: Option<String>,
    /// The resource, if it is on one.
    resource: Option<ResourceName>,
    /// By name. A permission whose condition changes is both gained and lost.
    gained: Vec<HeldPermission>,
    /// By name.
    lost: Vec<HeldPermission>,
}

impl From<Shown<'_>> for PermissionChange {
    fn from(shown: Shown<'_>) -> Self {
        let workspace_name = shown.workspace_name();
        let Shown {
            change: Difference { workspace, resource, permissions, .. },
            user,
            workspace_id,
        } = shown;
        Self {
            user,
            level: Place {
                workspace: workspace.as_ref().map(|it| it.id),
                resource: resource.clone(),
            }
            .level(),
            workspace_id,
            workspace_name,
            resource: resource.as_ref().map(Into::into),
            gained: HeldPermission::list(&permissions.gained),
            lost: HeldPermission::list(&permissions.lost),
        }
    }
}

impl From<Seen<Difference>> for AccessChange {
    fn from(seen: Seen<Difference>) -> Self {
        Shown::whole(&seen.item).into()
    }
}

impl From<Seen<Difference>> for PermissionChange {
    fn from(seen: Seen<Difference>) -> Self {
        Shown::whole(&seen.item).into()
    }
}
