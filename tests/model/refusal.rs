//! What a token may do, and the code of each refusal, written from the access model.

use super::change::Change;
use super::naive::{Grant, Model, Token};
use crate::matrix::GlobalRole;
use crate::matrix::Permission::{self, *};

/// The error is a code.
pub type Verdict = Result<(), &'static str>;

fn require(condition: bool, code: &'static str) -> Verdict {
    if condition { Ok(()) } else { Err(code) }
}

impl Model {
    pub fn token_allows(
        &self,
        token: &Token,
        permission: Permission,
        workspace: Option<&str>,
    ) -> bool {
        let in_scope = match &token.permissions {
            Some(named) => named.contains(&permission),
            None => token.workspaces.is_none() || !permission.is_global(),
        };
        in_scope
            && workspace.is_none_or(|id| self.sees_workspace(token, id))
            && self.allows(self.user(&token.user), permission, workspace)
    }

    fn sees_workspace(&self, token: &Token, workspace: &str) -> bool {
        let of_use = |it: &Permission| {
            !it.is_global() || [DeleteWorkspaces, AccessAllWorkspaces].contains(it)
        };
        self.role(self.user(&token.user), workspace).is_some()
            && token.workspaces.as_ref().is_none_or(|named| named.iter().any(|id| id == workspace))
            && token.permissions.as_ref().is_none_or(|named| named.iter().any(of_use))
    }

    fn sees_principal(&self, token: &Token, principal: &str) -> bool {
        let is_in = |workspace: &String| {
            self.live_grants(workspace).any(|grant| grant.principal == principal)
                || self
                    .users
                    .iter()
                    .any(|user| user.id == principal && self.role(user, workspace).is_some())
        };
        let manages = |id: &&String| self.token_allows(token, ManageAccess, Some(id));
        self.stands_for(principal, &token.user)
            || self.token_allows(token, ViewUsersAndTeams, None)
            || self.workspaces.iter().filter(manages).any(is_in)
    }

    fn need(&self, token: &Token, permission: Permission, workspace: Option<&str>) -> Verdict {
        require(token.live, "UNAUTHENTICATED")?;
        require(workspace.is_none_or(|id| self.sees_workspace(token, id)), "NOT_FOUND")?;
        require(self.token_allows(token, permission, workspace), "FORBIDDEN")
    }

    /// With `by_name`, a principal is given by email or team name, which finds anyone.
    pub fn judge_mutation(&self, token: &Token, change: &Change, by_name: bool) -> Verdict {
        match change {
            Change::SetGrant(Grant { workspace, principal, .. })
            | Change::RevokeGrant { workspace, principal } => {
                self.need(token, ManageAccess, Some(workspace))?;
                require(by_name || self.sees_principal(token, principal), "NOT_FOUND")?;
            }
            Change::SetMember { .. } | Change::DeleteTeam(_) => {
                self.need(token, ManageTeams, None)?
            }
            Change::SetGlobalRole { .. } | Change::SetActive { .. } | Change::DeleteUser(_) => {
                self.need(token, ManageUsers, None)?;
            }
            Change::DeleteWorkspace(id) => {
                self.need(token, DeleteWorkspaces, None)?;
                self.need(token, DeleteWorkspaces, Some(id))?;
            }
        }
        if let Change::SetGrant(grant) = change {
            require(!self.outlasts_its_granter(grant, &token.user), "FORBIDDEN")?;
        }
        self.judge_outcome(&self.after(change))
    }

    pub fn judge_file(&self, token: &Token, next: &Self) -> Verdict {
        for permission in
            [ManageUsers, InviteUsers, ManageTeams, CreateWorkspaces, AccessAllWorkspaces]
        {
            self.need(token, permission, None)?;
        }
        let manages_access =
            token.permissions.as_ref().is_none_or(|named| named.contains(&ManageAccess));
        require(manages_access && token.workspaces.is_none(), "FORBIDDEN")?;
        self.judge_outcome(next)
    }

    /// For the PROVISION duty.
    pub fn judge_provisioning(&self, change: &Change) -> Verdict {
        if let Change::SetActive { user, active: true } = change {
            let user = self.user(user);
            require(user.active || user.global != GlobalRole::SuperAdmin, "FORBIDDEN")?;
        }
        self.judge_outcome(&self.after(change))
    }

    /// Whether an Owner until a date would gain access past it.
    fn outlasts_its_granter(&self, new: &Grant, granter: &str) -> bool {
        let end = |grant: &Grant| grant.ends.unwrap_or(u64::MAX);
        let in_its_last_hour = Self { hour: end(new) - 1, ..self.clone() };
        let only_lowers = |old: &Grant| {
            old.principal == new.principal && new.role <= old.role && end(new) <= end(old)
        };
        self.stands_for(&new.principal, granter)
            && !in_its_last_hour.allows(self.user(granter), ManageAccess, Some(&new.workspace))
            && !self.live_grants(&new.workspace).any(only_lowers)
    }

    fn judge_outcome(&self, next: &Self) -> Verdict {
        require(next.has_human_super_admin(), "LAST_SUPER_ADMIN")?;
        // Offboarding may orphan a workspace. A change of grants may not.
        let with_old_grants = Self { grants: self.grants.clone(), ..next.clone() };
        let orphaned = |id: &String| {
            self.has_lasting_owner(id)
                && with_old_grants.has_lasting_owner(id)
                && !next.has_lasting_owner(id)
        };
        require(!next.workspaces.iter().any(orphaned), "LAST_OWNER")
    }
}

impl Permission {
    fn is_global(self) -> bool {
        self.lowest_role().is_none()
    }
}
