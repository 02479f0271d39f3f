//! Which permissions a user gains and loses in one place, between two states of a vault.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use strum::IntoEnumIterator;

use super::{Moment, NamedPermission, Site, matrix};
use crate::domain::{
    AnyPermission, GlobalRole, Level, Permission, Place, Role, RolePermission, UserId,
};

/// Leaves out the built-in permissions of built-in roles, which a change of role tells already, and
/// what changes only because of a grant further up, which is told there.
#[derive(Default)]
pub struct PermissionDiff {
    pub gained: Vec<NamedPermission>,
    pub lost: Vec<NamedPermission>,
}

impl PermissionDiff {
    pub fn is_empty(&self) -> bool {
        self.gained.is_empty() && self.lost.is_empty()
    }
}

/// All that a user's permissions in one place depend on.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Standing {
    roles: BTreeSet<(Level, Role)>,
    /// Only on the vault.
    global_role: Option<GlobalRole>,
}

impl Standing {
    pub fn of(moment: &Moment, user: UserId, place: &Place) -> Option<Self> {
        let (graph, user) = (&moment.graph, moment.graph.user(user)?);
        let resource = place.resource.as_ref().and_then(|key| graph.resource(key));
        let workspace = resource.map(|resource| resource.workspace).or(place.workspace);
        let site = Site {
            workspace: workspace.and_then(|id| graph.workspace(id)).map(|it| &**it),
            resource: resource.map(|it| &**it),
        };
        let grants = graph.grants_over(site, user, moment.at);
        let mut roles: BTreeSet<_> =
            grants.map(|grant| (grant.place.level(), grant.role)).collect();
        roles.extend(site.is_owned_by(user).then_some((Level::Workspace, Role::OWNER)));
        let global_role = Some(user.global_role).filter(|_| user.active && workspace.is_none());
        Some(Self { roles, global_role })
    }

    /// What the grants at `level` give, and all that the user has there.
    pub fn permissions(&self, moment: &Moment, level: Level) -> [BTreeSet<RolePermission>; 2] {
        let (mut own, mut all) = (BTreeSet::new(), BTreeSet::new());
        for (at, role) in &self.roles {
            let given = moment.graph.definitions().given_by(*role, *at);
            let is_told = |held: &&RolePermission| {
                matches!((role, held.permission), (Role::BuiltIn(_), AnyPermission::BuiltIn(_)))
            };
            own.extend(given.iter().filter(|held| *at == level && !is_told(held)).cloned());
            all.extend(given);
        }
        let by_global_role = |one: &Permission| {
            self.global_role.is_some_and(|role| matrix::global_role_has(role, *one))
        };
        all.extend(Permission::iter().filter(by_global_role).map(RolePermission::always));
        let outright: BTreeSet<_> =
            all.iter().filter(|held| held.when.is_none()).map(|held| held.permission).collect();
        all.retain(|held| held.when.is_none() || !outright.contains(&held.permission));
        own.retain(|held| all.contains(held));
        [own, all]
    }
}

/// Most users of a place have the same roles, so each pair of standings is worked out once.
pub(super) struct Differ<'a> {
    moments: [&'a Moment; 2],
    known: HashMap<(Level, [Standing; 2]), Arc<PermissionDiff>>,
    none: Arc<PermissionDiff>,
}

impl<'a> Differ<'a> {
    pub fn new(before: &'a Moment, after: &'a Moment) -> Self {
        Self { moments: [before, after], known: HashMap::new(), none: Arc::default() }
    }

    pub fn diff(&mut self, user: UserId, place: &Place) -> Arc<PermissionDiff> {
        let [before, after] = self.moments;
        if before.graph.definitions().is_empty() && after.graph.definitions().is_empty() {
            return self.none.clone();
        }
        let standings =
            self.moments.map(|moment| Standing::of(moment, user, place).unwrap_or_default());
        let work_out = |(level, [old, new]): &(Level, [Standing; 2])| {
            let [old_own, old_all] = old.permissions(before, *level);
            let [new_own, new_all] = new.permissions(after, *level);
            Arc::new(PermissionDiff {
                gained: after.graph.definitions().named(new_own.difference(&old_all)),
                lost: before.graph.definitions().named(old_own.difference(&new_all)),
            })
        };
        self.known.entry((place.level(), standings)).or_insert_with_key(work_out).clone()
    }
}
