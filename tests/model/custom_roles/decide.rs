//! The answer to a question, worked out anew from the lists.

use serde_json::{Value, json};
use strum::IntoEnumIterator;

use super::naive::{Given, Grant, Model, Place, Properties, Scope, User};
use crate::matrix::{Level, Permission, Role};

#[derive(Clone, Debug)]
pub struct Question {
    pub user: User,
    pub action: &'static str,
    pub place: Place,
    pub subject_properties: Properties,
    pub resource_properties: Properties,
    pub action_properties: Properties,
    pub context: Properties,
}

/// Why it is allowed, or why it is denied.
pub type Verdict = Result<String, String>;

pub fn built_in(name: &str) -> Option<Permission> {
    Permission::iter().find(|permission| permission.to_string() == name)
}

pub fn is_global(name: &str) -> bool {
    built_in(name).is_some_and(|permission| permission.lowest_role().is_none())
}

impl Model {
    pub fn decide(&self, asked: &Question, scope: &Scope) -> Verdict {
        let workspace = self.locate(asked)?;
        if asked.user.deactivated {
            return Err("a deactivated user".into());
        }
        if built_in(asked.action).is_some() && matches!(asked.place, Place::Resource(_)) {
            return Err("a built-in permission on a resource".into());
        }
        let mut verdicts: Vec<Verdict> = Vec::new();
        let owns = workspace.is_some() && self.holds(Role::Owner, asked.action);
        if asked.user.super_admin && (owns || is_global(asked.action)) {
            verdicts.push(Ok("a Super Admin".to_owned()));
        }
        for grant in &self.grants {
            let is_theirs =
                grant.principal == asked.user.id || asked.user.teams.contains(&grant.principal);
            let is_above = match &grant.place {
                Place::Vault => true,
                Place::Workspace(id) => workspace.as_ref() == Some(id),
                resource => *resource == asked.place,
            };
            if is_theirs && is_above {
                verdicts.extend(self.offers(grant, asked));
            }
        }
        let allows: Vec<_> = verdicts.iter().flatten().collect();
        let why = match allows[..] {
            [] if asked.user.super_admin && verdicts.is_empty() => Err("a Super Admin".into()),
            [] => verdicts.first().cloned().unwrap_or(Err("no grant".into())),
            [only] => Ok(only.clone()),
            _ => Ok("several grants".into()),
        }?;
        narrow(scope, asked.action, workspace.as_ref(), why)
    }

    /// The workspace whose grants count.
    fn locate(&self, asked: &Question) -> Result<Option<String>, String> {
        let named = asked.resource_properties.get("workspace").and_then(Value::as_str);
        match (self.workspace_of(&asked.place), named) {
            (Some(own), Some(named)) if own != named => Err("another workspace".into()),
            (None, Some(named)) if !self.workspaces.iter().any(|id| id == named) => {
                Err("an unknown workspace".into())
            }
            (own, named) => Ok(own.or(named.map(str::to_owned))),
        }
    }

    fn holds(&self, role: Role, action: &str) -> bool {
        let lowest = built_in(action)
            .map_or_else(|| self.permissions[action].lowest_role, Permission::lowest_role);
        lowest.is_some_and(|lowest| role >= lowest)
    }

    /// A verdict for each way in which the grant's role has the permission.
    fn offers(&self, grant: &Grant, asked: &Question) -> Vec<Verdict> {
        let level = match grant.place {
            Place::Vault => Level::Vault,
            Place::Workspace(_) => Level::Workspace,
            Place::Resource(_) => Level::Resource,
        };
        let holder = if grant.principal == asked.user.id { "user" } else { "team" };
        let mut offers: Vec<Verdict> = Vec::new();
        match grant.role {
            Given::BuiltIn(role) if self.holds(role, asked.action) => {
                offers
                    .push(Ok(format!("a built-in role with a {} permission", kind(asked.action))));
            }
            Given::BuiltIn(_) => return offers,
            Given::Custom(granted) => {
                for role in self.with_included(granted) {
                    let held = &self.roles[role].permissions;
                    let Some((_, when)) = held.iter().find(|it| it.0 == asked.action) else {
                        continue;
                    };
                    offers.push(match when.as_ref().map(|when| when.truth(&self.facts(asked))) {
                        Some(Ok(true)) => Ok("a condition".into()),
                        Some(Ok(false)) => Err("a condition".into()),
                        Some(Err(cause)) => Err(cause.into()),
                        None if role != granted => Ok("an included role".into()),
                        None if built_in(asked.action).is_some() => {
                            Ok(format!("a custom role with a {} permission", kind(asked.action)))
                        }
                        None => Ok(format!("a {holder}'s grant on the {level}")),
                    });
                }
            }
        }
        let in_force = |why| if self.is_live(grant) { Ok(why) } else { Err("an expiry".into()) };
        offers.into_iter().map(|offer| offer.and_then(in_force)).collect()
    }

    fn facts(&self, asked: &Question) -> Value {
        let over = |mut stored: Properties, supplied: &Properties| {
            stored.extend(supplied.clone());
            stored
        };
        let (id, stored) = match &asked.place {
            Place::Vault => ("the vault's ID", None),
            Place::Workspace(id) => (id.as_str(), None),
            Place::Resource(name) => (name.1, self.resources.get(name)),
        };
        let (user, stored) = (&asked.user, stored.map(|it| it.properties.clone()));
        json!({
            "subject": {
                "key": user.key, "email": user.email,
                "properties": over(user.properties.clone(), &asked.subject_properties),
            },
            "resource": {
                "id": id, "properties": over(stored.unwrap_or_default(), &asked.resource_properties),
            },
            "action": { "properties": asked.action_properties },
            "context": asked.context,
        })
    }
}

fn kind(action: &str) -> &'static str {
    match built_in(action) {
        None => "defined",
        Some(_) if is_global(action) => "global",
        Some(_) => "workspace",
    }
}

/// What a token leaves of what its owner is allowed.
fn narrow(scope: &Scope, action: &'static str, workspace: Option<&String>, why: String) -> Verdict {
    let has_lists = scope.built_in.is_some() || scope.defined.is_some();
    if has_lists && !scope.built_in.iter().chain(&scope.defined).any(|it| it.contains(&action)) {
        return Err("a token's permissions".into());
    }
    match &scope.workspaces {
        Some(named) if workspace.is_some_and(|id| named.contains(id)) => {
            Ok("a token's workspaces".into())
        }
        Some(_) if !(has_lists && is_global(action)) => Err("a token's workspaces".into()),
        _ if has_lists => Ok("a token's permissions".into()),
        _ => Ok(why),
    }
}
