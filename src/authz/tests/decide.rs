//! Decisions follow the rows, lists follow the decisions, and a scope only takes away.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use fastrand::Rng;
use itertools::{Itertools, assert_equal};
use strum::IntoEnumIterator;

use super::{World, ask, target, ways};
use crate::authz::{Moment, Subject, UserNode, decide, matrix};
use crate::domain::random::changes::{later, now};
use crate::domain::random::{Rows, cases, maybe, some};
use crate::domain::{
    AnyPermission, Duty, GlobalRole, Level, Permission, Place, Principal, Right, Role, Scope,
    Timestamp, User, UserId,
};

/// Looks at one vault several times as it changes, so that a stale cache of roles shows.
fn vaults(count: u64, mut check: impl FnMut(&mut Rng, &World, &Moment)) {
    cases(count, |rng| {
        let mut world = World::after(rng, 60);
        for at in [now(), later(), now(), later()] {
            world.advance(rng, 15);
            check(rng, &world, &world.at(at));
        }
    });
}

fn ids(users: Vec<&Arc<UserNode>>) -> Vec<UserId> {
    users.into_iter().map(|user| user.id).collect()
}

/// The access model read naively, in the form of [`ways`].
fn expected<'a>(
    rows: &'a Rows,
    at: Timestamp,
    user: &User,
    permission: AnyPermission,
    place: &Place,
) -> BTreeSet<Option<&'a str>> {
    let (is_global, lowest) = match permission {
        AnyPermission::BuiltIn(it) => (matrix::is_global(it), matrix::role_needed(it)),
        AnyPermission::Defined(id) => (false, rows.permissions[&id].lowest_role),
    };
    let counts = rows.grants.values().filter(|grant| {
        let is_theirs = match grant.principal {
            Principal::User(id) => id == user.id,
            Principal::Team(id) => rows.members.contains(&(id, user.id)),
        };
        let above = Place { workspace: place.workspace, resource: None };
        is_theirs
            && grant.expires_at.is_none_or(|end| at < end)
            && [&Place::VAULT, &above, place].contains(&&grant.place)
    });
    let mut roles: Vec<Role> = counts.map(|grant| grant.role).collect();
    if user.global_role == GlobalRole::SuperAdmin && place.workspace.is_some() {
        roles.push(Role::OWNER);
    }
    let mut found = BTreeSet::new();
    if let AnyPermission::BuiltIn(it) = permission {
        found.extend((is_global && matrix::global_role_has(user.global_role, it)).then_some(None));
    }
    while let Some(role) = roles.pop() {
        match role {
            Role::BuiltIn(role) => found.extend(lowest.filter(|it| role >= *it).map(|_| None)),
            Role::Custom(id) => {
                let role = &rows.roles[&id];
                roles.extend(role.includes.iter().copied().map(Role::Custom));
                let held = role.permissions.iter().filter(|it| it.permission == permission);
                found.extend(held.map(|it| it.when.as_ref().map(|when| when.source())));
            }
        }
    }
    let always = found.contains(&None);
    found.into_iter().filter(|way| user.active && (way.is_none() || !always)).collect()
}

/// A built-in permission is either for the vault or for a workspace.
pub(super) fn is_for(place: &Place, permission: AnyPermission) -> bool {
    let AnyPermission::BuiltIn(it) = permission else { return true };
    place.level() == if matrix::is_global(it) { Level::Vault } else { Level::Workspace }
}

#[test]
fn a_decision_is_the_union_of_the_live_grants_on_a_place_and_above_it() {
    let mut seen = HashSet::new();
    vaults(12, |_, world, moment| {
        let permissions = world.graph.definitions().all_permissions().collect_vec();
        for (user, place) in world.rows.users.values().cartesian_product(world.places()) {
            for permission in permissions.iter().copied().filter(|it| is_for(&place, *it)) {
                let found = ways(moment, user.id, permission, &place);
                let wanted = expected(&world.rows, moment.at, user, permission, &place);
                assert_eq!(found, wanted, "{} {permission} {place:?}", user.id);
                seen.insert((place.level(), found.first().map(Option::is_some)));
            }
        }
    });
    assert_eq!(seen.len(), 9, "never, always and on a condition, at each level: {seen:?}");
}

