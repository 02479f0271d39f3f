//! A comparison tells what single decisions before and after would.

use std::collections::{BTreeSet, HashSet};

use itertools::Itertools;

use super::decide::is_for;
use super::{World, ask, ways};
use crate::authz::{Comparison, Difference, Moment, matrix};
use crate::domain::random::cases;
use crate::domain::random::changes::{later, now};
use crate::domain::{AnyPermission, Permission, Place, UserId};

fn place_of(difference: &Difference) -> Place {
    let workspace = difference.workspace.as_ref().map(|it| it.id);
    Place { workspace, resource: difference.resource.clone() }
}

fn all_differences(states: &Comparison) -> Vec<Difference> {
    states.all_places().into_iter().flat_map(|id| states.changes_in(id, None)).collect()
}

/// What is told as lost and as gained. A name is that of its own time.
fn told<'a>(
    states: &Comparison,
    difference: &'a Difference,
    permission: AnyPermission,
) -> [BTreeSet<Option<&'a str>>; 2] {
    let diff = &difference.permissions;
    [(&states.before, &diff.lost), (&states.after, &diff.gained)].map(|(moment, named)| {
        let definitions = moment.graph.definitions();
        let of_it =
            named.iter().filter(|it| definitions.permission_named(&it.name) == Some(permission));
        of_it.map(|it| it.when.as_ref().map(|when| when.source())).collect()
    })
}

fn assert_told(states: &Comparison, differences: &[Difference], user: UserId, place: &Place) {
    let moments = [&states.before, &states.after];
    let find = |place: &Place| {
        let mut there =
            differences.iter().filter(|it| it.user.id == user && place_of(it) == *place);
        let first = there.next();
        assert!(there.next().is_none(), "{user} is listed twice in {place:?}");
        first
    };
    let here = find(place);
    let roles = moments.map(|moment| {
        let workspace = place.workspace.filter(|_| place.resource.is_none());
        ask(moment, user, Permission::ViewRuns.into(), &workspace.into()).role
    });
    match here {
        Some(it) => {
            assert_eq!([it.before, it.after], roles, "{user} {place:?}");
            assert!(it.changes_role() || it.changes_permissions(), "{user} {place:?}");
        }
        None => assert_eq!(roles[0], roles[1], "{user} {place:?}"),
    }

    let lasts =
        |moment: &&Moment| place.workspace.is_none_or(|id| moment.graph.workspace(id).is_some());
    let above = [find(&Place::VAULT), find(&Place { resource: None, ..*place }), here];
    let permissions = moments.iter().flat_map(|it| it.graph.definitions().all_permissions());
    for permission in permissions.unique().filter(|it| is_for(place, *it)) {
        let [old, new] = moments.map(|moment| ways(moment, user, permission, place));
        let [lost, gained] = here.map(|it| told(states, it, permission)).unwrap_or_default();
        let about = || format!("{user} {permission} {place:?}: {old:?} to {new:?}");
        assert!(lost.is_subset(&(&old - &new)), "{} is told as lost", about());
        assert!(gained.is_subset(&(&new - &old)), "{} is told as gained", about());
        if old == new || !moments.iter().all(lasts) {
            continue;
        }
        let by_built_in_role = |index: usize| {
            let AnyPermission::BuiltIn(it) = permission else { return false };
            let user = moments[index].graph.user(user).filter(|user| user.active);
            user.is_some_and(|user| matrix::global_role_has(user.global_role, it))
                || matrix::role_needed(it).is_some_and(|needed| roles[index] >= Some(needed))
        };
        let mut mentions = above.iter().flatten().flat_map(|it| told(states, it, permission));
        let is_told = mentions.any(|ways| !ways.is_empty());
        assert!(is_told || by_built_in_role(0) != by_built_in_role(1), "{} is not told", about());
    }
}

#[test]
fn all_that_is_told_is_true_and_each_changed_decision_is_told_there_or_further_up() {
    let mut seen = HashSet::new();
    cases(40, |rng| {
        let old = World::after(rng, 90);
        let (mut new, steps) = (old.clone(), rng.usize(..25));
        new.advance(rng, steps);
        let at = rng.choice([now(), later()]).unwrap();
        let states = Comparison { before: old.at(now()), after: new.at(at) };
        let differences = all_differences(&states);
        // A resource that moves is under other grants, which no one place tells.
        let stays = |place: &Place| {
            let mut rows = [&old, &new]
                .into_iter()
                .filter_map(|world| world.rows.resources.get(place.resource.as_ref()?));
            rows.all(|it| Some(it.workspace) == place.workspace)
        };
        let places = [old.places(), new.places()].concat().into_iter().filter(stays);
        let places = places.unique_by(|it| (it.workspace, it.resource.clone()));
        let users = old.rows.users.keys().chain(new.rows.users.keys()).unique().collect_vec();
        for (place, user) in places.cartesian_product(users) {
            assert_told(&states, &differences, *user, &place);
        }
        let with_permissions = differences.iter().filter(|it| it.changes_permissions());
        seen.extend(with_permissions.map(|it| place_of(it).level()));
    });
    assert_eq!(seen.len(), 3, "permissions changed only at {seen:?}");
}

#[test]
fn looking_only_at_what_the_changes_touched_misses_nothing() {
    let in_full = |it: &Difference| {
        let (gained, lost) = (it.permissions.gained.clone(), it.permissions.lost.clone());
        (it.user.id, place_of(it), it.before, it.after, gained, lost)
    };
    cases(8, |rng| {
        let mut world = World::after(rng, 60);
        for _ in 0..30 {
            let (before, steps) = (world.at(now()), rng.usize(1..4));
            let changes = world.advance(rng, steps);
            let states = Comparison { before, after: world.at(now()) };
            let touched = states.touched_by(&changes);
            let narrowed =
                touched.iter().flat_map(|(id, users)| states.changes_in(*id, users.as_ref()));
            assert_eq!(
                narrowed.map(|it| in_full(&it)).collect_vec(),
                all_differences(&states).iter().map(in_full).collect_vec(),
                "{changes:?}"
            );
        }
    });
}
