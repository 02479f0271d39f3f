//! A server, the model that it must agree with, and one random change of both.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use fastrand::Rng;
use serde_json::{Value, json};

use super::super::naive::HOUR;
use super::naive::{Given, Grant, Model, Place, User};
use crate::matrix::Role;
use crate::support::{ADMIN_EMAIL, TestServer};

pub struct World {
    pub rng: Rng,
    pub model: Model,
    pub server: TestServer,
    /// When hour 0 began.
    pub start: DateTime<Utc>,
    /// How often each kind of change and of answer came up.
    pub seen: BTreeMap<String, usize>,
}

impl World {
    pub async fn new(seed: u64) -> Self {
        let server = TestServer::start().await;
        let (id, email) = (server.admin().id.clone(), Some(ADMIN_EMAIL.to_owned()));
        let users = vec![User { id, email, super_admin: true, ..User::default() }];
        let (model, start) = (Model { users, ..Model::default() }, server.in_seconds(0).parse());
        Self {
            rng: Rng::with_seed(seed),
            model,
            server,
            start: start.unwrap(),
            seen: BTreeMap::new(),
        }
    }

    pub fn note(&mut self, what: String) {
        *self.seen.entry(what).or_default() += 1;
    }

    /// Sends a mutation, which must answer with `code`. Returns the payload of one that succeeds.
    pub async fn expect(
        &mut self,
        code: &str,
        name: &str,
        input: Value,
        selection: &str,
    ) -> Option<Value> {
        println!("{name} {input}");
        let reply = self.server.admin().mutate(name, input, selection).await;
        assert_eq!(reply.code(), code, "{name}: {}", reply.body);
        self.note(format!("{name} {code}"));
        (code == "OK").then(|| reply.ok())
    }

    pub async fn send(&mut self, name: &str, input: Value) {
        self.expect("OK", name, input, "__typename").await;
    }

    pub async fn step(&mut self) {
        self.refill().await;
        match self.rng.u8(..100) {
            0..4 => {
                self.server.advance(HOUR);
                self.model.hour += 1;
            }
            4..9 => self.put_permission().await,
            9..12 => self.delete_permission().await,
            12..24 => self.put_role().await,
            24..27 => self.delete_role().await,
            27..38 => self.register().await,
            38..40 => self.unregister().await,
            40..62 => self.add_grant().await,
            62..68 => self.remove_grant().await,
            68..71 => self.set_grant().await,
            71..74 => self.revoke_grant().await,
            74..83 => self.describe_user().await,
            83..88 => self.change_membership().await,
            88..92 => self.change_standing().await,
            92..97 => self.issue_token().await,
            _ => self.delete_something().await,
        }
    }

    pub async fn restart(&mut self) {
        println!("restart");
        let new = self.server.replica().await;
        std::mem::replace(&mut self.server, new).server.stop().await.unwrap();
    }

    /// Few of each, so that changes collide.
    pub async fn refill(&mut self) {
        self.refill_directory().await;
        while self.model.permissions.len() < 3 {
            self.put_permission().await;
        }
        while self.model.roles.len() < 3 {
            self.put_role().await;
        }
        while self.model.resources.len() < 3 {
            self.register().await;
        }
    }

    /// Service accounts get tokens without a sign-in.
    async fn refill_directory(&mut self) {
        let (admin, model) = (self.server.admin(), &mut self.model);
        let mut name = || format!("n{}", self.rng.u64(..));
        while model.users.len() < 6 {
            let (name, mut user) = (name(), User::default());
            if model.users.iter().filter(|user| user.email.is_none()).count() < 3 {
                user.id =
                    admin.create("createServiceAccount", json!({ "name": name }), "user").await;
            } else {
                user.id = admin.create_user(&name).await;
                user.email = Some(format!("{name}@example.com"));
            }
            model.users.push(user);
        }
        while model.teams.len() < 2 {
            model.teams.push(admin.create_team(&name(), &[]).await);
        }
        while model.workspaces.len() < 3 {
            let id = admin.create_workspace(&name()).await;
            let (place, principal) = (Place::Workspace(id.clone()), admin.id.clone());
            let role = Given::BuiltIn(Role::Owner);
            model.grants.push(Grant { id: String::new(), place, principal, role, ends: None });
            model.workspaces.push(id);
        }
    }

    /// The index of anyone but the driver.
    pub fn someone(&mut self) -> usize {
        self.rng.usize(1..self.model.users.len())
    }

    pub fn some_workspace(&mut self) -> String {
        self.rng.choice(&self.model.workspaces).unwrap().clone()
    }
}