#[test]
fn members_their_workspaces_and_their_sources_are_those_of_single_checks() {
    vaults(12, |_, world, moment| {
        let (graph, at) = (&world.graph, moment.at);
        let role = |user, id| ask(moment, user, Permission::ViewRuns.into(), &Some(id).into()).role;
        for workspace in graph.all_workspaces() {
            let users = world.rows.users.keys().copied();
            let members = users.filter(|user| role(*user, workspace.id).is_some());
            assert_equal(ids(graph.members_of(workspace, at)), members);
            for user in graph.all_users() {
                let strongest = graph.sources_of(user, workspace, at).into_iter().next();
                assert_eq!(strongest.map(|it| it.role().rank()), role(user.id, workspace.id));
            }
        }
        for user in graph.all_users().filter(|user| user.active) {
            let all = || world.rows.workspaces.keys().copied();
            let listed = match graph.enters_all_workspaces(user, at) {
                true => all().collect_vec(),
                false => {
                    graph.granted_workspaces(user, Level::Workspace, at).map(|it| it.id).collect()
                }
            };
            assert_equal(listed, all().filter(|id| role(user.id, *id).is_some()));
        }
    });
}

#[test]
fn the_users_behind_the_grants_of_a_permission_are_those_of_single_checks_and_are_holders() {
    vaults(12, |_, world, moment| {
        let (graph, at, users) = (&world.graph, moment.at, || world.rows.users.keys().copied());
        for place in world.places() {
            let workspace = place.workspace.map(|id| &**graph.workspace(id).unwrap());
            let holders = ids(graph.holders_in(workspace, at));
            let has_source = |id: &UserId| {
                !graph.all_sources_of(graph.user(*id).unwrap(), workspace, at).is_empty()
            };
            assert_eq!(holders, users().filter(has_source).collect_vec());

            let above = [Place::VAULT, Place { resource: None, ..place }, place.clone()];
            for permission in world.rows.permissions.keys().map(|id| AnyPermission::from(*id)) {
                let gives = |role| graph.definitions().gives(role, permission).is_some();
                let grants = above.iter().flat_map(|it| graph.grants_on(it).unwrap().all());
                let as_owner = workspace.is_some() && gives(Role::OWNER);
                let behind =
                    ids(graph.users_behind(grants.filter(|it| gives(it.role)), as_owner, at));
                let checked =
                    users().filter(|id| !ways(moment, *id, permission, &place).is_empty());
                assert_eq!(behind, checked.collect_vec(), "{permission} {place:?}");
                assert!(behind.iter().all(|id| holders.contains(id)), "{permission} {place:?}");
            }
        }
    });
}

#[test]
fn a_scope_allows_only_what_it_lists_and_its_owner_has() {
    let mut seen = HashSet::new();
    vaults(8, |rng, world, moment| {
        let (graph, rows) = (&world.graph, &world.rows);
        let permissions = graph.definitions().all_permissions().map(Right::from);
        let rights = permissions.chain([Duty::Decide.into()]).collect_vec();
        for (user, place) in rows.users.keys().copied().cartesian_product(world.places()) {
            let scope = &Scope {
                permissions: maybe(rng, |rng| some(rng, 2, Permission::iter())),
                defined: some(rng, 2, rows.permissions.keys().copied()),
                workspaces: maybe(rng, |rng| some(rng, 2, rows.workspaces.keys().copied())),
            };
            let within = (scope.workspaces.as_ref())
                .is_none_or(|named| place.workspace.is_some_and(|id| named.contains(&id)));
            let on = target(graph, &place);
            for right in rights.iter().copied() {
                let [narrow, full] = [Subject { user, scope }, Subject::unscoped(user)]
                    .map(|subject| decide(graph, moment.at, subject, right, &on).allowed());
                let fits = match (right, &scope.permissions) {
                    (Right::Duty(_), _) => {
                        scope.permissions.is_none() && scope.workspaces.is_none()
                    }
                    (Right::Permission(it), None) if matrix::is_global(it) => {
                        scope.workspaces.is_none()
                    }
                    (_, None) => within,
                    (Right::Defined(id), Some(_)) => within && scope.defined.contains(&id),
                    (Right::Permission(it), Some(named)) => {
                        named.contains(&it) && (within || place.workspace.is_none())
                    }
                };
                assert_eq!(narrow, full && fits, "{user} {right} {place:?} {scope:?}");
                seen.insert((narrow, full));
            }
        }
    });
    assert_eq!(seen.len(), 3);
}
