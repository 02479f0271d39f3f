//! Who has access where, and by what way.
//!
//! A *member* of a workspace can see it. A *holder* is a member, or someone whose grant on the vault
//! or on a resource gives them a defined permission there.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Graph, ResourceNode, UserNode, WorkspaceNode};
use crate::domain::{Grant, Level, Principal, Role, Timestamp, UserId, WorkspaceId, WorkspaceRole};

/// One reason why a user has access.
#[derive(Clone, Debug)]
pub enum Source {
    GlobalRole,
    Grant(Arc<Grant>),
}

impl Source {
    pub fn grant(&self) -> Option<&Arc<Grant>> {
        if let Self::Grant(grant) = self { Some(grant) } else { None }
    }

    /// What it gives in a workspace.
    pub fn role(&self) -> Role {
        self.grant().map_or(Role::OWNER, |grant| grant.role)
    }

    pub fn level(&self) -> Level {
        self.grant().map_or(Level::Vault, |grant| grant.place.level())
    }

    pub fn expires_at(&self) -> Option<Timestamp> {
        self.grant()?.expires_at
    }

    /// The strongest first.
    pub fn ranked<'a>(is_global: bool, grants: impl Iterator<Item = &'a Arc<Grant>>) -> Vec<Self> {
        let grants = grants.cloned().map(Self::Grant);
        let mut all: Vec<Self> =
            is_global.then_some(Self::GlobalRole).into_iter().chain(grants).collect();
        all.sort_by_key(|source| Reverse(source.role().rank()));
        all
    }
}

/// The vault, a workspace, or a registered resource with its workspace.
#[derive(Clone, Copy, Default)]
pub struct Site<'a> {
    pub workspace: Option<&'a WorkspaceNode>,
    pub resource: Option<&'a ResourceNode>,
}

impl<'a> From<&'a WorkspaceNode> for Site<'a> {
    fn from(workspace: &'a WorkspaceNode) -> Self {
        Self { workspace: Some(workspace), resource: None }
    }
}

impl Site<'_> {
    /// Whether the user acts as Owner there by their global role.
    pub fn is_owned_by(self, user: &UserNode) -> bool {
        self.workspace.is_some() && user.owns_all_workspaces()
    }
}

