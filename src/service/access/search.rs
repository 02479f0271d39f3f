//! Everything that fills the one gap in a question so that the answer is yes.
//!
//! The graph only proposes candidates. Each of them is then checked as a question of its own.

use strum::IntoEnumIterator;

use super::evaluation::question;
use crate::domain::{Permission, Result, UserId, VaultId, WorkspaceId};
use crate::service::{Question, Resource, View};

impl View {
    /// Takes the right to ask this about anyone.
    pub fn search_users(
        &self,
        permission: Option<Permission>,
        resource: Resource,
    ) -> Result<Vec<UserId>> {
        let Ok(asked) = question(UserId::NONE, permission, resource) else { return Ok(Vec::new()) };
        self.check(asked)?;
        let mut users: Vec<UserId> = match asked.workspace.map(|id| self.graph.workspace(id)) {
            None => self.graph.all_users().map(|user| user.id).collect(),
            Some(Some(place)) => self.graph.members_of(place, self.now).map(|u| u.id).collect(),
            Some(None) => Vec::new(),
        };
        users.retain(|&user| self.allows(Question { user, ..asked }));
        Ok(users)
    }

    /// Takes the right to ask about this user in any workspace.
    pub fn search_workspaces(
        &self,
        user: UserId,
        permission: Option<Permission>,
    ) -> Result<Vec<WorkspaceId>> {
        let Some(permission) = permission else { return Ok(Vec::new()) };
        let asked = |id| Question { user, permission, workspace: Some(id) };
        self.check(asked(WorkspaceId::NONE))?;
        let entered = self.graph.user(user).into_iter().flat_map(|user| self.workspaces_of(user));
        Ok(entered.map(|place| place.id).filter(|id| self.allows(asked(*id))).collect())
    }

    pub fn search_vaults(
        &self,
        user: UserId,
        permission: Option<Permission>,
    ) -> Result<Vec<VaultId>> {
        let allowed = self.evaluate(user, permission, Resource::Vault)?.allowed();
        Ok(allowed.then_some(self.graph.vault().id).into_iter().collect())
    }

    /// Leaves out what the caller may not ask about, and fails if that is everything.
    pub fn search_permissions(&self, user: UserId, resource: Resource) -> Result<Vec<Permission>> {
        let questions = Permission::iter().filter_map(|p| question(user, Some(p), resource).ok());
        let answers: Vec<_> = questions.map(|one| (one.permission, self.check(one))).collect();
        if let Some((_, Err(refusal))) = answers.first()
            && answers.iter().all(|(_, answer)| answer.is_err())
        {
            return Err(refusal.clone());
        }
        let held = answers.into_iter().filter_map(|(permission, answer)| {
            answer.ok()?.decision.allowed().then_some(permission)
        });
        Ok(held.collect())
    }

    fn allows(&self, question: Question) -> bool {
        self.check(question).is_ok_and(|answer| answer.decision.allowed())
    }
}
