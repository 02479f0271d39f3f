//! The AuthZEN routes. The access table says who may call them.

mod batches;
mod evaluation;
mod pages;
mod protocol;
mod searches;

use serde_json::Value;

use crate::support::authzen::{question, workspace};
use crate::support::{Person, TestServer};

/// Ann has EXECUTE in Recon through a team, and no role in Vaulted.
struct Scene {
    server: TestServer,
    /// Has the DECIDE duty and nothing else.
    gateway: Person,
    ann: Person,
    recon: String,
}

impl Scene {
    async fn new() -> Self {
        let server = TestServer::start().await;
        let admin = server.admin();
        let gateway = admin.create_service("Gateway", "MEMBER", &["DECIDE"]).await;
        let ann = admin.invite("Ann", "MEMBER").await;
        let recon = admin.create_workspace("Recon").await;
        admin.create_workspace("Vaulted").await;
        admin.grant(&recon, &admin.create_team("Red", &[&ann.id]).await, "EXECUTE").await;
        Self { server, gateway, ann, recon }
    }

    fn may_ann(&self, action: &str) -> Value {
        question(&self.ann.id, action, &workspace(&self.recon))
    }
}

/// `body`, with the members of `more` in place of its own.
fn with(body: &Value, more: Value) -> Value {
    let mut body = body.clone();
    body.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    body
}
