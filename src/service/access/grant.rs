//! Reading grants. One that has expired is left out of every answer.

use std::sync::Arc;

use crate::authz::{Graph, ResourceNode, TeamNode, UserNode, WorkspaceNode};
use crate::domain::Permission::{ManageAccess, ManageUsers, ViewAuditLog};
use crate::domain::{
    Error, Grant, GrantId, Level, Page, PageRequest, Principal, Result, Role, TeamId,
};
use crate::service::View;

/// The holder of a grant.
pub enum Holder {
    User(Arc<UserNode>),
    Team(Arc<TeamNode>),
}

/// A grant as the audit log keeps it, with the name that its role has now.
pub(in crate::service) fn audited_grant(graph: &Graph, grant: &Grant) -> serde_json::Value {
    let mut state = serde_json::json!(grant);
    if let Role::Custom(id) = grant.role {
        state["role"] = grant.role.rank().to_string().into();
        state["customRole"] = graph.definitions().role_name(grant.role).into();
        state["customRoleId"] = id.to_string().into();
    }
    state
}

impl View {
    pub fn grant(&self, id: GrantId) -> Option<Arc<Grant>> {
        self.graph.grant(id).filter(|grant| self.sees_grant(grant)).cloned()
    }

    /// Oldest first, as are the lists below.
    pub fn grants_in(
        &self,
        workspace: &WorkspaceNode,
        page: &PageRequest,
    ) -> Result<Page<Arc<Grant>>> {
        self.authorize_in(ManageAccess, workspace.id)?;
        Ok(self.page_grants(workspace.grants.all(), page))
    }

    pub fn grants_on(
        &self,
        resource: &ResourceNode,
        page: &PageRequest,
    ) -> Result<Page<Arc<Grant>>> {
        if !self.may_in(ManageAccess, resource.workspace) {
            return Err(Error::forbidden(format!(
                "This takes the {ManageAccess} permission in the resource's workspace."
            )));
        }
        Ok(self.page_grants(resource.grants.all(), page))
    }

    pub fn vault_grants(&self, page: &PageRequest) -> Result<Page<Arc<Grant>>> {
        self.authorize_vault_grants()?;
        Ok(self.page_grants(self.graph.vault_grants().all(), page))
    }

    pub fn grants_of_team(&self, team: TeamId, page: &PageRequest) -> Result<Page<Arc<Grant>>> {
        self.authorize_team_details()?;
        Ok(self.page_grants(self.graph.grants_at(Level::Workspace, Principal::Team(team)), page))
    }

    /// Whoever was shown a grant may see its workspace and its holder.
    pub fn workspace_of(&self, grant: &Grant) -> Result<Arc<WorkspaceNode>> {
        let id = grant.place.workspace;
        self.existing_workspace(id.ok_or_else(|| Error::internal("this grant is on the vault"))?)
    }

    pub fn holder_of(&self, grant: &Grant) -> Result<Holder> {
        match grant.principal {
            Principal::User(id) => self.existing_user(id).map(Holder::User),
            Principal::Team(id) => self.existing_team(id).map(Holder::Team),
        }
    }

    /// Guards reading them.
    pub(in crate::service) fn authorize_vault_grants(&self) -> Result<()> {
        if !self.may(ViewAuditLog) {
            self.authorize(ManageUsers)?;
        }
        Ok(())
    }

    fn sees_grant(&self, grant: &Grant) -> bool {
        grant.is_live(self.now)
            && match grant.place.workspace {
                Some(workspace) => self.may_in(ManageAccess, workspace),
                None => self.authorize_vault_grants().is_ok(),
            }
    }

    fn page_grants<'a>(
        &self,
        grants: impl Iterator<Item = &'a Arc<Grant>>,
        page: &PageRequest,
    ) -> Page<Arc<Grant>> {
        let seen = grants.filter(|grant| self.sees_grant(grant));
        page.of_unsorted(seen.map(|grant| (grant.id.to_string(), grant))).map(Arc::clone)
    }
}
