//! Two servers on one database, the model that they must agree with, and one random step of both.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::change::Change;
use super::naive::{HOUR, Model, Token, User};
use super::refusal::Verdict;
use super::review::Memory;
use super::{cast, route};
use crate::matrix::GlobalRole::SuperAdmin;
use crate::matrix::Permission::ManageAccess;
use crate::support::{ADMIN_EMAIL, Backup, Client, TestServer};

pub struct World {
    pub rng: Rng,
    pub model: Model,
    pub servers: [TestServer; 2],
    pub memories: Vec<Memory>,
    /// How often each kind of step met each answer.
    pub seen: BTreeMap<String, usize>,
    /// A service account drives, so that every person can be demoted.
    driver: Token,
    directory: Client,
    /// With the model and the number of memories at that time.
    backup: Option<(Backup, Model, usize)>,
}

impl World {
    pub async fn new(seed: u64) -> Self {
        let server = TestServer::start().await;
        let root = server.admin();
        let driver = root.create_service("Driver", "SUPER_ADMIN", &[]).await;
        let directory = root.create_service("Directory", "MEMBER", &["PROVISION"]).await.client;
        let mut model = Model { start: server.in_seconds(0).parse().unwrap(), ..Model::default() };
        for (id, name, human) in [(&driver.id, "Driver", false), (&root.id, ADMIN_EMAIL, true)] {
            model.users.push(User { id: id.clone(), global: SuperAdmin, active: true, human });
            model.names.insert(id.clone(), name.to_owned());
        }
        let secret = driver.token.clone().unwrap();
        Self {
            rng: Rng::with_seed(seed),
            model,
            servers: [server.replica().await, server],
            memories: Vec::new(),
            seen: BTreeMap::new(),
            driver: Token { user: driver.id, secret, live: true, ..Token::default() },
            directory,
            backup: None,
        }
    }

    pub fn driver_at(&self, server: &TestServer) -> Client {
        self.directory.at(&server.url()).with_token(&self.driver.secret)
    }

    pub async fn step(&mut self) {
        let turn = self.rng.usize(..2);
        let driver = self.driver_at(&self.servers[turn]);
        cast::refill(&mut self.rng, &mut self.model, &driver).await;
        match self.rng.u8(..100) {
            0..5 => {
                self.note("an hour passes");
                self.servers[turn].advance(HOUR);
                self.model.hour += 1;
            }
            5..7 => {
                self.note("restart");
                let new = self.servers[turn].replica().await;
                std::mem::replace(&mut self.servers[turn], new).server.stop().await.unwrap();
            }
            7..10 if self.backup.is_none() => {
                self.note("backup");
                let backup = self.servers[0].database.back_up().await;
                self.backup = Some((backup, self.model.clone(), self.memories.len()));
            }
            7..16 if self.backup.is_some() => self.restore().await,
            16..18 => self.revoke_a_token(&driver).await,
            18..30 => self.apply_a_file(&driver).await,
            _ => self.change(&driver).await,
        }
    }

    fn note(&mut self, what: &str) {
        println!("{what}");
        *self.seen.entry(what.to_owned()).or_default() += 1;
    }

    fn conclude(&mut self, route: &str, verdict: Verdict, next: Model) {
        self.note(&format!("{route} {}", verdict.err().unwrap_or("OK")));
        if verdict.is_ok() {
            self.model.commit(next);
        }
    }

    /// Time goes on, and the tokens that were made since the backup are void.
    async fn restore(&mut self) {
        self.note("restore");
        let (backup, mut model, memories) = self.backup.take().unwrap();
        self.servers[0].database.restore(&backup).await;
        let lost = self.model.tokens.split_off(model.tokens.len());
        model.tokens.extend(lost.into_iter().map(|token| Token { live: false, ..token }));
        self.model = Model { hour: self.model.hour, ..model };
        self.memories.truncate(memories);
    }

    async fn revoke_a_token(&mut self, driver: &Client) {
        let live: Vec<_> = self.model.tokens.iter_mut().filter(|token| token.live).collect();
        if let Some(token) = self.rng.choice(live) {
            driver.act_on("revokeApiToken", &token.id).await.ok();
            token.live = false;
            self.note("revocation");
        }
    }

    /// The driver's, a recent one that may have ended, or a person's, who often manages `workspace`.
    async fn token(&mut self, driver: &Client, workspace: Option<&str>) -> Token {
        let (rng, model) = (&mut self.rng, &mut self.model);
        let mut people = model.users.clone();
        people.retain(|user| user.human && user.active);
        let mut owners = people.clone();
        owners.retain(|user| {
            user.global != SuperAdmin && model.allows(user, ManageAccess, workspace)
        });
        let person = match rng.u8(..10) {
            0..2 => None,
            2 => return rng.choice(model.recent_tokens()).unwrap_or(&self.driver).clone(),
            3..5 => rng.choice(people),
            _ if workspace.is_none() && rng.bool() => None,
            _ => rng.choice(owners).or_else(|| rng.choice(people)),
        };
        match person {
            Some(person) => cast::token_of(rng, model, driver, &person).await,
            None => self.driver.clone(),
        }
    }

    async fn change(&mut self, driver: &Client) {
        let mut change = Change::at_random(&mut self.rng, &self.model);
        if self.rng.bool()
            && let Some(verdict) =
                route::scim(&self.model, &self.directory.at(&driver.url), &change).await
        {
            return self.conclude("SCIM", verdict, self.model.after(&change));
        }
        let workspace = change.grant().map(|(workspace, _)| workspace.to_owned());
        let token = self.token(driver, workspace.as_deref()).await;
        // The rules about one's own grant are the hardest to meet by chance.
        if let Some(workspace) = workspace.filter(|_| token.live && self.rng.u8(..4) == 0) {
            change = Change::of_grant(&mut self.rng, &self.model, workspace, token.user.clone());
        }
        let verdict = route::graphql(&self.model, driver, &token, &change, self.rng.bool()).await;
        let caller = match () {
            () if !token.live => "ended token".to_owned(),
            () if !token.is_unscoped() => "scoped token".to_owned(),
            () => self.model.user(&token.user).global.to_string(),
        };
        self.conclude(&caller, verdict, self.model.after(&change));
    }

    /// Several changes in one commit, which only its final state can fail.
    async fn apply_a_file(&mut self, driver: &Client) {
        let token = self.token(driver, None).await;
        let mut next = self.model.clone();
        for _ in 0..self.rng.u8(1..6) {
            let change = Change::at_random(&mut self.rng, &next);
            // A file deletes nothing but teams, and the next change needs one to choose from.
            match change {
                Change::DeleteUser(_) | Change::DeleteWorkspace(_) => {}
                Change::DeleteTeam(_) if next.teams.len() == 1 => {}
                _ => next = next.after(&change),
            }
        }
        let verdict = route::access_file(&self.model, driver, &token, &next).await;
        self.conclude("file", verdict, next);
    }
}
