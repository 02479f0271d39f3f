//! Advances a graph by one change, at a cost that follows the change.

use std::sync::Arc;

use imbl::{OrdMap, OrdSet};

use super::{Graph, TeamNode, UserNode, WorkspaceNode, matrix};
use crate::domain::{
    Change, Grant, GrantId, Key, Permission, Principal, Revision, Team, TeamId, User, UserId,
    Workspace, WorkspaceId,
};

fn aliases_of_user(user: &User) -> impl Iterator<Item = (Key, Principal)> {
    let texts = user.directory.iter().flat_map(|record| record.entry.aliases());
    texts.map(|text| (Key::of_email(text).loose_email(), Principal::User(user.id)))
}

fn alias_of_team(team: &Team) -> Option<(Key, Principal)> {
    team.external_id
        .as_ref()
        .map(|text| (Key::of_email(text).loose_email(), Principal::Team(team.id)))
}

impl Graph {
    /// Applies one change of `revision`. A change that names something missing does nothing.
    pub fn apply(&mut self, revision: Revision, change: Change) {
        self.stamp.revision = revision;
        match change {
            Change::VaultRenamed(name) => self.vault.name = name,
            Change::UserPut(user) => self.put_user(user),
            Change::UserRemoved(id) => self.remove_user(id),
            Change::TeamPut(team) => self.put_team(team),
            Change::TeamRemoved(id) => self.remove_team(id),
            Change::MemberAdded(team, user) => self.add_member(team, user),
            Change::MemberRemoved(team, user) => self.remove_member(team, user),
            Change::WorkspacePut(workspace) => self.put_workspace(workspace),
            Change::WorkspaceRemoved(id) => self.remove_workspace(id),
            Change::GrantPut(grant) => self.put_grant(grant),
            Change::GrantRemoved(id) => self.remove_grant(id),
            Change::CredentialsRevoked(id) => {
                if let Some(user) = self.users.get_mut(&id) {
                    Arc::make_mut(user).credentials_revoked_at = revision;
                }
            }
        }
    }

    fn put_user(&mut self, user: User) {
        let (teams, revoked_at) = self
            .unlist_user(user.id)
            .map(|old| (old.teams.clone(), old.credentials_revoked_at))
            .unwrap_or_default();
        let position = user.name.key().then(user.id);
        self.user_order.insert(position.clone(), user.id);
        if let Some(email) = &user.email {
            self.emails.insert(email.key(), user.id);
        }
        self.aliases.extend(aliases_of_user(&user));
        if user.active && matrix::global_role_has(user.global_role, Permission::AccessAllWorkspaces)
        {
            self.super_admins.insert(user.id);
        }
        let credentials_revoked_at = if user.active { revoked_at } else { self.revision() };
        let node = UserNode { user, position, teams, credentials_revoked_at };
        self.users.insert(node.id, Arc::new(node));
    }

    fn unlist_user(&mut self, id: UserId) -> Option<Arc<UserNode>> {
        let old = self.users.get(&id)?.clone();
        self.user_order.remove(&old.position);
        if let Some(email) = &old.email {
            self.emails.remove(email.key());
        }
        for alias in aliases_of_user(&old) {
            self.aliases.remove(&alias);
        }
        self.super_admins.remove(&id);
        Some(old)
    }

    fn remove_user(&mut self, id: UserId) {
        let Some(old) = self.unlist_user(id) else { return };
        self.users.remove(&id);
        for team in &old.teams {
            self.remove_member(*team, id);
        }
        self.remove_grants_of(Principal::User(id));
    }

    fn put_team(&mut self, team: Team) {
        let mut members = OrdSet::new();
        if let Some(old) = self.teams.get(&team.id) {
            self.team_names.remove(old.name.key());
            if let Some(alias) = alias_of_team(old) {
                self.aliases.remove(&alias);
            }
            members = old.members.clone();
        }
        self.aliases.extend(alias_of_team(&team));
        self.team_names.insert(team.name.key(), team.id);
        self.teams.insert(team.id, Arc::new(TeamNode { team, members }));
    }

    fn remove_team(&mut self, id: TeamId) {
        let Some(old) = self.teams.remove(&id) else { return };
        self.team_names.remove(old.name.key());
        if let Some(alias) = alias_of_team(&old) {
            self.aliases.remove(&alias);
        }
        for user in &old.members {
            self.remove_member(id, *user);
        }
        self.remove_grants_of(Principal::Team(id));
    }

    fn add_member(&mut self, team: TeamId, user: UserId) {
        if let (Some(team), Some(user)) = (self.teams.get_mut(&team), self.users.get_mut(&user))
            && let Err(place) = user.teams.binary_search(&team.id)
        {
            Arc::make_mut(user).teams.insert(place, team.id);
            Arc::make_mut(team).members.insert(user.id);
        }
    }

    fn remove_member(&mut self, team: TeamId, user: UserId) {
        if let Some(node) = self.teams.get_mut(&team) {
            Arc::make_mut(node).members.remove(&user);
        }
        if let Some(node) = self.users.get_mut(&user) {
            Arc::make_mut(node).teams.retain(|id| *id != team);
        }
    }

    fn put_workspace(&mut self, workspace: Workspace) {
        let mut grants = OrdMap::new();
        if let Some(old) = self.workspaces.get(&workspace.id) {
            self.workspace_names.remove(old.name.key());
            grants = old.grants.clone();
        }
        self.workspace_names.insert(workspace.name.key(), workspace.id);
        self.workspaces.insert(workspace.id, Arc::new(WorkspaceNode { workspace, grants }));
    }

    fn remove_workspace(&mut self, id: WorkspaceId) {
        let Some(old) = self.workspaces.remove(&id) else { return };
        self.workspace_names.remove(old.name.key());
        for grant in old.grants.values() {
            self.remove_grant(grant.id);
        }
    }

    fn put_grant(&mut self, grant: Grant) {
        let Some(workspace) = self.workspaces.get_mut(&grant.workspace) else { return };
        let grant = Arc::new(grant);
        Arc::make_mut(workspace).grants.insert(grant.principal, grant.clone());
        self.holdings.insert((grant.principal, grant.workspace));
        self.grants.insert(grant.id, grant);
    }

    fn remove_grant(&mut self, id: GrantId) {
        let Some(old) = self.grants.remove(&id) else { return };
        self.holdings.remove(&(old.principal, old.workspace));
        if let Some(workspace) = self.workspaces.get_mut(&old.workspace) {
            Arc::make_mut(workspace).grants.remove(&old.principal);
        }
    }

    fn remove_grants_of(&mut self, principal: Principal) {
        let ids: Vec<GrantId> = self.grants_of(principal).map(|grant| grant.id).collect();
        for id in ids {
            self.remove_grant(id);
        }
    }
}
