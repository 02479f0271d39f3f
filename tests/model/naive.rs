//! The access model as plain lists, searched anew for every question.

use std::collections::BTreeMap;
use std::time::Duration;

use chrono::{DateTime, Utc};

use crate::matrix::{GlobalRole, Permission, Role};

pub const HOUR: u64 = 3600;

#[derive(Clone)]
pub struct User {
    pub id: String,
    pub global: GlobalRole,
    pub active: bool,
    pub human: bool,
}

#[derive(Clone, Debug)]
pub struct Grant {
    pub workspace: String,
    pub principal: String,
    pub role: Role,
    /// The first hour in which it counts for nothing.
    pub ends: Option<u64>,
}

#[derive(Clone, Debug, Default)]
pub struct Token {
    pub id: String,
    pub secret: String,
    pub user: String,
    pub live: bool,
    pub permissions: Option<Vec<Permission>>,
    pub workspaces: Option<Vec<String>>,
}

impl Token {
    pub fn is_unscoped(&self) -> bool {
        self.permissions.is_none() && self.workspaces.is_none()
    }
}

#[derive(Clone, Default)]
pub struct Model {
    /// When hour 0 began.
    pub start: DateTime<Utc>,
    pub hour: u64,
    /// By ID: a person's email, and anything else's name.
    pub names: BTreeMap<String, String>,
    /// Every one that people made, oldest first.
    pub tokens: Vec<Token>,
    pub users: Vec<User>,
    pub teams: Vec<String>,
    /// Team and user.
    pub memberships: Vec<(String, String)>,
    pub workspaces: Vec<String>,
    pub grants: Vec<Grant>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Source {
    pub kind: String,
    pub role: Role,
    pub team: Option<String>,
    pub expires: bool,
}

impl Model {
    pub fn user(&self, id: &str) -> &User {
        self.users.iter().find(|user| user.id == id).unwrap()
    }

    pub fn user_mut(&mut self, id: &str) -> &mut User {
        self.users.iter_mut().find(|user| user.id == id).unwrap()
    }

    pub fn is_service(&self, id: &str) -> bool {
        self.users.iter().any(|user| user.id == id && !user.human)
    }

    pub fn recent_tokens(&self) -> &[Token] {
        &self.tokens[self.tokens.len().saturating_sub(12)..]
    }

    /// Half an hour early, since real time passes too.
    pub fn expiry(&self, grant: &Grant) -> Option<String> {
        Some((self.start + Duration::from_secs(grant.ends? * HOUR - HOUR / 2)).to_rfc3339())
    }

    /// Whether `principal` is the user, or a team of theirs.
    pub fn stands_for(&self, principal: &str, user: &str) -> bool {
        principal == user || self.memberships.contains(&(principal.to_owned(), user.to_owned()))
    }

    fn holds(&self, user: &User, grant: &Grant) -> bool {
        user.active && self.stands_for(&grant.principal, &user.id)
    }

    pub fn live_grants(&self, workspace: &str) -> impl Iterator<Item = &Grant> {
        let is_live = |grant: &&Grant| grant.ends.is_none_or(|end| self.hour < end);
        self.grants.iter().filter(move |grant| grant.workspace == workspace).filter(is_live)
    }

    pub fn sources(&self, user: &User, workspace: &str) -> Vec<Source> {
        let mut sources = Vec::new();
        if user.active && user.global == GlobalRole::SuperAdmin {
            sources.push(Source {
                kind: "GLOBAL_ROLE".into(),
                role: Role::Owner,
                team: None,
                expires: false,
            });
        }
        for grant in self.live_grants(workspace) {
            if self.holds(user, grant) {
                let team = Some(grant.principal.clone()).filter(|id| *id != user.id);
                let kind = if team.is_some() { "TEAM_GRANT" } else { "DIRECT_GRANT" }.into();
                sources.push(Source {
                    kind,
                    role: grant.role,
                    team,
                    expires: grant.ends.is_some(),
                });
            }
        }
        sources.sort();
        sources
    }

    pub fn role(&self, user: &User, workspace: &str) -> Option<Role> {
        self.sources(user, workspace).iter().map(|source| source.role).max()
    }

    pub fn allows(&self, user: &User, permission: Permission, workspace: Option<&str>) -> bool {
        let globally = user.active && user.global.has(permission);
        match workspace.map(|workspace| self.role(user, workspace)) {
            None => globally,
            Some(role) if permission == Permission::DeleteWorkspaces => {
                globally && role == Some(Role::Owner)
            }
            Some(role) => role.is_some_and(|role| role.has(permission)),
        }
    }

    pub fn has_lasting_owner(&self, workspace: &str) -> bool {
        self.grants.iter().any(|grant| {
            grant.workspace == workspace
                && grant.role == Role::Owner
                && grant.ends.is_none()
                && self.users.iter().any(|user| self.holds(user, grant))
        })
    }

    pub fn has_human_super_admin(&self) -> bool {
        self.users
            .iter()
            .any(|user| user.active && user.human && user.global == GlobalRole::SuperAdmin)
    }

    /// Removes a user, a team or a workspace, and all that refers to it.
    pub fn delete(&mut self, id: &str) {
        self.users.retain(|user| user.id != id);
        self.teams.retain(|team| team != id);
        self.workspaces.retain(|workspace| workspace != id);
        self.memberships.retain(|(team, user)| team != id && user != id);
        self.grants.retain(|grant| grant.workspace != id && grant.principal != id);
    }
}
