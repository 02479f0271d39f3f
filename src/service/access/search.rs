//! Everything that fills the one gap in a question so that the answer is yes.
//!
//! The graph only proposes candidates. Each of them is then checked as a question of its own.

use std::ops::Bound;
use std::sync::Arc;

use itertools::Itertools;

use super::check::Question;
use super::evaluation::{Object, question};
use crate::authz::{Site, Supplied, UserNode, WorkspaceNode};
use crate::domain::{
    AnyPermission, ErrorCode, Level, ResourceKey, Result, UserId, VaultId, WorkspaceId,
};
use crate::service::View;

impl View {
    /// Takes the right to ask this about anyone.
    pub fn search_users(
        &self,
        permission: Option<AnyPermission>,
        object: Object<'_>,
        supplied: Supplied<'_>,
    ) -> Result<Vec<UserId>> {
        let Ok(asked) = question(UserId::NONE, permission, object, supplied) else {
            return Ok(Vec::new());
        };
        self.check(&asked)?;
        let Ok(site) = asked.target(&self.graph).site(&self.graph) else { return Ok(Vec::new()) };
        let candidates = if site.workspace.is_none()
            && matches!(asked.permission, AnyPermission::BuiltIn(_))
        {
            self.graph.all_users().collect()
        } else {
            let places = [site.resource.map(|it| &it.grants), site.workspace.map(|it| &it.grants)];
            let places = places.into_iter().flatten().chain([self.graph.vault_grants()]);
            self.graph.users_behind(places.flat_map(|grants| grants.all()), true, self.now)
        };
        self.allowed(candidates.into_iter().map(|user| user.id), |user| Question {
            user: *user,
            ..asked
        })
        .collect()
    }

    /// For whoever was shown the user in a search.
    pub fn key_of(&self, user: UserId) -> Option<&str> {
        self.graph.user(user)?.key.as_deref()
    }

    /// Takes the right to ask about this user in any workspace.
    pub fn search_workspaces(
        &self,
        user: UserId,
        permission: Option<AnyPermission>,
        supplied: Supplied<'_>,
    ) -> Result<Vec<WorkspaceId>> {
        let Some(permission) = permission else { return Ok(Vec::new()) };
        let asked = |id: &WorkspaceId| Question {
            user,
            permission,
            workspace: Some(*id),
            resource: None,
            supplied,
        };
        self.check(&asked(&WorkspaceId::NONE))?;
        let Some(node) = self.graph.user(user) else { return Ok(Vec::new()) };
        let candidates =
            self.workspaces_offering(node, permission).into_iter().map(|place| place.id);
        // A grant on the vault may hold in workspaces that it does not show.
        let oversees = self.oversees();
        self.allowed(candidates.filter(|id| oversees || self.sees_workspace(*id)), asked).collect()
    }

    /// The registered resources of one type, in order from after the ID `after`, up to `most`.
    /// Takes the right to ask about this user on any resource.
    pub fn search_resources(
        &self,
        user: UserId,
        permission: Option<AnyPermission>,
        (kind, after): (&str, Option<&str>),
        supplied: Supplied<'_>,
        most: usize,
    ) -> Result<Vec<ResourceKey>> {
        let Ok(asked) = question(user, permission, Object::Resource(kind, ""), supplied) else {
            return Ok(Vec::new());
        };
        self.check(&asked)?;
        let Some(node) = self.graph.user(user) else { return Ok(Vec::new()) };
        let start = ResourceKey::of(kind, after.unwrap_or_default());
        let inherited = self.workspaces_offering(node, asked.permission).into_iter().map(|place| {
            let rest = place
                .resources
                .range::<_, ResourceKey>((Bound::Excluded(&start), Bound::Unbounded));
            rest.take_while(|key| key.kind() == kind)
        });
        let granted = node.principals().flat_map(|one| self.graph.grants_at(Level::Resource, one));
        let granted = granted.filter_map(|grant| grant.place.resource.as_ref());
        let granted = granted.filter(|key| key.kind() == kind && **key > start).sorted();
        let candidates = inherited.kmerge().merge(granted).dedup();
        let found =
            self.allowed(candidates, |key| Question { resource: Some((kind, key.id())), ..asked });
        found.take(most).map_ok(ResourceKey::clone).collect()
    }

    pub fn search_vaults(
        &self,
        user: UserId,
        permission: Option<AnyPermission>,
        supplied: Supplied<'_>,
    ) -> Result<Vec<VaultId>> {
        let allowed = self.evaluate(user, permission, Object::Vault, supplied)?.allowed();
        Ok(allowed.then_some(self.graph.vault().id).into_iter().collect())
    }

    /// Leaves out what the caller may not ask about, and fails if that is everything.
    pub fn search_permissions(
        &self,
        user: UserId,
        object: Object<'_>,
        supplied: Supplied<'_>,
    ) -> Result<Vec<AnyPermission>> {
        let (mut held, mut answered, mut refusal) = (Vec::new(), false, None);
        for permission in self.graph.definitions().all_permissions() {
            let Ok(asked) = question(user, Some(permission), object, supplied) else { continue };
            match self.check(&asked) {
                Ok(answer) => {
                    answered = true;
                    held.extend(answer.decision.allowed().then_some(permission));
                }
                Err(error) if error.code() == ErrorCode::Forbidden => {
                    refusal = refusal.or(Some(error))
                }
                Err(error) => return Err(error),
            }
        }
        refusal.filter(|_| !answered).map_or(Ok(held), Err)
    }

    /// The workspaces in which the user may have `permission`, by a grant there or further up.
    fn workspaces_offering(
        &self,
        user: &UserNode,
        permission: AnyPermission,
    ) -> Vec<&Arc<WorkspaceNode>> {
        let mut on_vault = self.graph.grants_over(Site::default(), user, self.now);
        if on_vault.any(|grant| self.graph.definitions().gives(grant.role, permission).is_some()) {
            return self.graph.all_workspaces().collect();
        }
        self.workspaces_of(user).collect()
    }

    fn allowed<'a, T>(
        &self,
        candidates: impl Iterator<Item = T>,
        question: impl Fn(&T) -> Question<'a>,
    ) -> impl Iterator<Item = Result<T>> {
        candidates.filter_map(move |candidate| {
            let answer = self.check(&question(&candidate));
            answer.map(|answer| answer.decision.allowed().then_some(candidate)).transpose()
        })
    }
}
