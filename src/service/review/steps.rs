//! Changes in words, for a plan that reads like a diff.

use std::fmt;
use std::sync::Arc;

use async_graphql::Enum;

use crate::authz::{Comparison, Graph};
use crate::domain::{Change, Grant, Name, Principal, Team, User, Workspace};

/// What an edit does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
#[graphql(name = "EditAction")]
pub enum StepAction {
    /// It adds something.
    Add,
    /// It changes something.
    Change,
    /// It removes something.
    Remove,
}

/// What an edit is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum, strum::Display)]
#[graphql(name = "EditKind")]
#[strum(serialize_all = "lowercase")]
pub enum StepNoun {
    /// A user's name, global role or being active.
    User,
    /// A team or its description.
    Team,
    /// A place in a team.
    Member,
    /// A workspace or its description.
    Workspace,
    /// A grant.
    Grant,
}

pub struct Step {
    pub noun: StepNoun,
    /// The user, the team or the workspace, or the member or the holder of the grant.
    pub subject: String,
    /// The name of the user, the team or the workspace that it belongs to.
    owner_name: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

/// An email where there is one: it is what files and Owners name people by.
fn label(graph: &Graph, principal: Principal) -> Option<String> {
    Some(match principal {
        Principal::Team(id) => format!("team {}", graph.team(id)?.name),
        Principal::User(id) => {
            let user = graph.user(id)?;
            user.email
                .as_ref()
                .map_or_else(|| format!("service {}", user.name), ToString::to_string)
        }
    })
}

fn user_state(user: &User) -> String {
    format!("{}, {}{}", user.name, user.global_role, if user.active { "" } else { ", deactivated" })
}

fn grant_state(grant: &Grant) -> String {
    format!(
        "{}{}",
        grant.role,
        grant.expires_at.map(|end| format!(" until {end}")).unwrap_or_default()
    )
}

fn described(description: &Option<String>) -> String {
    description.as_ref().map(|text| format!("{text:?}")).unwrap_or_default()
}

impl Step {
    /// `None` for a change that is not about access.
    pub(super) fn of(states: &Comparison, change: &Change) -> Option<Self> {
        let (old, new) = (&*states.before.graph, &*states.after.graph);
        let label = |principal| label(new, principal).or_else(|| label(old, principal));
        let name = |principal| new.name_of(principal).or_else(|| old.name_of(principal));
        let step = |noun, subject, name: &Name, state: &dyn Fn(&Graph) -> Option<String>| Self {
            noun,
            subject,
            owner_name: name.to_string(),
            before: state(old),
            after: state(new),
        };
        Some(match change {
            Change::UserPut(User { id, .. }) | Change::UserRemoved(id) => {
                let (user, state) =
                    (Principal::User(*id), |g: &Graph| Some(user_state(g.user(*id)?)));
                step(StepNoun::User, label(user)?, name(user)?, &state)
            }
            Change::TeamPut(Team { id, .. }) | Change::TeamRemoved(id) => {
                let (name, state) = (name(Principal::Team(*id))?, |g: &Graph| {
                    Some(described(&g.team(*id)?.description))
                });
                step(StepNoun::Team, name.to_string(), name, &state)
            }
            Change::MemberAdded(team, user) | Change::MemberRemoved(team, user) => {
                let state = |g: &Graph| g.team(*team)?.members.contains(user).then(String::new);
                step(
                    StepNoun::Member,
                    label(Principal::User(*user))?,
                    name(Principal::Team(*team))?,
                    &state,
                )
            }
            Change::WorkspacePut(Workspace { id, .. }) | Change::WorkspaceRemoved(id) => {
                let name = &states.workspace(*id)?.name;
                let state = |g: &Graph| Some(described(&g.workspace(*id)?.description));
                step(StepNoun::Workspace, name.to_string(), name, &state)
            }
            Change::GrantPut(Grant { id, .. }) | Change::GrantRemoved(id) => {
                let Grant { workspace, principal, .. } =
                    **new.grant(*id).or_else(|| old.grant(*id))?;
                let live = |grant: &&Arc<Grant>| grant.is_live(states.after.at);
                let state = |g: &Graph| g.grant(*id).filter(live).map(|grant| grant_state(grant));
                let name = &states.workspace(workspace)?.name;
                step(StepNoun::Grant, label(principal)?, name, &state)
            }
            Change::VaultRenamed(_) | Change::CredentialsRevoked(_) => return None,
        })
    }

    pub fn action(&self) -> StepAction {
        match (&self.before, &self.after) {
            (_, None) => StepAction::Remove,
            (None, _) => StepAction::Add,
            _ => StepAction::Change,
        }
    }

    /// The team of a member, or the workspace of a grant.
    pub fn within(&self) -> Option<&str> {
        matches!(self.noun, StepNoun::Member | StepNoun::Grant).then_some(&self.owner_name)
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let or_none =
            |state: &String| if state.is_empty() { "none".to_owned() } else { state.clone() };
        let (sign, state) = match (&self.before, &self.after) {
            (Some(before), Some(after)) => {
                ('~', format!("{} -> {}", or_none(before), or_none(after)))
            }
            (None, Some(after)) => ('+', after.clone()),
            (before, None) => ('-', before.clone().unwrap_or_default()),
        };
        write!(f, "{sign} {} {}", self.noun, self.subject)?;
        if let Some(within) = self.within() {
            write!(f, " in {within}")?;
        }
        if state.is_empty() { Ok(()) } else { write!(f, ": {state}") }
    }
}
