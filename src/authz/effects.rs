//! What some changes, or the passing of time, do to the answers that checks give.
//!
//! A preview tells each difference once, where it is made. This tells it in every place where it
//! shows, so that its reader needs no model of access.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use super::permission_diff::Standing;
use super::{Comparison, Graph, Moment, UserNode, matrix};
use crate::domain::{
    AnyPermission, Change, Condition, Grant, Level, Place, Principal, Resource, Role, User, UserId,
    Workspace, WorkspaceId, WorkspaceRole,
};

/// Bounds the work that is done under a vault's lock.
const MOST_LOOKS: usize = 100_000;

/// One user's permissions in one place differ.
pub struct AccessShift {
    pub user: Arc<UserNode>,
    pub place: Place,
    /// Their role in the workspace afterwards. `None` on the vault and on a resource.
    pub role: Option<WorkspaceRole>,
    pub permissions: Arc<Shifted>,
}

/// By name. A permission whose condition changes is both lost and gained.
pub struct Shifted {
    pub gained: Vec<String>,
    pub lost: Vec<String>,
    /// Those of `gained` that hold only under a condition.
    pub conditional: Vec<String>,
}

/// The users to look at, each on the vault or in a workspace and on its resources.
#[derive(Default)]
struct Candidates {
    pairs: BTreeSet<(Option<WorkspaceId>, UserId)>,
    looks: usize,
}

impl Candidates {
    /// `None` once there are too many.
    fn add(&mut self, place: Option<WorkspaceId>, user: UserId) -> Option<()> {
        self.looks += 1;
        self.pairs.insert((place, user));
        (self.looks <= MOST_LOOKS).then_some(())
    }

    fn add_everywhere(&mut self, graph: &Graph, user: UserId) -> Option<()> {
        self.add(None, user)?;
        graph.workspaces.values().try_for_each(|workspace| self.add(Some(workspace.id), user))
    }

    fn add_under(&mut self, graph: &Graph, grant: &Grant, user: UserId) -> Option<()> {
        match grant.place.workspace {
            None if graph.counts_in_workspace(grant) => self.add_everywhere(graph, user),
            place => self.add(place, user),
        }
    }

    fn add_grant(&mut self, graph: &Graph, grant: &Grant) -> Option<()> {
        graph.users_of(grant.principal).try_for_each(|user| self.add_under(graph, grant, user))
    }

    fn add_member(&mut self, graph: &Graph, of: Principal, user: UserId) -> Option<()> {
        graph.grants_of(of).try_for_each(|grant| self.add_under(graph, grant, user))
    }

    fn add_user(&mut self, graph: &Graph, user: &UserNode) -> Option<()> {
        if user.owns_all_workspaces() {
            return self.add_everywhere(graph, user.id);
        }
        self.add(None, user.id)?;
        user.principals().try_for_each(|principal| self.add_member(graph, principal, user.id))
    }

    /// Those whom `change` may concern in the state `this`. It is asked of both states.
    fn add_change(&mut self, this: &Moment, other: &Graph, change: &Change) -> Option<()> {
        let graph = &*this.graph;
        match change {
            Change::UserPut(User { id, .. }) | Change::UserRemoved(id) => {
                let standing =
                    |graph: &Graph| graph.user(*id).map(|it| (it.active, it.global_role));
                let user = graph.user(*id).filter(|_| standing(graph) != standing(other));
                user.into_iter().try_for_each(|user| self.add_user(graph, user))
            }
            Change::MemberAdded(team, user) | Change::MemberRemoved(team, user) => {
                self.add_member(graph, Principal::Team(*team), *user)
            }
            Change::TeamRemoved(team) => {
                let mut grants = graph.grants_of(Principal::Team(*team));
                grants.try_for_each(|grant| self.add_grant(graph, grant))
            }
            Change::WorkspacePut(Workspace { id, .. }) | Change::WorkspaceRemoved(id) => {
                let workspace = graph.workspace(*id).filter(|_| other.workspace(*id).is_none());
                let mut holders =
                    workspace.into_iter().flat_map(|it| graph.holders_in(Some(it), this.at));
                holders.try_for_each(|user| self.add(Some(*id), user.id))
            }
            Change::GrantPut(Grant { id, .. }) | Change::GrantRemoved(id) => {
                graph.grant(*id).into_iter().try_for_each(|grant| self.add_grant(graph, grant))
            }
            Change::ResourcePut(Resource { key, .. }) | Change::ResourceRemoved(key) => {
                let mut grants = graph.resource(key).into_iter().flat_map(|it| it.grants.all());
                grants.try_for_each(|grant| self.add_grant(graph, grant))
            }
            // Definitions are looked at once for all changes, and the rest gives nobody anything.
            _ => Some(()),
        }
    }

    /// The holders of the roles that give something else in `other`.
    fn add_redefined(&mut self, graph: &Graph, other: &Graph) -> Option<()> {
        let mut known = HashMap::new();
        let mut differs = |role: Role| {
            let given = |graph: &Graph| {
                BTreeSet::from_iter(graph.definitions().given_by(role, Level::Vault))
            };
            *known.entry(role).or_insert_with(|| given(graph) != given(other))
        };
        if differs(Role::OWNER) {
            graph.super_admins.iter().try_for_each(|user| self.add_everywhere(graph, *user))?;
        }
        let mut grants = graph.all_grants().filter(|grant| differs(grant.role));
        grants.try_for_each(|grant| self.add_grant(graph, grant))
    }
}

