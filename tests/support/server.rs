//! A real server in this process, with a clock that the test moves.

use std::sync::Arc;
use std::time::Duration;

use grantline::harness::{Clock, Server};
use serde_json::json;

use super::{Client, Person, TestDatabase, text};

pub const SECRET_KEY: &str = "a-key-for-tests-and-for-nothing-else";
pub const OPERATOR_TOKEN: &str = "an-operator-token-for-tests-and-nothing-else";
pub const DECIDER_TOKEN: &str = "a-decider-token-for-tests-and-nothing-else";
pub const PASSWORD: &str = "plum trombone glacier 41";
pub const ADMIN_EMAIL: &str = "root@example.com";

pub struct TestServer {
    pub server: Server,
    pub clock: Clock,
    pub database: Arc<TestDatabase>,
    admin: Option<Person>,
}

impl TestServer {
    /// A server with the vault `acme` and its Super Admin.
    pub async fn start() -> Self {
        Self::start_with(&[]).await
    }

    pub async fn start_with(flags: &[&str]) -> Self {
        Self::start_on(TestDatabase::new().await, flags).await
    }

    pub async fn start_on(database: TestDatabase, flags: &[&str]) -> Self {
        let mut server = Self::on(Arc::new(database), Clock::default(), flags).await;
        let token = server.server.set_up_token().await.unwrap().unwrap();
        let input = json!({
            "token": token, "slug": "acme", "email": ADMIN_EMAIL, "name": "Root", "password": PASSWORD,
        });
        let anonymous = server.anonymous();
        let session = anonymous.mutate("setUpVault", input, "accessToken user { id }").await.ok();
        let secret =
            anonymous.with_token(&text(&session["accessToken"])).create_token(json!(null)).await;
        let (id, email) = (text(&session["user"]["id"]), ADMIN_EMAIL.to_owned());
        server.admin = Some(Person { id, email, client: secret });
        server
    }

    /// A server with no vault.
    pub async fn empty(flags: &[&str]) -> Self {
        Self::on(Arc::new(TestDatabase::new().await), Clock::default(), flags).await
    }

    /// A second server on the same database and clock, which has to load everything anew.
    pub async fn replica(&self) -> Self {
        self.replica_with(&[]).await
    }

    pub async fn replica_with(&self, flags: &[&str]) -> Self {
        let mut replica = Self::on(self.database.clone(), self.clock.clone(), flags).await;
        let moved = |admin: Person| Person { client: admin.client.at(&replica.url()), ..admin };
        replica.admin = self.admin.clone().map(moved);
        replica
    }

    pub async fn on(database: Arc<TestDatabase>, clock: Clock, flags: &[&str]) -> Self {
        let files = database.folder().join("files").display().to_string();
        let flags = [
            &["--listen", "127.0.0.1:0", "--database-url", &database.url, "--files", &files],
            flags,
        ]
        .concat();
        let server = Server::start_with_tokens(
            &flags,
            SECRET_KEY,
            &[OPERATOR_TOKEN, DECIDER_TOKEN],
            clock.clone(),
        )
        .await
        .unwrap();
        Self { server, clock, database, admin: None }
    }

    pub fn url(&self) -> String {
        self.server.url()
    }

    pub fn anonymous(&self) -> Client {
        Client::new(&self.url())
    }

    pub fn operator(&self) -> Client {
        self.anonymous().with_token(OPERATOR_TOKEN)
    }

    pub fn decider(&self) -> Client {
        self.anonymous().with_token(DECIDER_TOKEN)
    }

    /// Creates a vault as the operator. Its Super Admin, `root@<slug>.example`, has an API token.
    pub async fn add_tenant(&self, slug: &str) -> Person {
        let email = format!("root@{slug}.example");
        let input = json!({ "slug": slug, "adminEmail": email });
        let url = text(&self.operator().mutate("createVault", input, "url").await.ok()["url"]);
        let input =
            json!({ "token": url.split_once("#token=").unwrap().1, "newPassword": PASSWORD });
        let session =
            self.anonymous().mutate("resetPassword", input, "accessToken user { id }").await.ok();
        let client = self
            .anonymous()
            .with_token(&text(&session["accessToken"]))
            .create_token(json!(null))
            .await;
        Person { id: text(&session["user"]["id"]), email, client }
    }

    /// The first Super Admin, with an API token, so that moving the clock does not sign them out.
    pub fn admin(&self) -> &Person {
        self.admin.as_ref().unwrap()
    }

    pub fn advance(&self, seconds: u64) {
        self.clock.advance(Duration::from_secs(seconds));
    }

    /// The instant that many seconds from now, in RFC 3339.
    pub fn in_seconds(&self, seconds: u64) -> String {
        (self.clock.now() + Duration::from_secs(seconds)).to_string()
    }
}
