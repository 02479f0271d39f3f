//! The one decision function.

use std::sync::Arc;

use super::definitions::counts_at;
use super::{Graph, Site, Target, UserNode, matrix};
use crate::domain::condition::MAX_STEPS;
use crate::domain::{
    AnyPermission, Condition, Grant, Permission, PermissionId, Right, Role, Scope, ServerAccount,
    Timestamp, UserId, VaultStatus, WorkspaceId, WorkspaceRole,
};

/// For all the conditions of one decision. Those that come after it count as unmet.
pub(super) const STEPS_PER_DECISION: u32 = 5 * MAX_STEPS;

/// Whom a decision is about: a user, narrowed by the scope of the token in their hand.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a> {
    pub user: UserId,
    pub scope: &'a Scope,
}

impl Subject<'static> {
    pub fn unscoped(user: UserId) -> Self {
        Self { user, scope: Scope::UNLIMITED }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Allowed,
    /// The vault is, and so nobody but the server's accounts has any permission.
    Suspended,
    UnknownUser,
    Deactivated,
    /// The workspace does not exist, the user has no role in it, or the token does not reach it.
    /// One verdict for all three, so that no caller can tell them apart.
    NoAccess,
    WorkspaceRoleTooLow,
    GlobalRoleTooLow,
    NoDuty,
    OutOfScope,
    /// A built-in permission was asked about on a resource.
    NotForResources,
    /// The question names another workspace than the one in which the resource is registered.
    WrongWorkspace,
    /// No role of the user's holds this defined permission.
    NotGranted,
    /// Their roles hold it only under conditions, and none is met.
    ConditionUnmet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decision {
    pub verdict: Verdict,
    /// The user's role in the workspace, if there is one.
    pub role: Option<WorkspaceRole>,
    /// The steps that conditions took.
    pub work: u32,
}

impl Decision {
    pub fn allowed(self) -> bool {
        self.verdict == Verdict::Allowed
    }
}

/// May `subject` use `right` on `target`?
pub fn decide(
    graph: &Graph,
    now: Timestamp,
    subject: Subject<'_>,
    right: Right,
    target: &Target<'_>,
) -> Decision {
    let deny = |verdict| Decision { verdict, role: None, work: 0 };
    let (user, scope) = match graph.account(subject.user) {
        _ if graph.status() != VaultStatus::Active
            && ServerAccount::with_id(subject.user).is_none() =>
        {
            return deny(Verdict::Suspended);
        }
        None => return deny(Verdict::UnknownUser),
        Some(user) if !user.active => return deny(Verdict::Deactivated),
        Some(user) => (user, subject.scope),
    };
    if target.resource.is_some() && !matches!(right, Right::Defined(_)) {
        return deny(Verdict::NotForResources);
    }
    let site = match target.site(graph) {
        Ok(site) => site,
        Err(verdict) => return deny(verdict),
    };
    let reached = site.workspace.filter(|workspace| reaches(scope, workspace.id));
    let role = reached.and_then(|workspace| graph.role_of(user, workspace, now));
    let (access, mut work) = (Access { graph, now, user, site }, 0);
    let verdict = match right {
        Right::Defined(id) => access.judge_defined(scope, id, target, &mut work),
        _ if site.workspace.is_some() && role.is_none() => Verdict::NoAccess,
        Right::Permission(permission) => access.judge_built_in(scope, permission, role),
        Right::Duty(duty) if !user.duties.contains(&duty) => Verdict::NoDuty,
        // A scope cannot name a duty, so any scope leaves it out.
        Right::Duty(_) if !scope.is_unlimited() => Verdict::OutOfScope,
        Right::Duty(_) => Verdict::Allowed,
    };
    Decision { verdict, role, work }
}

/// One user at one site and one instant.
#[derive(Clone, Copy)]
pub(super) struct Access<'a> {
    pub graph: &'a Graph,
    pub now: Timestamp,
    pub user: &'a UserNode,
    pub site: Site<'a>,
}

impl<'a> Access<'a> {
    /// The grants that give `permission`, each with the conditions of which one must hold.
    pub fn offers(
        self,
        permission: AnyPermission,
    ) -> impl Iterator<Item = (&'a Arc<Grant>, &'a [Condition])> {
        let definitions = self.graph.definitions();
        self.graph.grants_over(self.site, self.user, self.now).filter_map(move |grant| {
            let conditions = definitions.gives(grant.role, permission)?;
            counts_at(grant.place.level(), permission).then_some((grant, conditions))
        })
    }

    pub fn global_role_gives(self, permission: AnyPermission) -> bool {
        match permission {
            AnyPermission::BuiltIn(global) if matrix::is_global(global) => {
                matrix::global_role_has(self.user.global_role, global)
            }
            _ => {
                self.site.is_owned_by(self.user)
                    && self.graph.definitions().gives(Role::OWNER, permission).is_some()
            }
        }
    }

    /// `role` is `None` only when no workspace was named.
    fn judge_built_in(
        self,
        scope: &Scope,
        permission: Permission,
        role: Option<WorkspaceRole>,
    ) -> Verdict {
        let global = matrix::is_global(permission);
        let by_custom_role = || {
            !self.graph.definitions().is_empty() && self.offers(permission.into()).next().is_some()
        };
        if global && !self.global_role_gives(permission.into()) && !by_custom_role() {
            return Verdict::GlobalRoleTooLow;
        }
        match role {
            None if !global => return Verdict::NoAccess,
            Some(_) if role < matrix::role_needed(permission) && (global || !by_custom_role()) => {
                return Verdict::WorkspaceRoleTooLow;
            }
            _ => {}
        }
        let in_scope = match &scope.permissions {
            Some(named) => named.contains(&permission),
            None => !global || scope.workspaces.is_none(),
        };
        if in_scope { Verdict::Allowed } else { Verdict::OutOfScope }
    }

    fn judge_defined(
        self,
        scope: &Scope,
        id: PermissionId,
        target: &Target<'_>,
        work: &mut u32,
    ) -> Verdict {
        let mut conditional = false;
        let outright = self.global_role_gives(id.into())
            || self.offers(id.into()).any(|(_, conditions)| {
                conditional |= !conditions.is_empty();
                conditions.is_empty()
            });
        if !outright {
            if !conditional {
                return Verdict::NotGranted;
            }
            let mut conditions = self.offers(id.into()).flat_map(|(_, conditions)| conditions);
            let is_met = |condition| {
                *work < STEPS_PER_DECISION
                    && target.test(self.graph, self.user, condition, work).is_ok()
            };
            if !conditions.any(is_met) {
                return Verdict::ConditionUnmet;
            }
        }
        let is_named = |named: &std::collections::BTreeSet<WorkspaceId>| {
            self.site.workspace.is_some_and(|workspace| named.contains(&workspace.id))
        };
        let in_scope = (scope.permissions.is_none() || scope.defined.contains(&id))
            && scope.workspaces.as_ref().is_none_or(is_named);
        if in_scope { Verdict::Allowed } else { Verdict::OutOfScope }
    }
}

/// A token that can do nothing in a workspace does not see it either.
pub fn reaches(scope: &Scope, workspace: WorkspaceId) -> bool {
    let concerns_workspaces = |permission: &Permission| {
        matrix::role_needed(*permission).is_some() || *permission == Permission::AccessAllWorkspaces
    };
    scope.workspaces.as_ref().is_none_or(|named| named.contains(&workspace))
        && scope
            .permissions
            .as_ref()
            .is_none_or(|named| named.iter().any(concerns_workspaces) || !scope.defined.is_empty())
}