/// What a check can ask about there, each with its conditions. No condition at all is `None`.
type Held = BTreeMap<AnyPermission, BTreeSet<Option<Condition>>>;

fn held(standing: &Standing, moment: &Moment, level: Level) -> Held {
    let [_, all] = standing.permissions(moment, level);
    let mut held = Held::new();
    for one in all {
        let is_asked_there = match one.permission {
            AnyPermission::Defined(_) => true,
            AnyPermission::BuiltIn(own) if matrix::is_global(own) => level == Level::Vault,
            AnyPermission::BuiltIn(_) => level == Level::Workspace,
        };
        if is_asked_there {
            held.entry(one.permission).or_default().insert(one.when);
        }
    }
    held
}

impl Comparison {
    /// What `changes` did. `None` if that is more than `most`.
    pub fn shifts_by(&self, changes: &[Change], most: usize) -> Option<Vec<AccessShift>> {
        use Change::{PermissionPut, PermissionRemoved, RolePut, RoleRemoved};
        let redefines = |it: &Change| {
            matches!(it, PermissionPut(_) | PermissionRemoved(_) | RolePut(_) | RoleRemoved(_))
        };
        let mut candidates = Candidates::default();
        for (this, other) in [(&self.before, &self.after), (&self.after, &self.before)] {
            changes
                .iter()
                .try_for_each(|change| candidates.add_change(this, &other.graph, change))?;
            if changes.iter().any(redefines) {
                candidates.add_redefined(&this.graph, &other.graph)?;
            }
        }
        self.shifts_among(candidates, most)
    }

    /// What the grants did that ran out between the two instants of one graph.
    pub fn shifts_by_expiry(&self, most: usize) -> Option<Vec<AccessShift>> {
        let (graph, mut candidates) = (&self.before.graph, Candidates::default());
        let ran_out =
            |grant: &&Arc<Grant>| grant.is_live(self.before.at) && !grant.is_live(self.after.at);
        graph
            .all_grants()
            .filter(ran_out)
            .try_for_each(|grant| candidates.add_grant(graph, grant))?;
        self.shifts_among(candidates, most)
    }

    fn shifts_among(&self, candidates: Candidates, most: usize) -> Option<Vec<AccessShift>> {
        // Most users of a place have the same roles.
        let (mut known, mut shifts, mut looks) = (HashMap::new(), Vec::new(), candidates.looks);
        for (workspace, id) in candidates.pairs {
            let Some(user) = self.moments().into_iter().find_map(|it| it.graph.user(id)) else {
                continue;
            };
            let resources: BTreeSet<_> =
                self.moments().into_iter().flat_map(|it| it.resources_of(id, workspace)).collect();
            looks += resources.len();
            for resource in [None].into_iter().chain(resources.into_iter().map(Some)) {
                let place = Place { workspace, resource };
                let standings =
                    [&self.before, &self.after].map(|moment| standing(moment, id, &place));
                let entry = known.entry((place.level(), standings));
                let permissions =
                    entry.or_insert_with_key(|(level, both)| Arc::new(self.shifted(*level, both)));
                if !permissions.gained.is_empty() || !permissions.lost.is_empty() {
                    let role = self.after.role(id, workspace.filter(|_| place.resource.is_none()));
                    shifts.push(AccessShift {
                        user: user.clone(),
                        place,
                        role,
                        permissions: permissions.clone(),
                    });
                }
            }
            if shifts.len() > most || looks > MOST_LOOKS {
                return None;
            }
        }
        // A resource that moves is lost in one workspace before it is gained in the other.
        shifts.sort_by_key(|shift| shift.permissions.lost.is_empty());
        Some(shifts)
    }

    fn shifted(&self, level: Level, [old, new]: &[Standing; 2]) -> Shifted {
        let (old, new) = (held(old, &self.before, level), held(new, &self.after, level));
        let only_in = |moment: &Moment, this: &Held, other: &Held, outright_too: bool| {
            let differing = this.iter().filter(|(permission, conditions)| {
                other.get(permission) != Some(conditions)
                    && (outright_too || !conditions.contains(&None))
            });
            let names = differing.map(|(one, _)| moment.graph.definitions().permission_name(*one));
            Vec::from_iter(BTreeSet::from_iter(names))
        };
        Shifted {
            gained: only_in(&self.after, &new, &old, true),
            lost: only_in(&self.before, &old, &new, true),
            conditional: only_in(&self.after, &new, &old, false),
        }
    }
}

/// Nothing is held in a place that is not there.
fn standing(moment: &Moment, user: UserId, place: &Place) -> Standing {
    let is_there = match (&place.resource, place.workspace) {
        (Some(key), workspace) => moment.graph.resource(key).map(|it| it.workspace) == workspace,
        (None, workspace) => workspace.is_none_or(|id| moment.graph.workspace(id).is_some()),
    };
    Standing::of(moment, user, place).filter(|_| is_there).unwrap_or_default()
}
