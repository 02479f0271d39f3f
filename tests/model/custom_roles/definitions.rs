//! Changes to permissions, roles and resources.

use serde_json::{Value, json};
use strum::IntoEnumIterator;

use super::condition::{Condition, properties};
use super::naive::{CustomRole, Defined, Given, Name, Place, Resource};
use super::world::World;
use crate::matrix::Role;
use crate::support::text;

const DEFINED: [&str; 4] = ["invoice:view", "Doc/Edit", "pay.out", "x_1"];
/// Two workspace permissions and a global one, all of which a custom role may hold.
pub const BUILT_IN: [&str; 3] = ["VIEW_RUNS", "EDIT_FILES", "VIEW_AUDIT_LOG"];
const ROLES: [&str; 5] = ["clerk", "Head clerk", "auditor", "payer", "guest"];
/// One ID is in two types, and two differ only in letter case.
pub const RESOURCES: [Name; 5] =
    [("invoice", "17"), ("invoice", "u-1"), ("invoice", "U-1"), ("doc", "17"), ("doc", "a/b")];

impl World {
    pub async fn put_permission(&mut self) {
        let name = self.rng.choice(DEFINED).unwrap();
        let lowest_role = self.rng.choice(Vec::from_iter(Role::iter())).filter(|_| self.rng.bool());
        let mut input = json!({ "lowestRole": lowest_role.map(|role| role.to_string()) });
        let old = self.model.permissions.get(name).map(|it| it.id.clone());
        let mutation = if old.is_some() { "updatePermission" } else { "createPermission" };
        address(&mut input, old, name);
        let made = self.expect("OK", mutation, input, "permission { id }").await.unwrap();
        let id = text(&made["permission"]["id"]);
        self.model.permissions.insert(name, Defined { id, lowest_role });
    }

    /// Now and then, it is taken out of every role first.
    pub async fn delete_permission(&mut self) {
        let Some((&name, defined)) = self.rng.choice(&self.model.permissions) else { return };
        let (input, mut edits) = (json!({ "id": defined.id }), Vec::new());
        if self.rng.u8(..4) == 0 {
            for role in self.model.roles.values_mut() {
                role.permissions.retain(|it| it.0 != name);
                edits.push(json!({ "id": role.id, "permissions": held_by(role) }));
            }
        }
        for edit in edits {
            self.send("updateRole", edit).await;
        }
        let mut held = self.model.roles.values().flat_map(|role| &role.permissions);
        let code = if held.any(|it| it.0 == name) { "CONFLICT" } else { "OK" };
        if self.expect(code, "deletePermission", input, "deletedId").await.is_some() {
            self.model.permissions.remove(name);
            // A later permission of this name is another one.
            for named in self.model.tokens.iter_mut().flat_map(|token| &mut token.scope.defined) {
                named.retain(|one| *one != name);
            }
        }
    }

    pub async fn put_role(&mut self) {
        let (rng, model) = (&mut self.rng, &self.model);
        let (name, mut role) = (rng.choice(ROLES).unwrap(), CustomRole::default());
        for &permission in model.permissions.keys() {
            if rng.u8(..5) < 3 {
                let when = rng.bool().then(|| Condition::at_random(rng, 2));
                role.permissions.push((permission, when));
            }
        }
        role.permissions
            .extend(BUILT_IN.into_iter().filter(|_| rng.u8(..3) == 0).map(|it| (it, None)));
        role.includes.extend(model.roles.keys().filter(|_| rng.u8(..6) == 0));
        let is_circle = role.includes.iter().any(|one| model.with_included(one).contains(&name));

        let mut input = json!({ "permissions": held_by(&role), "includes": role.includes });
        let old = model.roles.get(name).map(|it| it.id.clone());
        let mutation = if old.is_some() { "updateRole" } else { "createRole" };
        address(&mut input, old, name);
        let code = if is_circle { "BAD_USER_INPUT" } else { "OK" };
        if let Some(made) = self.expect(code, mutation, input, "role { id }").await {
            self.model.roles.insert(name, CustomRole { id: text(&made["role"]["id"]), ..role });
        }
    }

    /// Half of the time, its grants are removed first.
    pub async fn delete_role(&mut self) {
        let Some((&name, role)) = self.rng.choice(&self.model.roles) else { return };
        let (input, clears) = (json!({ "id": role.id }), self.rng.bool());
        let in_force = |world: &Self| {
            let mut grants = world.model.grants.iter();
            grants.position(|it| it.role == Given::Custom(name) && world.model.is_live(it))
        };
        while clears && let Some(index) = in_force(self) {
            let id = self.model.grants.remove(index).id;
            self.send("removeGrant", json!({ "id": id })).await;
        }
        let is_included = self.model.roles.values().any(|role| role.includes.contains(&name));
        let code = if is_included || in_force(self).is_some() { "CONFLICT" } else { "OK" };
        if self.expect(code, "deleteRole", input, "deletedId").await.is_some() {
            self.model.roles.remove(name);
            self.model.grants.retain(|grant| grant.role != Given::Custom(name));
        }
    }

    /// Properties that are left out stay, and so do the grants of one that moves.
    pub async fn register(&mut self) {
        let (name, workspace) = (self.rng.choice(RESOURCES).unwrap(), self.some_workspace());
        let mut item = json!({ "type": name.0, "id": name.1, "workspace": workspace });
        let old = self.model.resources.remove(&name);
        if old.as_ref().is_some_and(|old| old.workspace != workspace) {
            self.note("a resource moves".into());
        }
        let mut stored = old.map(|old| old.properties).unwrap_or_default();
        match self.rng.u8(..8) {
            0..2 => {}
            2 => (stored, item["properties"]) = Default::default(),
            _ => {
                stored = properties(&mut self.rng);
                item["properties"] = json!(stored);
            }
        }
        self.send("registerResources", json!({ "resources": [item] })).await;
        self.model.resources.insert(name, Resource { workspace, properties: stored });
    }

    pub async fn unregister(&mut self) {
        let name = self.rng.choice(RESOURCES).unwrap();
        let input = json!({ "resources": [{ "type": name.0, "id": name.1 }] });
        self.send("unregisterResources", input).await;
        self.model.resources.remove(&name);
        self.model.grants.retain(|grant| grant.place != Place::Resource(name));
    }
}

fn held_by(role: &CustomRole) -> Value {
    let mut held = Vec::new();
    for (name, when) in &role.permissions {
        held.push(json!({ "name": name, "when": when.as_ref().map(Condition::to_string) }));
    }
    held.into()
}

/// What exists is changed by its ID, and what does not is created by its name.
fn address(input: &mut Value, id: Option<String>, name: &str) {
    match id {
        Some(id) => input["id"] = json!(id),
        None => input["name"] = json!(name),
    }
}
