//! A vault's definitions, resources and grants as plain lists.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use super::condition::Condition;
use crate::matrix::Role;

pub type Properties = Map<String, Value>;
/// A type and an ID.
pub type Name = (&'static str, &'static str);

#[derive(Clone, Debug, Default)]
pub struct User {
    pub id: String,
    /// A service account has none.
    pub email: Option<String>,
    pub key: Option<&'static str>,
    pub properties: Properties,
    pub teams: Vec<String>,
    pub super_admin: bool,
    pub deactivated: bool,
}

#[derive(Debug)]
pub struct Defined {
    pub id: String,
    pub lowest_role: Option<Role>,
}

#[derive(Debug, Default)]
pub struct CustomRole {
    pub id: String,
    pub permissions: Vec<(&'static str, Option<Condition>)>,
    pub includes: Vec<&'static str>,
}

#[derive(Debug)]
pub struct Resource {
    pub workspace: String,
    pub properties: Properties,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    Vault,
    Workspace(String),
    Resource(Name),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Given {
    BuiltIn(Role),
    Custom(&'static str),
}

#[derive(Debug)]
pub struct Grant {
    pub id: String,
    pub place: Place,
    pub principal: String,
    pub role: Given,
    /// The first hour in which it counts for nothing.
    pub ends: Option<u64>,
}

#[derive(Debug, Default)]
pub struct Scope {
    pub built_in: Option<Vec<&'static str>>,
    pub defined: Option<Vec<&'static str>>,
    pub workspaces: Option<Vec<String>>,
}

#[derive(Debug)]
pub struct Token {
    pub secret: String,
    pub user: String,
    pub scope: Scope,
}

#[derive(Debug, Default)]
pub struct Model {
    pub hour: u64,
    /// The first drives the test, and owns every workspace throughout.
    pub users: Vec<User>,
    pub teams: Vec<String>,
    pub workspaces: Vec<String>,
    pub permissions: BTreeMap<&'static str, Defined>,
    pub roles: BTreeMap<&'static str, CustomRole>,
    pub resources: BTreeMap<Name, Resource>,
    pub grants: Vec<Grant>,
    pub tokens: Vec<Token>,
}

impl Model {
    pub fn is_live(&self, grant: &Grant) -> bool {
        grant.ends.is_none_or(|end| self.hour < end)
    }

    /// The role, and then all that it includes at any depth.
    pub fn with_included(&self, role: &'static str) -> Vec<&'static str> {
        let included = self.roles[role].includes.iter().flat_map(|one| self.with_included(one));
        [role].into_iter().chain(included).collect()
    }

    pub fn workspace_of(&self, place: &Place) -> Option<String> {
        match place {
            Place::Vault => None,
            Place::Workspace(id) => Some(id.clone()),
            Place::Resource(name) => self.resources.get(name).map(|it| it.workspace.clone()),
        }
    }

    /// Removes a user, a team or a workspace, and all that goes with it.
    pub fn delete(&mut self, id: &str) {
        let mut grants = std::mem::take(&mut self.grants);
        grants
            .retain(|it| it.principal != id && self.workspace_of(&it.place).as_deref() != Some(id));
        self.grants = grants;
        self.users.retain(|user| user.id != id);
        self.users.iter_mut().for_each(|user| user.teams.retain(|team| team != id));
        self.teams.retain(|team| team != id);
        self.workspaces.retain(|workspace| workspace != id);
        self.resources.retain(|_, resource| resource.workspace != id);
        self.tokens.retain(|token| token.user != id);
    }
}
