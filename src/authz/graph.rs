//! One vault's users, teams, workspaces and grants at one revision.

use std::ops::Deref;
use std::sync::Arc;

use imbl::{OrdMap, OrdSet};

use super::names::NameIndex;
use crate::domain::{
    Grant, GrantId, Key, Name, Principal, Revision, Team, TeamId, User, UserId, Vault, Workspace,
    WorkspaceId,
};

/// Made of persistent maps: a clone is free, and changing it copies only the paths that change.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(super) vault: Vault,
    pub(super) stamp: Stamp,
    pub(super) users: OrdMap<UserId, Arc<UserNode>>,
    pub(super) teams: OrdMap<TeamId, Arc<TeamNode>>,
    pub(super) workspaces: OrdMap<WorkspaceId, Arc<WorkspaceNode>>,
    pub(super) grants: OrdMap<GrantId, Arc<Grant>>,
    /// Where each principal has a grant, expired ones included.
    pub(super) holdings: OrdSet<(Principal, WorkspaceId)>,
    /// Active users with ACCESS_ALL_WORKSPACES.
    pub(super) super_admins: OrdSet<UserId>,
    pub(super) user_order: OrdMap<Key, UserId>,
    pub(super) emails: NameIndex<UserId>,
    /// The user names, further emails and external IDs that a directory gave.
    pub(super) aliases: OrdSet<(Key, Principal)>,
    pub(super) team_names: NameIndex<TeamId>,
    pub(super) workspace_names: NameIndex<WorkspaceId>,
}

/// Tells one state of a graph from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp {
    /// Counts full loads in this process. Revisions compare only within one, because a database
    /// that is restored from a backup goes through the same numbers again.
    pub generation: u64,
    pub revision: Revision,
}

#[derive(Clone, Debug)]
pub struct UserNode {
    pub user: User,
    /// Sorts by name, then by ID.
    pub position: Key,
    pub teams: Vec<TeamId>,
    pub(super) credentials_revoked_at: Revision,
}

#[derive(Clone, Debug)]
pub struct TeamNode {
    pub team: Team,
    pub members: OrdSet<UserId>,
}

#[derive(Clone, Debug)]
pub struct WorkspaceNode {
    pub workspace: Workspace,
    /// Expired ones included.
    pub grants: OrdMap<Principal, Arc<Grant>>,
}

macro_rules! deref_to_record {
    ($($node:ty => $field:ident: $record:ty,)*) => {$(
        impl Deref for $node {
            type Target = $record;

            fn deref(&self) -> &$record {
                &self.$field
            }
        }
    )*};
}

deref_to_record! {
    UserNode => user: User,
    TeamNode => team: Team,
    WorkspaceNode => workspace: Workspace,
}

impl Graph {
    pub fn empty(vault: Vault, stamp: Stamp) -> Self {
        Self {
            vault,
            stamp,
            users: OrdMap::new(),
            teams: OrdMap::new(),
            workspaces: OrdMap::new(),
            grants: OrdMap::new(),
            holdings: OrdSet::new(),
            super_admins: OrdSet::new(),
            user_order: OrdMap::new(),
            emails: NameIndex::new(Key::loose_email),
            aliases: OrdSet::new(),
            team_names: NameIndex::new(Key::loose_name),
            workspace_names: NameIndex::new(Key::loose_name),
        }
    }

    pub fn vault(&self) -> &Vault {
        &self.vault
    }

    pub fn stamp(&self) -> Stamp {
        self.stamp
    }

    pub fn revision(&self) -> Revision {
        self.stamp.revision
    }

    pub fn user(&self, id: UserId) -> Option<&Arc<UserNode>> {
        self.users.get(&id)
    }

    pub fn user_by_email(&self, email: &str) -> Option<&Arc<UserNode>> {
        self.user(self.emails.get(&Key::of_email(email))?)
    }

    /// Those whom a directory knows by `text`, in any letter case.
    pub fn with_alias(&self, text: &str) -> impl Iterator<Item = Principal> {
        let key = Key::of_email(text).loose_email();
        let from = self.aliases.range((key.clone(), Principal::User(UserId::NONE))..);
        from.take_while(move |(alias, _)| *alias == key).map(|(_, principal)| *principal)
    }

    pub fn team(&self, id: TeamId) -> Option<&Arc<TeamNode>> {
        self.teams.get(&id)
    }

    pub fn team_by_name(&self, name: &str) -> Option<&Arc<TeamNode>> {
        self.team(self.team_names.get(&Key::of_name(name))?)
    }

    pub fn workspace(&self, id: WorkspaceId) -> Option<&Arc<WorkspaceNode>> {
        self.workspaces.get(&id)
    }

    pub fn workspace_by_name(&self, name: &str) -> Option<&Arc<WorkspaceNode>> {
        self.workspace(self.workspace_names.get(&Key::of_name(name))?)
    }

    pub fn grant(&self, id: GrantId) -> Option<&Arc<Grant>> {
        self.grants.get(&id)
    }

    pub fn name_of(&self, principal: Principal) -> Option<&Name> {
        match principal {
            Principal::User(id) => self.user(id).map(|user| &user.name),
            Principal::Team(id) => self.team(id).map(|team| &team.name),
        }
    }

    pub fn user_order(&self) -> &OrdMap<Key, UserId> {
        &self.user_order
    }

    pub fn team_order(&self) -> &OrdMap<Key, TeamId> {
        self.team_names.in_order()
    }

    pub fn workspace_order(&self) -> &OrdMap<Key, WorkspaceId> {
        self.workspace_names.in_order()
    }

    /// In no order that matters.
    pub fn all_users(&self) -> impl Iterator<Item = &Arc<UserNode>> {
        self.users.values()
    }

    /// By name.
    pub fn all_teams(&self) -> impl Iterator<Item = &Arc<TeamNode>> {
        self.team_names.in_order().values().filter_map(|id| self.team(*id))
    }

    /// By name.
    pub fn all_workspaces(&self) -> impl Iterator<Item = &Arc<WorkspaceNode>> {
        self.workspace_names.in_order().values().filter_map(|id| self.workspace(*id))
    }

    /// A principal's own grants, expired ones included.
    pub fn grants_of(&self, principal: Principal) -> impl Iterator<Item = &Arc<Grant>> {
        self.holdings
            .range((principal, WorkspaceId::NONE)..)
            .take_while(move |(holder, _)| *holder == principal)
            .filter_map(|(holder, workspace)| self.workspace(*workspace)?.grants.get(holder))
    }

    /// Whether a credential of `user` that was found valid at `checked` must still be so.
    pub fn vouches_for(&self, user: UserId, checked: Stamp) -> bool {
        checked.generation == self.stamp.generation
            && self
                .user(user)
                .is_some_and(|user| user.active && user.credentials_revoked_at <= checked.revision)
    }
}