impl Graph {
    /// The grants that count for the user at `site`: those on it and those above it.
    pub fn grants_over<'a>(
        &'a self,
        site: Site<'a>,
        user: &'a UserNode,
        now: Timestamp,
    ) -> impl Iterator<Item = &'a Arc<Grant>> {
        let places = [
            site.resource.map(|resource| &resource.grants),
            site.workspace.map(|workspace| &workspace.grants),
            Some(&self.vault_grants),
        ];
        let filled = places.into_iter().flatten().filter(|grants| !grants.is_empty());
        filled.flat_map(move |grants| grants.held_by(user, now))
    }

    fn makes_member(&self, grant: &Grant) -> bool {
        match grant.place.level() {
            Level::Vault => self.definitions.opens_workspaces(grant.role),
            level => level == Level::Workspace,
        }
    }

    /// Whether a grant on the vault, on a workspace or on a resource in it gives anything there.
    pub fn counts_in_workspace(&self, grant: &Grant) -> bool {
        grant.place.workspace.is_some() || self.definitions.counts_in_workspaces(grant.role)
    }

    pub fn enters_all_workspaces(&self, user: &UserNode, now: Timestamp) -> bool {
        user.owns_all_workspaces()
            || self.grants_over(Site::default(), user, now).any(|grant| self.makes_member(grant))
    }

    /// A member's highest role from any source.
    pub fn role_of(
        &self,
        user: &UserNode,
        workspace: &WorkspaceNode,
        now: Timestamp,
    ) -> Option<WorkspaceRole> {
        if user.owns_all_workspaces() {
            return Some(WorkspaceRole::Owner);
        }
        let own = workspace.grants.held_by(user, now).map(|grant| grant.role.rank()).max();
        own.or_else(|| self.enters_all_workspaces(user, now).then_some(WorkspaceRole::Custom))
    }

    /// All that makes the user a member.
    pub fn sources_of(
        &self,
        user: &UserNode,
        workspace: &WorkspaceNode,
        now: Timestamp,
    ) -> Vec<Source> {
        let grants = self.grants_over(workspace.into(), user, now);
        Source::ranked(user.owns_all_workspaces(), grants.filter(|grant| self.makes_member(grant)))
    }

    /// The live grants that make a principal a holder in the workspace or, without one, those on
    /// the vault.
    pub fn holdings_in<'a>(
        &'a self,
        workspace: Option<&'a WorkspaceNode>,
        principal: Principal,
        now: Timestamp,
    ) -> impl Iterator<Item = &'a Arc<Grant>> {
        let own = workspace.into_iter().flat_map(move |workspace| {
            workspace.grants.of(principal).iter().chain(workspace.resource_grants_of(principal))
        });
        let counts =
            move |grant: &&Arc<Grant>| workspace.is_none() || self.counts_in_workspace(grant);
        let all = own.chain(self.vault_grants.of(principal).iter().filter(counts));
        all.filter(move |grant| grant.is_live(now))
    }

    /// All that makes the user a holder.
    pub fn all_sources_of(
        &self,
        user: &UserNode,
        workspace: Option<&WorkspaceNode>,
        now: Timestamp,
    ) -> Vec<Source> {
        let principals = user.principals().filter(|_| user.active);
        let grants = principals.flat_map(|principal| self.holdings_in(workspace, principal, now));
        Source::ranked(workspace.is_some() && user.owns_all_workspaces(), grants)
    }

    /// The users that a principal stands for, active or not.
    pub fn users_of(&self, principal: Principal) -> impl Iterator<Item = UserId> {
        let (user, team) = match principal {
            Principal::User(id) => (Some(id), None),
            Principal::Team(id) => (None, self.team(id)),
        };
        user.into_iter().chain(team.into_iter().flat_map(|team| team.members.iter().copied()))
    }

    /// The active users behind the live ones of `grants`, and perhaps the Super Admins, once each.
    pub fn users_behind<'a>(
        &self,
        grants: impl Iterator<Item = &'a Arc<Grant>>,
        with_super_admins: bool,
        now: Timestamp,
    ) -> Vec<&Arc<UserNode>> {
        let live = grants.filter(|grant| grant.is_live(now));
        let principals: BTreeSet<Principal> = live.map(|grant| grant.principal).collect();
        let ids: BTreeSet<UserId> = (principals.into_iter().flat_map(|one| self.users_of(one)))
            .chain(self.super_admins.iter().copied().filter(|_| with_super_admins))
            .collect();
        ids.into_iter().filter_map(|id| self.user(id)).filter(|user| user.active).collect()
    }

    pub fn members_of(&self, workspace: &WorkspaceNode, now: Timestamp) -> Vec<&Arc<UserNode>> {
        let from_above = self.vault_grants.all().filter(|grant| self.makes_member(grant));
        self.users_behind(workspace.grants.all().chain(from_above), true, now)
    }

    /// In the workspace or, without one, on the vault.
    pub fn holders_in(
        &self,
        workspace: Option<&WorkspaceNode>,
        now: Timestamp,
    ) -> Vec<&Arc<UserNode>> {
        let own =
            workspace.iter().flat_map(|it| it.grants.all().chain(it.resource_grants.values()));
        let counts = |grant: &&Arc<Grant>| workspace.is_none() || self.counts_in_workspace(grant);
        self.users_behind(
            own.chain(self.vault_grants.all().filter(counts)),
            workspace.is_some(),
            now,
        )
    }

    /// The workspaces where the user or a team of theirs has a live grant at `level`, once each.
    pub fn granted_workspaces(
        &self,
        user: &UserNode,
        level: Level,
        now: Timestamp,
    ) -> impl Iterator<Item = &Arc<WorkspaceNode>> + use<'_> {
        let ids: BTreeSet<WorkspaceId> = user
            .principals()
            .flat_map(|principal| self.grants_at(level, principal))
            .filter(|grant| grant.is_live(now))
            .filter_map(|grant| grant.place.workspace)
            .collect();
        ids.into_iter().filter_map(|id| self.workspace(id))
    }
}
