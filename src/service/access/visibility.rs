//! What a caller may know to exist. Everything else answers as if it did not.

use std::sync::Arc;

use crate::authz::{UserNode, WorkspaceNode};
use crate::domain::Permission::{ManageAccess, ViewUsersAndTeams, ViewWorkflows};
use crate::domain::{Principal, TeamId, UserId, WorkspaceId, WorkspaceRole};
use crate::service::View;

impl View {
    /// The caller's role, if their token reaches the workspace.
    pub fn role_in(&self, workspace: WorkspaceId) -> Option<WorkspaceRole> {
        // A decision reports the role whatever the permission and the verdict.
        self.decide(ViewWorkflows, Some(workspace)).role
    }

    pub(in crate::service) fn sees_workspace(&self, id: WorkspaceId) -> bool {
        self.role_in(id).is_some()
    }

    /// Oneself, and whoever can enter a workspace whose access one manages.
    pub(in crate::service) fn sees_user(&self, id: UserId) -> bool {
        self.graph.user(id).is_some_and(|user| {
            id == self.viewer_id()
                || self.may(ViewUsersAndTeams)
                || self.manages_a_grant_of(Principal::User(id))
                || self.workspaces_of(user).any(|place| self.may_in(ManageAccess, place.id))
        })
    }

    /// One's own teams, and those with a grant on a workspace whose access one manages.
    pub(in crate::service) fn sees_team(&self, id: TeamId) -> bool {
        self.graph.team(id).is_some_and(|team| {
            team.members.contains(&self.viewer_id())
                || self.may(ViewUsersAndTeams)
                || self.manages_a_grant_of(Principal::Team(id))
        })
    }

    fn manages_a_grant_of(&self, principal: Principal) -> bool {
        let mut grants = self.graph.grants_of(principal);
        grants.any(|grant| grant.is_live(self.now) && self.may_in(ManageAccess, grant.workspace))
    }

    /// The workspaces that `user` can enter, in no order.
    pub(in crate::service) fn workspaces_of(
        &self,
        user: &UserNode,
    ) -> Box<dyn Iterator<Item = &Arc<WorkspaceNode>> + Send + '_> {
        if user.enters_all_workspaces() {
            Box::new(self.graph.all_workspaces())
        } else if user.active {
            Box::new(self.graph.granted_workspaces(user, self.now))
        } else {
            Box::new(std::iter::empty())
        }
    }
}
