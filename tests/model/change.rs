//! The changes that can be made, and what each does to the model.

use fastrand::Rng;
use strum::IntoEnumIterator;

use super::naive::{Grant, Model};
use crate::matrix::{GlobalRole, Role};

#[derive(Clone, Debug)]
pub enum Change {
    SetGrant(Grant),
    RevokeGrant { workspace: String, principal: String },
    SetMember { team: String, user: String, member: bool },
    SetGlobalRole { user: String, role: GlobalRole },
    SetActive { user: String, active: bool },
    DeleteUser(String),
    DeleteTeam(String),
    DeleteWorkspace(String),
}

impl Change {
    pub fn at_random(rng: &mut Rng, model: &Model) -> Self {
        let workspace = rng.choice(&model.workspaces).unwrap().clone();
        let team = rng.choice(&model.teams).unwrap().clone();
        if rng.bool() {
            let user = rng.choice(&model.users).unwrap().id.clone();
            let principal = if rng.bool() { user } else { team };
            return Self::of_grant(rng, model, workspace, principal);
        }
        // The first user is the driver.
        let user = rng.choice(&model.users[1..]).unwrap().id.clone();
        match rng.u8(..36) {
            0 => Self::DeleteUser(user),
            1 => Self::DeleteTeam(team),
            2 => Self::DeleteWorkspace(workspace),
            roll @ 3..12 => Self::SetActive { user, active: roll > 5 },
            12..20 => Self::SetGlobalRole { user, role: rng.choice(GlobalRole::iter()).unwrap() },
            roll => Self::SetMember { team, user, member: roll >= 26 },
        }
    }

    pub fn of_grant(rng: &mut Rng, model: &Model, workspace: String, principal: String) -> Self {
        if rng.u8(..4) == 0 {
            return Self::RevokeGrant { workspace, principal };
        }
        // Owners are the ones who can act.
        let role = if rng.u8(..4) == 0 { Role::Owner } else { rng.choice(Role::iter()).unwrap() };
        let ends = rng.bool().then(|| model.hour + rng.u64(1..4));
        Self::SetGrant(Grant { workspace, principal, role, ends })
    }

    /// The workspace and the principal, if it is about a grant.
    pub fn grant(&self) -> Option<(&str, &str)> {
        match self {
            Self::SetGrant(Grant { workspace, principal, .. })
            | Self::RevokeGrant { workspace, principal } => Some((workspace, principal)),
            _ => None,
        }
    }
}

impl Model {
    /// What would be, if nothing refused the change.
    pub fn after(&self, change: &Change) -> Self {
        let mut next = self.clone();
        // A principal has one grant in a workspace.
        next.grants
            .retain(|old| change.grant() != Some((old.workspace.as_str(), old.principal.as_str())));
        match change.clone() {
            Change::SetGrant(grant) => next.grants.push(grant),
            Change::RevokeGrant { .. } => {}
            Change::SetMember { team, user, member } => {
                let membership = (team, user);
                next.memberships.retain(|other| *other != membership);
                next.memberships.extend(member.then_some(membership));
            }
            Change::SetGlobalRole { user, role } => next.user_mut(&user).global = role,
            Change::SetActive { user, active } => next.user_mut(&user).active = active,
            Change::DeleteUser(id) | Change::DeleteTeam(id) | Change::DeleteWorkspace(id) => {
                next.delete(&id);
            }
        }
        next
    }

    /// A token ends for good once a commit leaves its owner deactivated or deleted.
    pub fn commit(&mut self, next: Self) {
        *self = next;
        for token in &mut self.tokens {
            token.live &= self.users.iter().any(|user| user.id == token.user && user.active);
        }
    }
}
