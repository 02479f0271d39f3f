//! Grants. One that has expired is left out of every answer.

use std::sync::Arc;

use crate::authz::{Permit, TeamNode, UserNode, WorkspaceNode, rules};
use crate::domain::Permission::ManageAccess;
use crate::domain::{
    Change, Error, Grant, GrantId, Page, PageRequest, Principal, Result, TeamId, Timestamp, UserId,
    WorkspaceId, WorkspaceRole,
};
use crate::service::{Edit, View};

/// How a caller names the holder of a grant.
#[derive(Clone, Debug)]
pub enum PrincipalRef {
    User(UserId),
    Email(String),
    Team(TeamId),
    TeamName(String),
}

/// The holder of a grant.
pub enum Holder {
    User(Arc<UserNode>),
    Team(Arc<TeamNode>),
}

impl View {
    pub fn grant(&self, id: GrantId) -> Option<Arc<Grant>> {
        self.graph.grant(id).filter(|grant| self.sees_grant(grant)).cloned()
    }

    /// Oldest first, as is the list below.
    pub fn grants_in(
        &self,
        workspace: &WorkspaceNode,
        page: &PageRequest,
    ) -> Result<Page<Arc<Grant>>> {
        self.authorize_in(ManageAccess, workspace.id)?;
        Ok(self.page_grants(workspace.grants.values(), page))
    }

    pub fn grants_of_team(&self, team: TeamId, page: &PageRequest) -> Result<Page<Arc<Grant>>> {
        self.authorize_team_details()?;
        Ok(self.page_grants(self.graph.grants_of(Principal::Team(team)), page))
    }

    /// Whoever was shown a grant may see its workspace and its holder.
    pub fn workspace_of(&self, grant: &Grant) -> Result<Arc<WorkspaceNode>> {
        self.existing_workspace(grant.workspace)
    }

    pub fn holder_of(&self, grant: &Grant) -> Result<Holder> {
        match grant.principal {
            Principal::User(id) => self.existing_user(id).map(Holder::User),
            Principal::Team(id) => self.existing_team(id).map(Holder::Team),
        }
    }

    fn sees_grant(&self, grant: &Grant) -> bool {
        grant.is_live(self.now) && self.may_in(ManageAccess, grant.workspace)
    }

    fn page_grants<'a>(
        &self,
        grants: impl Iterator<Item = &'a Arc<Grant>>,
        page: &PageRequest,
    ) -> Page<Arc<Grant>> {
        let seen = grants.filter(|grant| self.sees_grant(grant));
        page.of_unsorted(seen.map(|grant| (grant.id.to_string(), grant))).map(Arc::clone)
    }

    /// An exact email or team name finds anyone. An ID finds only whom the caller sees already.
    fn resolve(&self, named: &PrincipalRef) -> Result<Principal> {
        let user = |found: Option<UserId>| found.map(Principal::User).ok_or("user");
        let team = |found: Option<TeamId>| found.map(Principal::Team).ok_or("team");
        match named {
            PrincipalRef::User(id) => user(self.sees_user(*id).then_some(*id)),
            PrincipalRef::Email(email) => user(self.graph.user_by_email(email).map(|u| u.id)),
            PrincipalRef::Team(id) => team(self.sees_team(*id).then_some(*id)),
            PrincipalRef::TeamName(name) => team(self.graph.team_by_name(name).map(|t| t.id)),
        }
        .map_err(|noun| Error::not_found(noun).about("principal"))
    }
}

impl Edit {
    pub fn set_grant(
        &mut self,
        id: WorkspaceId,
        named: &PrincipalRef,
        role: WorkspaceRole,
        expires_at: Option<Timestamp>,
    ) -> Result<Arc<Grant>> {
        let (permit, principal, old) = self.manage_grant("setGrant", id, named)?;
        self.check_in_future(expires_at)?;
        if let Some(same) =
            old.as_ref().filter(|old| (old.role, old.expires_at) == (role, expires_at))
        {
            self.event.after(same);
            return Ok(same.clone());
        }
        let grant = Grant {
            id: old.as_ref().map_or_else(GrantId::generate, |old| old.id),
            workspace: id,
            principal,
            role,
            expires_at,
            granted_by: Some(self.viewer_id()),
            created_at: old.map_or(self.now, |old| old.created_at),
        };
        self.event.after(&grant);
        let (granter, workspace) = (self.viewer()?, self.existing_workspace(id)?);
        rules::check_self_extension(&granter, &workspace, &grant, self.now)?;
        self.apply(&permit, Change::GrantPut(grant.clone()))?;
        Ok(Arc::new(grant))
    }

    pub fn revoke_grant(
        &mut self,
        id: WorkspaceId,
        named: &PrincipalRef,
    ) -> Result<Option<GrantId>> {
        let (permit, _, old) = self.manage_grant("revokeGrant", id, named)?;
        let Some(old) = old else { return Ok(None) };
        self.apply(&permit, Change::GrantRemoved(old.id))?;
        Ok(old.is_live(self.now).then_some(old.id))
    }

    fn manage_grant(
        &mut self,
        action: &str,
        id: WorkspaceId,
        named: &PrincipalRef,
    ) -> Result<(Permit, Principal, Option<Arc<Grant>>)> {
        self.attempt_in(action, id);
        let permit = self.authorize_in(ManageAccess, id)?;
        let principal = self.resolve(named)?;
        let old = self.existing_workspace(id)?.grants.get(&principal).cloned();
        if let Some(name) = self.graph.name_of(principal).cloned() {
            self.event.target(principal, name).before(&old);
        }
        Ok((permit, principal, old))
    }
}
