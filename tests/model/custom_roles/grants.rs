//! Changes to grants.

use std::time::Duration;

use serde_json::{Value, json};
use strum::IntoEnumIterator;

use super::super::naive::HOUR;
use super::naive::{Given, Grant, Place};
use super::world::World;
use crate::matrix::Role;
use crate::support::text;

fn named(principal: &str) -> Value {
    let kind = if principal.starts_with("team_") { "team" } else { "user" };
    json!({ kind: principal })
}

impl World {
    fn some_principal(&mut self) -> String {
        let user = self.someone();
        let team = self.rng.choice(&self.model.teams).filter(|_| self.rng.bool());
        team.unwrap_or(&self.model.users[user].id).clone()
    }

    /// A workspace and a principal, mostly one who holds something there or on a resource of it.
    fn some_holder(&mut self) -> (String, String) {
        let grant = self.rng.choice(&self.model.grants).filter(|it| !it.id.is_empty());
        let held =
            grant.and_then(|it| Some((self.model.workspace_of(&it.place)?, it.principal.clone())));
        held.unwrap_or_else(|| (self.some_workspace(), self.some_principal()))
    }

    fn some_built_in_role(&mut self) -> Given {
        Given::BuiltIn(self.rng.choice(Vec::from_iter(Role::iter())).unwrap())
    }

    /// The grant, with no ID yet, and the input that gives it.
    fn draft(&mut self, place: Place, principal: String, role: Given) -> (Grant, Value) {
        // Many lasting grants on the vault would allow everything, and hide the others.
        let lasts = self.rng.u8(..if place == Place::Vault { 4 } else { 2 }) == 0;
        let ends = (!lasts).then(|| self.model.hour + self.rng.u64(1..3));
        // Half an hour early, since real time passes too.
        let expiry = ends.map(|end| self.start + Duration::from_secs(end * HOUR - HOUR / 2));
        let mut input = json!({ "principal": named(&principal), "expiresAt": expiry.map(|at| at.to_rfc3339()) });
        match &place {
            Place::Vault => {}
            Place::Workspace(id) => input["workspace"] = json!(id),
            Place::Resource((kind, id)) => input["resource"] = json!({ "type": kind, "id": id }),
        }
        match role {
            Given::BuiltIn(role) => input["role"] = json!(role.to_string()),
            Given::Custom(name) => input["customRole"] = json!(name),
        }
        (Grant { id: String::new(), place, principal, role, ends }, input)
    }

    pub async fn add_grant(&mut self) {
        let (place, principal) =
            match (self.rng.u8(..10), self.rng.choice(self.model.resources.keys())) {
                (0..2, _) => (Place::Vault, self.some_principal()),
                (2..7, Some(name)) => (Place::Resource(*name), self.some_principal()),
                _ => {
                    let (workspace, principal) = self.some_holder();
                    (Place::Workspace(workspace), principal)
                }
            };
        let on_workspace = matches!(place, Place::Workspace(_));
        let role = match self.rng.choice(self.model.roles.keys()) {
            Some(name) if self.rng.u8(..if on_workspace { 3 } else { 10 }) > 0 => {
                Given::Custom(name)
            }
            _ => self.some_built_in_role(),
        };
        let fits = on_workspace || matches!(role, Given::Custom(_));
        let (grant, input) = self.draft(place, principal, role);
        let code = if fits { "OK" } else { "BAD_USER_INPUT" };
        let Some(made) = self.expect(code, "addGrant", input, "grantId").await else { return };
        let is_same = |old: &&Grant| {
            (&old.place, &old.principal, old.role, old.ends)
                == (&grant.place, &grant.principal, grant.role, grant.ends)
        };
        match self.model.grants.iter().find(is_same) {
            Some(same) => assert_eq!(made["grantId"], same.id),
            None => self.model.grants.push(Grant { id: text(&made["grantId"]), ..grant }),
        }
    }

    /// One that has expired is missing already. The driver's have no ID here, and stay.
    pub async fn remove_grant(&mut self) {
        let index = self.rng.usize(..self.model.grants.len());
        if !self.model.grants[index].id.is_empty() {
            let grant = self.model.grants.remove(index);
            let code = if self.model.is_live(&grant) { "OK" } else { "NOT_FOUND" };
            self.expect(code, "removeGrant", json!({ "id": grant.id }), "deletedId").await;
        }
    }

    pub async fn set_grant(&mut self) {
        let ((workspace, principal), role) = (self.some_holder(), self.some_built_in_role());
        let (grant, input) = self.draft(Place::Workspace(workspace), principal, role);
        let made = self.expect("OK", "setGrant", input, "grant { id }").await.unwrap();
        self.model
            .grants
            .retain(|old| old.place != grant.place || old.principal != grant.principal);
        self.model.grants.push(Grant { id: text(&made["grant"]["id"]), ..grant });
    }

    pub async fn revoke_grant(&mut self) {
        let (workspace, principal) = self.some_holder();
        self.send("revokeGrant", json!({ "workspace": workspace, "principal": named(&principal) }))
            .await;
        let mut grants = std::mem::take(&mut self.model.grants);
        grants.retain(|grant| {
            grant.principal != principal
                || self.model.workspace_of(&grant.place).as_ref() != Some(&workspace)
        });
        self.model.grants = grants;
    }
}
