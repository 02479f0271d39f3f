//! Changes to users, teams and tokens, and deletions.

use fastrand::Rng;
use serde_json::json;

use super::condition::properties;
use super::definitions::BUILT_IN;
use super::naive::{Scope, Token};
use super::world::World;
use crate::support::text;

const KEYS: [&str; 4] = ["17", "u-1", "U-1", "u-2"];
const TOKENS_KEPT: usize = 4;

/// Half of the time no list, and otherwise most of `all`.
fn perhaps_some<T>(rng: &mut Rng, all: impl IntoIterator<Item = T>) -> Option<Vec<T>> {
    rng.bool().then(|| all.into_iter().filter(|_| rng.u8(..3) > 0).collect())
}

impl World {
    /// Sets a key or properties, and leaves the other alone.
    pub async fn describe_user(&mut self) {
        let index = self.someone();
        let mut user = self.model.users[index].clone();
        let input = if self.rng.bool() {
            user.key = self.rng.choice(KEYS).filter(|_| self.rng.u8(..6) > 0);
            json!({ "id": user.id, "key": user.key })
        } else {
            user.properties = properties(&mut self.rng);
            json!({ "id": user.id, "properties": user.properties })
        };
        let mut others = self.model.users.iter().filter(|other| other.id != user.id);
        let is_taken = user.key.is_some() && others.any(|other| other.key == user.key);
        let code = if is_taken { "CONFLICT" } else { "OK" };
        if self.expect(code, "updateUser", input, "__typename").await.is_some() {
            self.model.users[index] = user;
        }
    }

    pub async fn change_membership(&mut self) {
        let (index, team) = (self.someone(), self.rng.choice(&self.model.teams).unwrap().clone());
        let user = &mut self.model.users[index];
        let (input, leaves) =
            (json!({ "team": team, "users": [user.id] }), user.teams.contains(&team));
        if leaves {
            user.teams.retain(|one| *one != team);
        } else {
            user.teams.push(team);
        }
        self.send(if leaves { "removeTeamMembers" } else { "addTeamMembers" }, input).await;
    }

    /// Someone is deactivated or made a Super Admin, until the next such change.
    pub async fn change_standing(&mut self) {
        let unusual = self.model.users.iter().rposition(|it| it.deactivated || it.super_admin);
        let index = unusual.filter(|index| *index > 0).unwrap_or_else(|| self.someone());
        let user = &mut self.model.users[index];
        let id = user.id.clone();
        if user.deactivated || (!user.super_admin && self.rng.bool()) {
            user.deactivated = !user.deactivated;
            let mutation = if user.deactivated { "deactivateUser" } else { "reactivateUser" };
            self.model.tokens.retain(|token| token.user != id);
            self.send(mutation, json!({ "id": id })).await;
        } else {
            user.super_admin = !user.super_admin;
            let role = if user.super_admin { "SUPER_ADMIN" } else { "MEMBER" };
            self.send("setGlobalRole", json!({ "user": id, "role": role })).await;
        }
    }

    pub async fn issue_token(&mut self) {
        let (rng, model) = (&mut self.rng, &self.model);
        let accounts = model.users.iter().filter(|it| it.email.is_none() && !it.deactivated);
        let user = rng.choice(Vec::from_iter(accounts)).unwrap().id.clone();
        let scope = Scope {
            built_in: perhaps_some(rng, BUILT_IN),
            defined: perhaps_some(rng, model.permissions.keys().copied()),
            workspaces: perhaps_some(rng, model.workspaces.clone()).filter(|it| !it.is_empty()),
        };
        let named = json!({
            "permissions": scope.built_in, "definedPermissions": scope.defined, "workspaces": scope.workspaces,
        });
        let input = json!({ "user": user, "name": "model", "scope": named });
        let made = self.expect("OK", "createServiceToken", input, "secret").await.unwrap();
        self.model.tokens.insert(0, Token { secret: text(&made["secret"]), user, scope });
        self.model.tokens.truncate(TOKENS_KEPT);
    }

    pub async fn delete_something(&mut self) {
        let (user, workspace) = (self.someone(), self.some_workspace());
        let choices = [
            ("deleteUser", self.model.users[user].id.clone()),
            ("deleteTeam", self.model.teams[0].clone()),
            ("deleteWorkspace", workspace),
        ];
        let (mutation, id) = self.rng.choice(choices).unwrap();
        self.send(mutation, json!({ "id": id })).await;
        self.model.delete(&id);
    }
}
