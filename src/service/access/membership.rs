//! Who can enter which workspace, listed from either side.

use std::sync::Arc;

use crate::authz::{Moment, Source, TeamNode, UserNode, WorkspaceNode};
use crate::domain::Permission::ManageAccess;
use crate::domain::{Error, Page, PageRequest, Principal, Result, WorkspaceRole};
use crate::service::View;

/// A user who has a role in a workspace.
#[derive(Clone)]
pub struct Membership {
    pub user: Arc<UserNode>,
    pub workspace: Arc<WorkspaceNode>,
}

impl View {
    pub fn role_of(&self, member: &Membership) -> Result<WorkspaceRole> {
        let role = self.graph.role_of(&member.user, &member.workspace, self.now);
        role.ok_or_else(|| Error::internal("a listed member has no role"))
    }

    pub fn sources_of(&self, member: &Membership) -> Vec<Source> {
        self.graph.sources_of(&member.user, &member.workspace, self.now)
    }

    /// For describing a source that the caller was shown.
    pub fn present(&self) -> Moment {
        Moment { graph: self.graph.clone(), at: self.now }
    }

    /// By the user's name.
    pub fn members_of(
        &self,
        workspace: &Arc<WorkspaceNode>,
        page: &PageRequest,
    ) -> Result<Page<Membership>> {
        self.authorize_in(ManageAccess, workspace.id)?;
        let members = self.graph.members_of(workspace, self.now).into_iter();
        let users = page.of_unsorted(members.map(|user| (user.position.as_str(), user)));
        Ok(users.map(|user| Membership { user: user.clone(), workspace: workspace.clone() }))
    }

    /// By the workspace's name. Of someone else's, only those whose access the caller manages.
    pub fn memberships_of(
        &self,
        user: &Arc<UserNode>,
        page: &PageRequest,
    ) -> Result<Page<Membership>> {
        self.authorize_details(user.id)?;
        let own = user.id == self.viewer_id();
        let keep = |place: &WorkspaceNode| {
            if own { self.sees_workspace(place.id) } else { self.may_in(ManageAccess, place.id) }
        };
        let keeps_all =
            self.subject().scope.is_unlimited() && (own || self.viewer()?.owns_all_workspaces());
        let workspaces = self.page_workspaces(user, keeps_all, keep, page);
        Ok(workspaces.map(|workspace| Membership { user: user.clone(), workspace }))
    }

    /// Whoever was shown a source may see the team that it comes through.
    pub fn team_behind(&self, source: &Source) -> Option<Arc<TeamNode>> {
        let Source::Grant(grant) = source else { return None };
        let Principal::Team(id) = grant.principal else { return None };
        self.graph.team(id).cloned()
    }
}
